"""Brings arrays of any layout and type to the library, and its results back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import _native
from ._arguments import Array
from ._lazy import trial

MAX_CELLS = 2**24
CONSTANT = _native.BORDER_CONSTANT
# These copy each block before they filter it, and so take any strides.
_GATHERING = {"sum", "count", "variance", "std", "quantile", "mad", "hampel", "majority"}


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
    min_count: int = 1
    weights: Array | None = None  # of a kernel, or an element's heights
    converts: bool = False  # whether the library writes any type of output; otherwise it is cast as SciPy does
    repeats: float = 1  # how often the window's reach adds up

    def run(self, array: Array, *outputs: Array) -> None:
        if (found := trial.get()) is not None:
            reaches = [max(anchor, side - 1 - anchor) for side, anchor in zip(self.sides, self.anchors, strict=True)]
            return found.report(array, outputs, [reach and reach * self.repeats for reach in reaches], self.borders)
        if not array.size:
            return
        if self.operation == "outliers" and self.flags & _native.MEDIAN_MEAN:
            array = array.astype(type_for_middles(array.dtype, outputs[0].dtype), copy=False)
        if not array.ndim:
            return self._with_last_axis().run(array[None], *(output[None] for output in outputs))
        if isinstance(self.cval, int) and float(self.cval) != self.cval:
            return self._run_padded(array, outputs)
        # SciPy's roundings follow the order of the cells, which is that of the axes.
        is_ordered = self.weights is not None and self.operation != "correlate1d"
        if array.flags.fnc and not outputs[0].flags.c_contiguous and not is_ordered:
            return self._transposed().run(array.T, *(output.T for output in outputs))
        gathers = self.operation in _GATHERING or self.weights is not None
        if gathers and array.ndim < 10 and any(map(_has_spaced_rows, (array, *outputs))):
            return self._with_last_axis().run(array[..., None], *(output[..., None] for output in outputs))
        is_taken = _has_dense_rows if gathers else is_plain_or_cropped
        array = array if is_taken(array) else plain(array)
        types = [self._written_type(array.dtype, output.dtype) for output in outputs]
        results = [
            output if output.dtype == dtype and is_taken(output) else np.empty(array.shape, dtype)
            for output, dtype in zip(outputs, types, strict=True)
        ]
        try:
            _native.filter(
                self.operation,
                self.numbers,
                array,
                results,
                self.sides,
                self.anchors,
                None if self.footprint is None else plain(self.footprint),
                [_native.BORDER_REPLICATE if border is None else border for border in self.borders],
                self.cval,
                self.flags,
                self._plain_mask(),
                self.min_count,
                None if self.weights is None else plain(self.weights),
            )
        except TypeError:
            if math.prod(self.sides) > MAX_CELLS:  # a side that is no 32-bit integer
                raise ValueError(f"the window is {self.sides}; it may hold {MAX_CELLS} cells") from None
            raise
        for result, output in zip(results, outputs, strict=True):
            if result is output:
                continue
            if output.dtype.kind == "b" and self.flags & _native.SCIPY_ARITHMETIC and self.converts:
                output.view(np.uint8)[...] = result  # SciPy leaves any byte in a bool, and its next pass reads that
            else:
                output[...] = cast(result, output.dtype)

    def take_cval(self, array: Array, cval: Any) -> Array:
        """Returns the array, in doubles if it has integers that cannot hold the constant border."""
        if CONSTANT not in self.borders:
            return array
        if array.dtype.kind != "f" and not holds(array.dtype, cval):
            if cval != cval and not self.flags & _native.NAN_PROPAGATE:  # a border that is missing
                self.borders = [_native.BORDER_SHRINK if border == CONSTANT else border for border in self.borders]
                return array
            array = as_doubles(array, f"cval is {cval}, which {array.dtype} does not hold")
        self.cval = as_sample(cval, array.dtype)
        return array

    def _plain_mask(self) -> Array | None:
        if self.mask is None:
            return None
        is_shared_by_channels = self.mask.ndim > 2 and self.mask.strides[-1] == 0 and self.sides[-1] == 1
        return plain(self.mask[..., :1] if is_shared_by_channels else self.mask)

    def _written_type(self, samples: np.dtype[Any], output: np.dtype[Any]) -> np.dtype[Any]:
        if output.char == samples.char and (samples.kind != "b" or not self.converts):
            return samples
        if self.converts:
            return np.dtype("B" if output.kind == "b" else output.char)
        if self.operation in ("outliers", "binary"):
            return samples
        if self.flags & _native.MEDIAN_MEAN and output.kind == "f":
            return np.dtype(output.char)
        # An empty window of integers keeps its sample, even in an output of floats.
        may_be_empty = self.mask is not None or _native.BORDER_SHRINK in self.borders
        is_safe = np.can_cast(samples, output) and (samples.kind == "f" or self.min_count > 1 or not may_be_empty)
        return np.dtype(output.char) if is_safe else samples

    def _with_last_axis(self) -> "Filter":
        mask, footprint, weights = (None if one is None else one[..., None] for one in self._arrays())
        numbers = [*self.numbers, 0] if self.operation == "gaussian" else self.numbers
        window = [*self.sides, 1], [*self.anchors, 0], [*self.borders, self.borders[0] if self.borders else None]
        return self._with(*window, mask, footprint, weights, numbers)

    def _transposed(self) -> "Filter":
        mask, footprint, weights = (None if one is None else one.T for one in self._arrays())
        numbers = self.numbers[::-1] if self.operation == "gaussian" else self.numbers
        return self._with(self.sides[::-1], self.anchors[::-1], self.borders[::-1], mask, footprint, weights, numbers)

    def _arrays(self) -> tuple[Array | None, ...]:
        return self.mask, self.footprint, self.weights

    def _with(self, *values: Any) -> "Filter":
        names = "sides", "anchors", "borders", "mask", "footprint", "weights", "numbers"
        return replace(self, **dict(zip(names, values, strict=True)))

    def _run_padded(self, array: Array, outputs: Sequence[Array]) -> None:
        """The library takes a border's value as a double. A 64-bit integer that is none is written out."""
        if self.repeats > 1:
            raise ValueError(f"cval is {self.cval}; here it must be a number that a double holds")
        mask, inside = self.mask, []
        for anchor, border, extent in zip(self.anchors, self.borders, array.shape, strict=True):
            inside.append(slice(anchor, anchor + extent) if border == CONSTANT else slice(None))
        window = zip(self.sides, self.anchors, self.borders, strict=True)
        widths = [(anchor, side - 1 - anchor) if border == CONSTANT else (0, 0) for side, anchor, border in window]
        array = np.pad(array, widths, constant_values=array.dtype.type(self.cval))
        mask = None if mask is None else np.pad(mask, widths, constant_values=True)
        results = [np.empty(array.shape, output.dtype) for output in outputs]
        replace(self, cval=0, mask=mask).run(array, *results)
        for result, output in zip(results, outputs, strict=True):
            output[...] = result[tuple(inside)]


def _has_strides(array: Array) -> bool:
    return array.flags.aligned and array.dtype.isnative and (array.flags.c_contiguous or _steps_forward(array))


def _steps_forward(array: Array) -> bool:
    pairs = zip(array.shape, array.strides, strict=True)
    return all(extent == 1 or (stride > 0 and stride % array.itemsize == 0) for extent, stride in pairs)


def _has_spaced_rows(array: Array) -> bool:
    return array.strides[-1] != array.itemsize and array.shape[-1] > 1 and _has_strides(array)


def _has_dense_rows(array: Array) -> bool:
    return _has_strides(array) and (array.strides[-1] == array.itemsize or array.shape[-1] == 1)


def exceeds_doubles(array: Array) -> bool:
    """Whether it has integers that a double would round."""
    is_wide = array.dtype.kind in "iu" and array.itemsize == 8 and array.size > 0
    return is_wide and max(-int(array.min()), int(array.max())) > 2**53


def as_doubles(array: Array, reason: str) -> Array:
    if exceeds_doubles(array):
        raise ValueError(f"{reason}; and doubles do not hold the input's integers above 2**53")
    return array.astype(float, copy=False)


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
