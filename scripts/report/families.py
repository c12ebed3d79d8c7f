"""The statistics, kernels and morphology, each beside what users would call otherwise."""

import functools
from collections.abc import Iterator
from statistics import geometric_mean
from typing import Any

import bottleneck
import cv2
import numpy as np
from pages import MAIN_PAGE, Results, processor, replace_section, table, two_digits
from skimage import feature, filters, restoration
from timing import Call, in_turn, ours, picture

import xfilter

Race = tuple[str, Call, Call]  # the table's row, our call and the other


def _kernels() -> Iterator[Race]:
    for depth in "8U", "32F":
        image = picture(depth, 2048, 1024)
        output = np.empty_like(image)
        for side in 3, 5, 7, 9:
            kernel = np.full((side, side), side**-2.0, np.float32)
            theirs = functools.partial(cv2.filter2D, image, -1, kernel, output)
            yield f"`correlate`, 3x3 to 9x9, {depth}|`cv::filter2D`", ours("correlate", image, side, 0, output), theirs
        for side in 3, 5, 9, 15, 33, 65:
            line = np.linspace(0.5 / side, 1.5 / side, side, dtype=np.float32)
            theirs = functools.partial(cv2.sepFilter2D, image, -1, line, line, output)
            mine = ours("separable", image, side, 0, output)
            yield f"`correlateSeparable`, 3 to 65 taps, {depth}|`cv::sepFilter2D`", mine, theirs


def _erosions() -> Iterator[Race]:
    image = picture("8U", 2048, 1024)
    for name, shape in ("box", cv2.MORPH_RECT), ("ellipse", cv2.MORPH_ELLIPSE):
        for side in 3, 7, 25:
            element = cv2.getStructuringElement(shape, (side, side))
            mine = functools.partial(xfilter.ndimage.grey_erosion, image, footprint=element)
            yield f"Erosion, {name} of 3 to 25, 8U|`cv::erode`", mine, functools.partial(cv2.erode, image, element)


def _patched(call: Call) -> None:
    with xfilter.patch_scipy():
        call()


def _scikit_image() -> Iterator[Race]:
    image: Any = picture("64F", 1024, 512)
    calls: dict[str, Call] = {
        "canny": lambda: feature.canny(image, 2),
        "gabor": lambda: filters.gabor(image, 0.2),
        "gaussian": lambda: filters.gaussian(image, 3),
        "sato": lambda: filters.sato(image, [2, 4]),
    }
    for name, call in calls.items():
        yield f"scikit-image's `{name}` under `patch_scipy`|The same without", functools.partial(_patched, call), call
    small = picture("8U", 512, 256)
    theirs = functools.partial(restoration.rolling_ball, small, radius=50)
    yield "`rolling_ball` of radius 50|scikit-image's", functools.partial(xfilter.rolling_ball, small, 50), theirs


def _signals() -> Iterator[Race]:
    walk = np.random.default_rng(0).normal(size=10**6).cumsum()
    for name in "sum", "mean", "var", "std", "min", "max", "median":
        for window in 5, 100, 10000:
            mine, theirs = (
                functools.partial(getattr(module, f"move_{name}"), walk, window)
                for module in (xfilter.rolling, bottleneck)
            )
            yield f"`rolling.move_{name}`, windows of 5 to 10000|Bottleneck's", mine, theirs


def measure() -> dict[str, Any]:
    ratios: dict[str, list[float]] = {}
    for races in _kernels, _erosions, _scikit_image, _signals:
        for row, mine, theirs in races():
            ratios.setdefault(row, []).append(in_turn(mine, theirs, 0.1, 2)[1])
    return ratios


def _span(rounds: list[list[float]]) -> str:
    cases = [geometric_mean(case) for case in zip(*rounds, strict=True)]
    return " to ".join(dict.fromkeys(map(two_digits, (min(cases), max(cases)))))


def write(results: Results) -> None:
    rows = [[*row.split("|"), *(_span(own[row]) for own in results.values())] for row in next(iter(results.values()))]
    setup = f"On one thread of an {processor()}, beside the OpenCV {cv2.__version__} wheel."
    replace_section(MAIN_PAGE, "families", table(["Our call", "Beside", *results], rows), setup)
