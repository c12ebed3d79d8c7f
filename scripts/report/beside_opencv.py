"""Our functions beside their namesakes in the newest OpenCV wheel, with its IPP."""

import functools
import itertools
from statistics import geometric_mean
from typing import Any

import cv2
import numpy as np
from charts import draw
from pages import DOC, MAIN_PAGE, Results, figure, replace_section, table
from timing import DEPTHS, Call, in_turn, ours, picture, seconds

SIDES = {"median": [3, 5, 7, 11, 15, 21, 31, 51, 101, 201], "bilateral": [3, 5, 7, 11, 15, 21]}
OTHER_SIDES = [3, 5, 7, 15, 31, 101, 201]
SIZES = {"64x64": (64, 64), "640x480": (640, 480), "4K": (3840, 2160)}
TIE = 0.95


def both(name: str, image: Any, side: int) -> tuple[Call, Call | None]:
    """Ours, and OpenCV's if it takes the call."""
    output, box = np.empty_like(image), np.ones((side, side), np.uint8)
    sigma = {"gaussian": 0 if side <= 5 else (side - 1) / 6, "bilateral": 25 if image.itemsize == 1 else 0.1}.get(
        name, 0
    )
    calls: dict[str, tuple[Any, ...]] = {
        "median": (cv2.medianBlur, image, side, output),
        "mean": (cv2.blur, image, (side, side), output),
        "gaussian": (cv2.GaussianBlur, image, (side, side), sigma, output),
        "bilateral": (cv2.bilateralFilter, image, side, sigma, side / 3, output),
        "minimum": (cv2.erode, image, box, output),
        "maximum": (cv2.dilate, image, box, output),
    }
    function, *arguments = calls[name]
    mine, theirs = ours(name, image, side, sigma, output), functools.partial(function, *arguments)
    try:
        theirs()
    except cv2.error:
        return mine, None
    return mine, theirs


def measure_charts(*names: str) -> dict[str, Any]:
    """Megapixels a second."""
    speeds = {}
    for name, depth in itertools.product(names, ["8U", "16U", "32F"]):
        image = picture(depth, 1024, 512)
        for side in SIDES.get(name, OTHER_SIDES):
            mine, theirs = both(name, image, side)
            time, ratio = in_turn(mine, theirs or (lambda: None), 0.05)
            speeds[f"{name}|{depth}|{side}"] = image.size / time / 1e6
            if theirs:
                speeds[f"{name}|OpenCV {depth}|{side}"] = image.size / time / ratio / 1e6
    return speeds


def write_charts(results: Results) -> None:
    charts: dict[str, dict[str, dict[str, dict[int, float]]]] = {}
    for isa, speeds in results.items():
        for key, rounds in speeds.items():
            name, line, side = key.split("|")
            charts.setdefault(name, {}).setdefault(isa, {}).setdefault(line, {})[int(side)] = geometric_mean(rounds)
    for name, panels in charts.items():
        draw(DOC / "images" / f"{name}.png", panels, f"{name}, MPix/s")


def measure_cells() -> dict[str, Any]:
    """Our speed over OpenCV's, and our time in copies of the image."""
    tiny = np.zeros((1, 1), np.uint8)
    binding = min(seconds(functools.partial(cv2.flip, tiny, 0, tiny), 1000) for _ in range(20))
    cells: dict[str, Any] = {}
    for depth, channels, size in itertools.product(DEPTHS, [1, 3, 4], SIZES):
        image = picture(depth, *SIZES[size], channels)
        for name in ("median", "mean", "gaussian", "bilateral", "minimum", "maximum"):
            for side in [3, 5, 9] if name == "bilateral" else [3, 5, 7, 31]:
                call = f"{name}|{depth}C{channels}|{side}"
                if size == "4K" and cells.get(f"{call}|640x480", [np.inf])[0] > 2:
                    continue
                mine, theirs = both(name, image, side)
                if theirs is None:
                    continue
                for budget, pairs in (0.004, 1), (0.1, 7):  # a close race is run again, for longer
                    time, ratio = in_turn(mine, theirs, budget, pairs)
                    ratio -= binding / time
                    if ratio > 1.25:
                        break
                copy = functools.partial(np.copyto, np.empty_like(image), image)
                cells[f"{call}|{size}"] = [ratio, in_turn(copy, mine, 0.02)[1] if ratio < 1 else np.inf]
    return cells


def write_cells(results: Results) -> None:
    lost: dict[tuple[str, str], list[tuple[list[float], str, str]]] = {}
    for isa, cells in results.items():
        for key, rounds in cells.items():
            if all(ratio < TIE and copies > 1.3 for ratio, copies in rounds):
                name, type, side, size = key.split("|")
                lost.setdefault((name, isa), []).append(([ratio for ratio, _ in rounds], f"{type} {side}", size))
    rows = []
    for (name, isa), losses in sorted(lost.items()):
        described = [f"{figure(ratios)} at {call}, {size}" for ratios, call, size in sorted(losses)]
        rows.append([name, isa, *(sum(loss[2] == size for loss in losses) for size in SIZES), described[0]])
        print(f"{name} on {isa}:", "; ".join(described))
    counts = " and ".join(f"{len(cells)} on {isa}" for isa, cells in results.items())
    header = ["Cells lost", "With", *SIZES, "Our worst speed over OpenCV's"]
    replace_section(MAIN_PAGE, "cells", f"Cells timed: {counts}.", table(header, rows) if rows else "None is lost.")
