"""Seeded calls of any shape, type, layout, window and border, timed in turn with SciPy's."""

import functools
from collections.abc import Callable
from statistics import geometric_mean
from typing import Any

import numpy as np
import scipy.ndimage
from pages import MAIN_PAGE, Results, figure, processor, replace_section, table
from timing import in_turn

from xfilter import ndimage

CALLS, SAMPLES = 30, 250_000
MODES = ["reflect", "mirror", "nearest", "wrap", "constant"]
Draw = Callable[[np.random.Generator, tuple[int, ...]], tuple[str, dict[str, Any]]]


def _shape(rng: np.random.Generator) -> tuple[int, ...]:
    shares = rng.dirichlet(np.full(rng.integers(1, 5), 3.0))
    return tuple(max(round(SAMPLES**share), 2) for share in shares)


def _sides(rng: np.random.Generator, shape: tuple[int, ...], cells: int) -> list[int]:
    """A window of about 3 to `cells` cells, along the longest axis and some others."""
    spans = rng.random(len(shape)) < 0.7
    spans[np.argmax(shape)] = True
    side = max(round((3 * (cells / 3) ** rng.random()) ** (1 / spans.sum())), 2)
    return [min(side, extent) if spanned else 1 for extent, spanned in zip(shape, spans, strict=True)]


def _cells(rng: np.random.Generator, shape: tuple[int, ...]) -> Any:
    cells = rng.random(_sides(rng, shape, 100)) < 0.8
    cells.flat[0] = True
    return cells


FAMILIES: dict[str, Draw] = {
    "Medians": lambda rng, shape: ("median_filter", {"size": _sides(rng, shape, 125)}),
    "Minima": lambda rng, shape: ("minimum_filter", {"size": _sides(rng, shape, 2000)}),
    "Means": lambda rng, shape: ("uniform_filter", {"size": _sides(rng, shape, 2000)}),
    "Gaussians": lambda rng, shape: ("gaussian_filter", {"sigma": np.subtract(_sides(rng, shape, 2000), 1) ** 0.5 / 2}),
    "Correlation": lambda rng, shape: ("correlate", {"weights": rng.random(_sides(rng, shape, 100))}),
    "Grey openings": lambda rng, shape: ("grey_opening", {"footprint": _cells(rng, shape)}),
    "Binary openings": lambda rng, shape: ("binary_opening", {"structure": _cells(rng, shape)}),
}


def _ratio(rng: np.random.Generator, draw: Draw) -> float:
    shape = _shape(rng)
    name, keywords = draw(rng, shape)
    array = scipy.ndimage.uniform_filter(rng.random(shape), 3)
    if name.startswith("binary"):
        array = array > 0.45
    else:
        array = (array * 255).astype(rng.choice(["u1", "u2", "i4", "f4", "f8"]))
        keywords["mode"] = str(rng.choice(MODES))
    if rng.random() < 0.25:
        array = np.asfortranarray(array)
    ours, theirs = (functools.partial(getattr(module, name), array, **keywords) for module in (ndimage, scipy.ndimage))
    return in_turn(ours, theirs, 0.02, 2)[1]


def measure() -> dict[str, Any]:
    results = {}
    for family, draw in FAMILIES.items():
        rng = np.random.default_rng(0)
        ratios = [_ratio(rng, draw) for _ in range(CALLS)]
        results[family] = [min(ratios), geometric_mean(ratios)]
    return results


def write(results: Results) -> None:
    header = ["Times as fast", *(f"{name}, {isa}" for isa in results for name in ("Least", "Geometric mean"))]
    rows = [
        [family, *(figure(rounds) for own in results.values() for rounds in zip(*own[family], strict=True))]
        for family in FAMILIES
    ]
    setup = f"Beside SciPy {scipy.__version__}, on one thread of an {processor()}."
    replace_section(MAIN_PAGE, "random", table(header, rows), setup)
