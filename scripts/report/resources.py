"""Scratch memory and time on large arrays, and the gain from a second thread."""

import ctypes
import functools
import multiprocessing
import re
from pathlib import Path
from typing import Any

import numpy as np
from pages import MAIN_PAGE, Results, figure, replace_section, table
from timing import in_turn, picture, seconds

import xfilter

CASES = {
    "255x255, 8U": ("8U", (1, 255, 255)),
    "255x255, 32F": ("32F", (1, 255, 255)),
    "5x5x5, 16U": ("16U", (5, 5, 5)),
    "25x25x25, 8U": ("8U", (25, 25, 25)),
}


def megabytes(key: str) -> float:
    return int(re.findall(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def array_for(depth: str, sides: tuple[int, ...], millions: int) -> Any:
    if sides[0] == 1:
        return np.tile(picture(depth, 2000, 1000), (1, millions // 2, 1))
    return np.stack([np.roll(picture(depth, 500, 200), z, 1) for z in range(10 * millions)])


def scratch_and_time(depth: str, sides: tuple[int, ...], millions: int) -> tuple[float, float]:
    xfilter.set_num_threads(1)
    array = array_for(depth, sides, millions)
    call = functools.partial(xfilter.ndimage.median_filter, array, sides, output=array.copy())
    ctypes.CDLL(None).malloc_trim(0)  # memory that was freed would be used again, unseen
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before, time = megabytes("VmRSS"), seconds(call)
    return megabytes("VmHWM") - before, time


def gain_of_two_threads(depth: str, sides: tuple[int, ...]) -> float:
    array = array_for(depth, sides, 6)
    output = array.copy()

    def on(threads: int) -> None:
        xfilter.set_num_threads(threads)
        xfilter.ndimage.median_filter(array, sides, output=output)

    return in_turn(lambda: on(2), lambda: on(1))[1]


def measure() -> dict[str, Any]:
    measured = {}
    for name, case in CASES.items():
        # Each in a new process, which has kept no scratch memory.
        with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
            small, large = (pool.apply(scratch_and_time, (*case, millions)) for millions in (20, 200))
        measured[name] = [small[0], large[0], large[1] / small[1], gain_of_two_threads(*case)]
    return measured


def write(results: Results) -> None:
    (cases,) = results.values()
    rows = [[name, *map(figure, zip(*rounds, strict=True))] for name, rounds in cases.items()]
    header = ["Median", "MB, 20 million samples", "MB, 200 million", "Time, 200 over 20", "Two threads over one"]
    replace_section(MAIN_PAGE, "memory", table(header, rows))
