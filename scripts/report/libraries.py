"""The Python package beside the best other library, for each kind of call."""

import functools
import math
from typing import Any

import numpy as np
from contenders import LIBRARIES, Case
from pages import MAIN_PAGE, Results, figure, replace_section, table
from timing import Call, in_turn, picture, seconds

import xfilter


def box(*sides: int) -> Any:
    return np.ones(sides, bool)


KINDS = {
    "squares": {
        **{
            f"Median {side}x{side}, {depth}": Case("median", depth, box(side, side))
            for depth, side in [("8U", 3), ("8U", 7), ("8U", 31), ("16U", 5), ("16U", 15), ("32F", 31)]
        },
        "Mean 31x31, 8U": Case("mean", "8U", box(31, 31)),
    },
    "holes": {
        "Median 5x5, 8U, mask": Case("median", "8U", box(5, 5), holes=True),
        "Median 15x15, 16U, mask": Case("median", "16U", box(15, 15), holes=True),
        "Median 7x7, 32F, NaN": Case("median", "32F", box(7, 7), holes=True),
        "Mean 31x31, 32F, NaN": Case("mean", "32F", box(31, 31), holes=True),
    },
    "footprints": {
        "Median, disc of radius 2, 8U": Case("median", "8U", xfilter.disc(2)),
        "Median, disc of radius 7, 16U": Case("median", "16U", xfilter.disc(7)),
        "Median, disc of radius 25, 8U": Case("median", "8U", xfilter.disc(25)),
        "Median, ring from 8 to 12, 32F": Case("median", "32F", xfilter.disc(12) & ~np.pad(xfilter.disc(7.9), 5)),
    },
    "signals": {
        f"Median of {side}, {depth}": Case("median", depth, box(side))
        for depth, side in [("32F", 5), ("32F", 31), ("64F", 101), ("32F", 10001)]
    },
    "volumes": {
        **{
            f"Median {side}x{side}x{side}, {depth}": Case("median", depth, box(side, side, side))
            for depth, side in [("8U", 3), ("16U", 3), ("32F", 5), ("16U", 9)]
        },
        "Median of 25 planes, 16U": Case("median", "16U", box(25, 1, 1)),
    },
}


def arrays_for(case: Case, samples: int) -> tuple[Any, Any]:
    """About so many samples, and their mask. A volume's planes are the picture, moving."""
    if case.window.ndim == 3:
        side = max(round(samples ** (1 / 3)), 32)
        image = picture(case.depth, 2 * side, 2 * side)
        array = np.stack([image[z : z + side, z // 2 : z // 2 + side] for z in range(side)])
    else:
        side = math.isqrt(max(samples, 8 * case.window.size) // 2)
        array = picture(case.depth, 2 * side, side).copy()
        array = array.ravel() if case.window.ndim == 1 else array
    mask = np.random.default_rng(0).random(array.shape) > 0.07 if case.holes else None
    if mask is not None and array.dtype.kind == "f":
        return np.where(mask, array, np.nan), None
    return array, mask


def call_ours(case: Case, array: Any, mask: Any) -> Call:
    keywords = {"output": np.empty_like(array), "mode": "nearest", "mask": mask}
    if case.filter == "mean":
        return functools.partial(xfilter.ndimage.uniform_filter, array, case.window.shape, **keywords)
    even: Any = "mean" if case.holes and mask is None else "upper"
    return functools.partial(xfilter.ndimage.median_filter, array, footprint=case.window, even=even, **keywords)


def race(name: str, case: Case) -> tuple[str, float]:
    """Finds the fastest of the others on a small array, and times it beside ours on the largest that it can manage."""
    array, mask = arrays_for(case, 2**15)
    expected = call_ours(case, array, mask)()
    inner = tuple(
        slice(side // 2, extent - side // 2) for side, extent in zip(case.window.shape, array.shape, strict=True)
    )  # the borders' rules differ
    times = {}
    for library, prepare in LIBRARIES.items():
        if call := prepare(case, array, mask):
            if not np.allclose(call()[inner], expected[inner], 1e-5, int(case.filter == "mean" and not case.holes)):
                raise SystemExit(f"{library} and xfilter disagree on {name}")
            times[library] = seconds(call)
    ratios = {}
    for library, time in times.items():
        if time < 2 * min(times.values()):
            large = arrays_for(case, min(int(0.25 * array.size / time), 2**21))
            if call := LIBRARIES[library](case, *large):
                ratios[library] = in_turn(call_ours(case, *large), call)[1]
    return min(ratios.items(), key=lambda item: item[1])


def measure() -> dict[str, Any]:
    return {name: race(name, case) for cases in KINDS.values() for name, case in cases.items()}


def write(results: Results) -> None:
    for kind, cases in KINDS.items():
        rows = []
        for name in cases:
            best = dict.fromkeys(library for races in results.values() for library, _ in races[name])
            rows.append(
                [name, " or ".join(best), *(figure([ratio for _, ratio in races[name]]) for races in results.values())]
            )
        replace_section(MAIN_PAGE, kind, table([kind.title(), "Best other", *results], rows))
