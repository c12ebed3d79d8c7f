"""Seeded calls of the drop-ins, as OpenCV programs make them, timed in turn with those of the newest wheel."""

import functools
from collections.abc import Callable
from statistics import geometric_mean
from typing import Any, NamedTuple

import cv2
import numpy as np
from pages import MAIN_PAGE, Results, figure, replace_section, table
from timing import in_turn, picture

from xfilter import cv

CALLS = 40
SIZES = [(64, 64), (200, 150), (640, 480), (1280, 720), (1920, 1080)]
TYPES = ["8UC1", "8UC1", "8UC3", "8UC3", "8UC4", "16UC1", "32FC1"]
SIDES = [3, 3, 3, 5, 5, 5, 7, 9, 15, 31]
TIE = 0.95


class Function(NamedTuple):
    arguments: Callable[[Any, int], tuple[Any, ...]]  # from an image and a side; the output follows them
    types: list[str] = TYPES
    most_pixels: int = 1920 * 1080  # less where a call of OpenCV's would take seconds
    widest: int = 31


def _ellipse(side: int) -> Any:
    return cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (side, side))


def _weights(*shape: int) -> Any:
    weights = np.random.default_rng(0).random(shape, "f4")
    return weights / weights.sum()


def _colour_sigma(image: Any) -> float:
    return 25 if image.itemsize == 1 else 0.1


EDGE_TYPES, VGA = ["8UC1", "8UC3", "32FC1"], 640 * 480
FUNCTIONS = {
    "medianBlur": Function(lambda a, k: (a, k)),
    "blur": Function(lambda a, k: (a, (k, k))),
    "boxFilter": Function(lambda a, k: (a, cv2.CV_32F, (k, k))),
    "GaussianBlur": Function(lambda a, k: (a, (k, k), 0)),
    "bilateralFilter": Function(lambda a, k: (a, k, _colour_sigma(a), k / 3), EDGE_TYPES, VGA, 15),
    "erode": Function(lambda a, k: (a, np.ones((k, k), "u1"))),
    "dilate": Function(lambda a, k: (a, _ellipse(k))),
    "morphologyEx": Function(lambda a, k: (a, cv2.MORPH_OPEN, _ellipse(k))),
    "filter2D": Function(lambda a, k: (a, -1, _weights(k, k))),
    "sepFilter2D": Function(lambda a, k: (a, -1, _weights(k), _weights(k))),
    "adaptiveThreshold": Function(lambda a, k: (a, 255, cv2.ADAPTIVE_THRESH_MEAN_C, 0, k, 5), ["8UC1"]),
    "niBlackThreshold": Function(lambda a, k: (a, 255, cv2.THRESH_BINARY, k, 0.2), ["8UC1"]),
    "guidedFilter": Function(lambda a, k: (a, a, k // 2, _colour_sigma(a) ** 2), EDGE_TYPES, VGA),
    "jointBilateralFilter": Function(lambda a, k: (a, a[::-1].copy(), k, _colour_sigma(a), 3), EDGE_TYPES, VGA, 15),
    "weightedMedianFilter": Function(lambda a, k: (a, a, k // 2), ["8UC1"], 200 * 150),
}


def _ratios(name: str, function: Function) -> dict[str, float]:
    """OpenCV's time over ours, for those of the drawn calls that it takes."""
    rng = np.random.default_rng(0)
    sizes = [size for size in SIZES if size[0] * size[1] <= function.most_pixels]
    sides = [side for side in SIDES if side <= function.widest]
    ratios = {}
    for _ in range(CALLS):
        (width, height), type, side = rng.choice(sizes), str(rng.choice(function.types)), int(rng.choice(sides))
        depth, channels = type.split("C")
        arguments = function.arguments(picture(depth, width, height, int(channels)), side)
        ours, theirs = getattr(cv, name), getattr(cv2, name, None) or getattr(cv2.ximgproc, name)
        try:
            output = theirs(*arguments)
        except cv2.error:
            continue
        calls = [functools.partial(call, *arguments, output) for call in (ours, theirs)]
        ratios[f"{type} {side}x{side}, {width}x{height}"] = in_turn(calls[0], calls[1], 0.02)[1]
    return ratios


def _radius_where_weighted_median_loses() -> int:
    image = picture("8U", 320, 240)
    for radius in range(2, 100, 2):
        ours, theirs = (functools.partial(one.weightedMedianFilter, image, image, radius) for one in (cv, cv2.ximgproc))
        if in_turn(ours, theirs, 0.1)[1] < 1:
            return radius
    raise SystemExit("the weighted median no longer loses, so the manual must not say that it does")


def measure() -> dict[str, Any]:
    ratios = {name: _ratios(name, function) for name, function in FUNCTIONS.items()}
    return {**ratios, "radius": _radius_where_weighted_median_loses()}


def write(results: Results) -> None:
    header = ["Times as fast", *(f"{what}, {isa}" for isa in results for what in ("Least", "Geometric mean"))]
    rows, losses = [], []
    for name in FUNCTIONS:
        rows.append([f"`{name}`"])
        for isa, own in results.items():
            rounds = own[name]
            rows[-1] += [figure([summary(one.values()) for one in rounds]) for summary in (min, geometric_mean)]
            best = {call: max(one[call] for one in rounds) for call in rounds[0]}
            if lost := sorted((ratio, call) for call, ratio in best.items() if ratio < TIE):
                losses.append([f"`{name}`", isa, f"{len(lost)} of {len(best)}", f"{lost[0][0]:.2f} at {lost[0][1]}"])
    replace_section(MAIN_PAGE, "opencv", table(header, rows))
    lost_table = table(["Function", "With", "Calls lost", "The worst"], losses)
    replace_section(MAIN_PAGE, "losses", lost_table if losses else "None is lost.")
    radii = " and ".join(f"{min(own['radius'])} with {isa}" for isa, own in results.items())
    sentence = f"On a grey photograph, ximgproc's weighted median is faster than ours from a radius of about {radii}."
    replace_section("functions.md", "weighted-median", sentence)
