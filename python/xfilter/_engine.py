"""Brings arrays of any layout and type to the library, and its results back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import _native
from ._arguments import Array

MAX_CELLS = 2**24
CONSTANT = _native.BORDER_CONSTANT


@dataclass(slots=True)
class Filter:
    """One call of the library. The lists have an entry for each axis of the array."""

    operation: str
    sides: list[int]
    anchors: list[int]
    borders: list[int | None]  # None where the window has no extent
    flags: int
    mask: Array | None
    cval: float = 0  # one that the array's type holds
    footprint: Array | None = None
    numbers: Sequence[float] = ()

    def run(self, array: Array, output: Array) -> None:
        if not array.size:
            return
        if self.flags & _native.MEDIAN_MEAN:
            array = array.astype(type_for_middles(array.dtype, output.dtype), copy=False)
        borders = {*self.borders}
        borders.discard(None)
        if len(borders) > 1 or (isinstance(self.cval, int) and float(self.cval) != self.cval):
            return self._run_padded(array, output)
        if not array.ndim:
            output[...] = cast(array, output.dtype)
            return
        if array.flags.fnc and not output.flags.c_contiguous:
            return self._transposed().run(array.T, output.T)
        # A copy joins short rows, which only the line engine takes well one by one.
        takes_rows = array.shape[-1] >= 32 or self.operation in ("mean", "gaussian", "minimum", "maximum")
        is_taken = is_plain_or_cropped if takes_rows else is_plain
        array = array if is_taken(array) else plain(array)
        fits = output.dtype == array.dtype and is_taken(output)
        result = output if fits else np.empty(array.shape, array.dtype)
        border = borders.pop() if borders else None
        try:
            _native.filter(
                self.operation,
                self.numbers,
                array,
                result,
                self.sides,
                self.anchors,
                None if self.footprint is None else plain(self.footprint),
                _native.BORDER_REPLICATE if border is None else border,
                self.cval,
                self.flags,
                None if self.mask is None else plain(self.mask),
            )
        except TypeError:
            if math.prod(self.sides) > MAX_CELLS:  # a side that is no 32-bit integer
                raise ValueError(f"the window is {self.sides}; it may hold {MAX_CELLS} cells") from None
            raise
        if not fits:
            output[...] = cast(result, output.dtype)

    def _transposed(self) -> "Filter":
        return replace(
            self,
            sides=self.sides[::-1],
            anchors=self.anchors[::-1],
            mask=None if self.mask is None else self.mask.T,
            footprint=None if self.footprint is None else self.footprint.T,
            numbers=self.numbers[::-1] if self.operation == "gaussian" else self.numbers,
        )

    def _run_padded(self, array: Array, output: Array) -> None:
        """The library takes one border for all axes, and its value as a double. Others are written out."""
        mask, inside = self.mask, []
        for axis, (side, anchor, border) in enumerate(zip(self.sides, self.anchors, self.borders, strict=True)):
            if border is None or border == _native.BORDER_SHRINK:
                inside.append(slice(None))
                continue
            extent = array.shape[axis]
            places = np.arange(-anchor, extent + side - 1 - anchor)
            array = _extended(array, axis, places, border, self.cval)
            mask = None if mask is None else _extended(mask, axis, places, border, True)
            inside.append(slice(anchor, anchor + extent))
        rest = _native.BORDER_SHRINK if _native.BORDER_SHRINK in self.borders else None
        result = np.empty(array.shape, array.dtype.char)
        replace(self, borders=[rest], cval=0, mask=mask).run(array, result)
        output[...] = cast(result[tuple(inside)], output.dtype)


def _extended(array: Array, axis: int, places: Array, border: int, value: float) -> Array:
    extent = array.shape[axis]
    if border == _native.BORDER_WRAP:
        places = places % extent
    elif border in (_native.BORDER_REFLECT, _native.BORDER_REFLECT_101):
        repeated = int(border == _native.BORDER_REFLECT)
        period = max(2 * (extent - 1 + repeated), 1)
        places = np.minimum(places % period, period - repeated - places % period)
    extended = array.take(places, axis, mode="clip")
    if border == CONSTANT:
        np.moveaxis(extended, axis, 0)[(places < 0) | (places >= extent)] = value
    return extended


def type_for_middles(samples: np.dtype[Any], output: np.dtype[Any]) -> np.dtype[Any]:
    """One in which the mean of two samples is rounded no more than the output needs."""
    is_finer = output.kind == "f" and (samples.kind != "f" or samples.itemsize < output.itemsize)
    return np.result_type(samples, output) if is_finer else samples


def is_plain(array: Array) -> bool:
    flags = array.flags
    return flags.c_contiguous and flags.aligned and array.dtype.isnative


def is_plain_or_cropped(array: Array) -> bool:
    """Whether the library can take it as it lies: in C order, with gaps at most between its rows and planes."""
    if not (array.flags.aligned and array.dtype.isnative):
        return False
    if array.flags.c_contiguous:
        return True
    dense = array.itemsize
    for extent, stride in zip(array.shape[::-1], array.strides[::-1], strict=True):
        if extent > 1 and (stride < dense or stride % array.itemsize):
            return False
        dense = stride * extent if extent > 1 else dense
    return array.shape[-1] > 1 and array.strides[-1] == array.itemsize


def plain(array: Array) -> Array:
    """The array in C order, aligned and in the machine's byte order; a copy only where it is not."""
    return array if is_plain(array) else np.array(array, array.dtype.char, order="C")


def cast(values: Array, dtype: np.dtype[Any]) -> Array:
    """Converts as SciPy's C code does: towards zero, and modulo the range. Its bool is a byte."""
    if values.dtype.char == dtype.char:
        return values
    with np.errstate(all="ignore"):
        if values.dtype.kind == "f" and dtype.kind != "f":
            wide = values.astype(np.int64).view(np.uint64)
            values = np.where(values >= 2.0**63, values.astype(np.uint64), wide) if dtype.itemsize == 8 else wide
        return values.astype(np.uint8 if dtype.kind == "b" else dtype).astype(dtype, copy=False)


def limits(dtype: np.dtype[Any]) -> tuple[int, int]:
    """Of an integer type or bool."""
    bits = 1 if dtype.kind == "b" else 8 * dtype.itemsize
    lowest = -(1 << bits - 1) if dtype.kind == "i" else 0
    return lowest, lowest + (1 << bits) - 1


def as_sample(value: Any, dtype: np.dtype[Any]) -> float:
    """What `cast` makes of a number, as a Python number; equal to it if the type holds it."""
    if dtype.kind == "f":
        if value == 0 or dtype.itemsize == 8:
            return float(value)
        with np.errstate(over="ignore"):
            return float(dtype.type(float(value)))
    whole = int(value) if math.isfinite(value) else 0
    if dtype.kind == "b":
        return int(whole % 256 != 0)
    lowest, highest = limits(dtype)
    return (whole - lowest) % (highest - lowest + 1) + lowest


def holds(dtype: np.dtype[Any], value: Any) -> bool:
    sample = as_sample(value, dtype)
    return bool(sample == (value.item() if isinstance(value, np.generic) else value) or sample != sample)
