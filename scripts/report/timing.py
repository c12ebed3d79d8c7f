"""Pictures, our C++ calls, and how two calls are timed."""

import ctypes
import functools
import os
import time
import weakref
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from skimage import color, data, io, util

Call = Callable[[], Any]
DEPTHS = {"8U": "u1", "8S": "i1", "16U": "u2", "16S": "i2", "32S": "i4", "32F": "f4", "64F": "f8"}  # in OpenCV's order


@functools.cache
def _photograph() -> Any:
    path = os.environ.get("XFILTER_PERF_IMAGE")
    image = util.img_as_float32(io.imread(path) if path else data.astronaut())
    return color.gray2rgb(image) if image.ndim == 2 else image[..., :3]


@functools.lru_cache(4)
def picture(depth: str, width: int, height: int, channels: int = 1) -> Any:
    """The photograph's middle, mirrored where it is too small. Grey is taken in float, for more than 256 levels."""
    image = _photograph()
    top, left = max(image.shape[0] - height, 0) // 2, max(image.shape[1] - width, 0) // 2
    image = image[top : top + height, left : left + width]
    image = color.rgb2gray(image) if channels == 1 else image[..., np.arange(channels) % 3]
    widths = [(0, height - image.shape[0]), (0, width - image.shape[1]), (0, 0)]
    dtype = np.dtype(DEPTHS[depth])
    white = 1 if dtype.kind == "f" else min(np.iinfo(dtype).max, 2**20)
    return np.ascontiguousarray(np.pad((image * white).astype(dtype), widths[: image.ndim], "symmetric"))


@functools.cache
def _library() -> ctypes.CDLL:
    library = ctypes.CDLL(str(Path(__file__).resolve().parents[2] / "build" / "calls.so"))
    library.prepare.restype = ctypes.c_void_p
    return library


def ours(name: str, image: Any, side: int, number: float = 0, output: Any = None) -> Call:
    """One of the calls in calls.cpp."""
    output = np.empty_like(image) if output is None else output
    depth = list(DEPTHS.values()).index(image.dtype.str[1:])
    shape = [*image.shape[:2], depth, image[0, 0].size]
    handle = ctypes.c_void_p(
        _library().prepare(name.encode(), image.ctypes, output.ctypes, *shape, side, ctypes.c_double(number))
    )
    call = functools.partial(_library().run, handle)
    weakref.finalize(call, lambda *arrays: _library().release(handle), image, output)  # keeps the arrays alive
    return call


def seconds(call: Call, repeats: int = 1) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        call()
    return (time.perf_counter() - start) / repeats


def in_turn(first: Call, second: Call, budget: float = 0.3, least_pairs: int = 3) -> tuple[float, float]:
    """Returns the first's seconds, and how many times as long the second takes: the median of the pairs' ratios."""
    repeats = [int(3e-4 / seconds(call)) + 1 for call in (first, second)]
    pairs: list[tuple[float, float]] = []
    end = time.perf_counter() + budget
    while len(pairs) < least_pairs or (len(pairs) < 41 and time.perf_counter() < end):
        pairs.append((seconds(first, repeats[0]), seconds(second, repeats[1])))
    return median(one for one, _ in pairs), median(other / one for one, other in pairs)
