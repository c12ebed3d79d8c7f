"""The measured sections of doc/algorithms.md, and the check of METHOD_AUTO's choice."""

import itertools
from statistics import geometric_mean
from typing import Any

import numpy as np
from pages import Results, figure, replace_section, table
from timing import in_turn, ours, picture

PAGE = "algorithms.md"
RANK_METHODS = {"Sort": 0x100, "Huang": 0x200, "Constant time": 0x400, "Global sort": 0x800, "Heap": 0x1000}
MEAN_METHODS = {"Summed area": 0x2000, "Running sum": 0x4000}
ENGINES = {"networks": 2, "histograms": 3, "tile ranks": 4, "pivots": 5, "sliding ranks": 6}
COLUMNS = [("8U", 3), ("8U", 14), ("8U", 31), ("8U", 101), ("32F", 11), ("32F", 31)]

# Cho 2014, doi 10.6109/jkiice.2014.18.11.2715: the slower method, the faster, the call, and the published ratio.
PUBLISHED_RATIOS = [
    ("Sort", "Huang", "8U", 14, 4.8),
    ("Heap", "Global sort", "32F", 11, 0.91),
    ("Heap", "Global sort", "32F", 31, 1.73),
    ("Heap", "Global sort", "32F", 51, 1.32),
    ("Sort", "Global sort", "32F", 31, 65),
]
PUBLISHED_ERRORS = {8: 0.020941, 10: 0.005220, 12: 0.001304, 14: 0.000326, 16: 0.000082}


def measure() -> dict[str, Any]:
    measured: dict[str, Any] = {}
    for (method, flags), (depth, side) in itertools.product((RANK_METHODS | MEAN_METHODS).items(), COLUMNS):
        if (method in ("Huang", "Constant time") and depth != "8U") or (method == "Sort" and side > 31):
            continue
        image, name = picture(depth, 256, 256), "median by" if method in RANK_METHODS else "mean by"
        time, ratio = in_turn(
            ours(name, image, side, flags),
            ours(name, image, side),
            least_pairs=1 if method == "Sort" and side > 14 else 5,
        )
        measured[f"{method} {depth} {side}"] = [time * 1e3, 1 / ratio]
    for slower, faster, depth, side, _ in PUBLISHED_RATIOS:
        calls = [ours("median by", picture(depth, 256, 256), side, RANK_METHODS[method]) for method in (faster, slower)]
        measured[f"{slower} {faster} {side}"] = in_turn(calls[0], calls[1])[1]

    image = picture("32F", 640, 480)
    image = np.interp(image, (image.min(), image.max()), (-1.517192, 9.153144)).astype("f4")  # the paper's range
    exact, rough = np.empty_like(image), np.empty_like(image)
    for bits in PUBLISHED_ERRORS:
        gain = in_turn(ours("quantized", image, 31, bits, rough), ours("median", image, 31, output=exact))[1]
        measured[f"{bits} bits"] = [float(np.abs(rough - exact).max()), gain]
    return measured


def write(results: Results) -> None:
    (measured,) = results.values()

    def cell(key: str) -> str:
        return "{} ({})".format(*map(figure, zip(*measured[key], strict=True))) if key in measured else ""

    rows: list[list[object]] = [
        [method, *(cell(f"{method} {depth} {side}") for depth, side in COLUMNS)]
        for method in RANK_METHODS | MEAN_METHODS
    ]
    replace_section(
        PAGE,
        "methods",
        table(["ms (times `METHOD_AUTO`'s)", *(f"{depth} {side}x{side}" for depth, side in COLUMNS)], rows),
    )
    rows = [
        [
            f"{slower} / {faster}, {depth} {side}x{side}",
            figure(measured[f"{slower} {faster} {side}"]),
            published,
        ]
        for slower, faster, depth, side, published in PUBLISHED_RATIOS
    ]
    replace_section(PAGE, "published", table(["Ratio of times", "Here", "Published"], rows))
    rows = []
    for bits, published in PUBLISHED_ERRORS.items():
        errors, gains = zip(*measured[f"{bits} bits"], strict=True)
        rows.append([bits, f"{max(errors):.6f}", f"{published:.6f}", figure(gains)])
    replace_section(
        PAGE, "quantized", table(["Bits", "Largest error", "Published", "Speed over the exact median's"], rows)
    )


def measure_engines() -> dict[str, Any]:
    """The choice's time over each engine's. One that cannot do a job leaves it to the choice."""
    losses = {}
    for depth, side in itertools.product(["8U", "16U", "32F", "64F"], [*range(3, 33, 2), 41, 61, 101]):
        image = picture(depth, 512, 256)
        for engine, number in ENGINES.items():
            losses[f"{engine} at {depth} {side}x{side}"] = in_turn(
                ours("engine", image, side, number), ours("median", image, side), 0.02
            )[1]
    return losses


def print_engines(results: Results) -> None:
    for isa, losses in results.items():
        for name, rounds in sorted(losses.items(), key=lambda item: -geometric_mean(item[1]))[:8]:
            print(f"{isa}: the choice takes {figure(rounds)} times as long as the {name}")
