"""Turns SciPy's rank, minimum and maximum calls into the library's."""

import math
import operator
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import (
    EVEN_RULES,
    Array,
    anchor_for,
    axes_for,
    axis_for,
    border_for,
    count_for,
    mask_for,
    output_for,
    per_axes,
    per_axis,
    real_array,
    warn,
)
from ._engine import CONSTANT, MAX_CELLS, Filter, as_sample, cast, holds, limits


def warn_of_both(size: Any, footprint: Any) -> None:
    if size is not None and footprint is not None:
        warn("ignoring size because footprint is set")


def window_for(
    dimensions: int, size: Any, footprint: Any, origin: Any, axes: Any
) -> tuple[list[int], list[int], Array | None]:
    """The sides, the anchors, and the footprint unless it is full."""
    axes = axes_for(axes, dimensions)
    if footprint is not None:
        footprint = np.asarray(footprint, dtype=bool)
        shape = list(footprint.shape)
    elif size is not None:
        shape = [operator.index(side) for side in per_axis("size", size, len(axes))]
        if shape and min(shape) < 0:
            raise ValueError(f"negative dimensions are not allowed: size is {size}")
    else:
        raise RuntimeError("no footprint or filter size provided")
    if len(shape) != len(axes):
        raise RuntimeError(f"footprint.ndim ({len(shape)}) must match len(axes) ({len(axes)})")
    if 0 in shape:
        raise RuntimeError(f"the window is {tuple(shape)}; each side must be at least 1")
    sides, origins = shape, per_axis("origin", origin, len(axes))
    # As in SciPy, the window's axes are in the array's order however `axes` lists them.
    if len(axes) < dimensions:
        side_of, origin_of = dict(zip(sorted(axes), shape, strict=True)), dict(zip(axes, origins, strict=True))
        sides = [side_of.get(axis, 1) for axis in range(dimensions)]
        origins = [origin_of.get(axis, 0) for axis in range(dimensions)]
    is_full = footprint is None or np.count_nonzero(footprint) == footprint.size
    return sides, list(map(anchor_for, sides, origins)), None if is_full else footprint.reshape(sides)


def rank_filter(
    operation: str,
    number: Any,
    input: ArrayLike,
    size: Any,
    footprint: Any,
    output: Any,
    mode: Any,
    cval: Any,
    origin: Any,
    axes: Any,
    mask: Any,
    flags: int,
    min_count: Any = 1,
) -> Array:
    array = real_array(input)
    sides, anchors, footprint = window_for(array.ndim, size, footprint, origin, axes)
    cells = math.prod(sides) if footprint is None else int(np.count_nonzero(footprint))
    if operation == "median":
        rank = cells // 2
    elif operation == "percentile":
        number = number + 100.0 if number < 0 else number
        if number < 0 or number > 100:
            raise RuntimeError("invalid percentile: it must lie between -100 and 100")
        rank = min(int(float(cells) * number / 100.0), cells - 1)
        if rank != min(int(cells * float(number) / 100), cells - 1):  # a float32 has rounded the product
            operation, number = "rank", rank
    else:
        rank = number + cells if number < 0 else number
    if not 0 <= rank < cells:
        raise RuntimeError(f"rank not within filter footprint size: the window has {cells} cells")

    if rank in (0, cells - 1) and not (operation == "median" and cells == 2 and flags & EVEN_RULES):
        origins = [anchor - side // 2 for side, anchor in zip(sides, anchors, strict=True)]
        if axes is not None and not isinstance(mode, str):
            chosen = axes_for(axes, array.ndim)
            mode_of = dict(zip(chosen, per_axis("mode", mode, len(chosen)), strict=True))
            mode = [mode_of.get(axis, "nearest") for axis in range(array.ndim)]
        extreme = "maximum" if rank else "minimum"
        return extreme_filter(
            extreme, array, sides, footprint, output, mode, cval, origins, None, mask, flags & ~EVEN_RULES, min_count
        )

    result = output_for(output, array)
    border = border_for(mode)
    call = Filter(
        operation,
        sides,
        anchors,
        [border] * array.ndim,
        flags,
        mask_for(mask, array.shape),
        0,
        footprint,
        (float(number),),
        count_for(min_count),
    )
    if border == CONSTANT:
        # SciPy widens a signal's samples before it converts cval.
        if array.ndim == 1 and array.dtype.kind != "f" and sides[0] - 1 - anchors[0] <= array.size:
            cval = int(cval)
            if array.itemsize < 8 and not holds(array.dtype, cval):
                array = array.astype(np.int64)
        call.cval = as_sample(cval, array.dtype)
    call.run(array, result)
    return result


def extreme_filter(
    operation: str,
    input: ArrayLike,
    size: Any,
    footprint: Any,
    output: Any,
    mode: Any,
    cval: Any,
    origin: Any,
    axes: Any,
    mask: Any,
    flags: int,
    min_count: Any = 1,
) -> Array:
    if footprint is not None:
        footprint = np.asarray(footprint, dtype=bool)
        cells = np.count_nonzero(footprint)
        if not cells:
            raise ValueError("All-zero footprint is not supported.")
        if cells == footprint.size:
            size, footprint = footprint.shape, None
    elif size is None:
        raise RuntimeError("no footprint provided")
    array = real_array(input)
    result = output_for(output, array)
    mask = mask_for(mask, array.shape)
    if footprint is None:
        axes = axes_for(axes, array.ndim)
        call = box_filter(operation, array.ndim, size, mode, origin, axes, mask, flags)
        call.min_count = count_for(min_count)
        _run_on_box(call, axes, array, result, cval)
    else:
        sides, anchors, footprint = window_for(array.ndim, None, footprint, origin, axes)
        border = border_for(mode)
        cval = as_sample(cval, array.dtype) if border == CONSTANT else 0
        Filter(
            operation, sides, anchors, [border] * array.ndim, flags, mask, cval, footprint, (), count_for(min_count)
        ).run(array, result)
    return result


def extreme_filter1d(
    operation: str,
    input: ArrayLike,
    size: Any,
    axis: Any,
    output: Any,
    mode: Any,
    cval: Any,
    origin: Any,
    mask: Any,
    flags: int,
    min_count: Any = 1,
) -> Array:
    array = real_array(input)
    count = array.ndim
    axis = axis_for(axis, count)
    if size < 1:
        raise RuntimeError(f"incorrect filter size: {size} is less than 1")
    sides, anchors = [1] * count, [0] * count
    sides[axis] = size = operator.index(size)
    anchors[axis], border = anchor_for(size, origin), border_for(mode)
    result = output_for(output, array)
    call = Filter(operation, sides, anchors, [None] * count, flags, mask_for(mask, array.shape))
    call.borders[axis], call.min_count = border, count_for(min_count)
    _run_on_box(call, (axis,), array, result, cval)
    return result


def box_filter(
    operation: str,
    dimensions: int,
    size: Any,
    mode: Any,
    origin: Any,
    axes: Sequence[int],
    mask: Array | None,
    flags: int,
) -> Filter:
    """SciPy's separable filters take a mode for each axis, and skip an axis whose size is 1 or less."""
    call = Filter(operation, [1] * dimensions, [0] * dimensions, [None] * dimensions, flags, mask)
    for axis, side, shift, name in per_axes(axes, size=size, origin=origin, mode=mode):
        if side > 1:
            call.sides[axis] = side = int(side)
            call.anchors[axis] = anchor_for(side, shift)
            call.borders[axis] = border_for(name)
    return call


def _run_on_box(call: Filter, axes: Sequence[int], array: Array, output: Array, cval: Any) -> None:
    """SciPy compares in double, and converts to the output after each axis. Mostly, one pass gives the same."""
    is_constant = CONSTANT in call.borders
    if is_constant:
        call.cval = as_sample(cval, array.dtype)
    keeps_order = array.dtype.char == output.dtype.char or np.can_cast(array.dtype, output.dtype)
    is_exact = keeps_order and (not is_constant or holds(array.dtype, cval))
    if is_exact and math.prod(call.sides) <= MAX_CELLS:
        return call.run(array, output)
    active = [axis for axis in axes if call.borders[axis] is not None]
    if not active:
        output[...] = array
    elif call.mask is not None or call.min_count > 1:  # that would not outlast the first pass
        call.run(_widened(call, array, cval), output)
    else:
        for axis in active:
            count = array.ndim
            one = replace(call, sides=[1] * count, anchors=[0] * count, borders=[None] * count)
            one.sides[axis], one.anchors[axis], one.borders[axis] = (
                call.sides[axis],
                call.anchors[axis],
                call.borders[axis],
            )
            one.run(_widened(one, array, cval), output)
            array = output


def _widened(call: Filter, array: Array, cval: Any) -> Array:
    """Sets the call's cval, and returns the samples in a type that holds it. 64-bit integers stay exact."""
    if CONSTANT not in call.borders:
        call.cval = 0
        return array
    if (
        array.dtype.kind != "f"
        and array.itemsize == 8
        and max(-int(array.min(initial=0)), int(array.max(initial=0))) > 2**53
    ):
        lowest, highest = limits(array.dtype)
        cval = min(max(cval, lowest), highest)
    elif not holds(array.dtype, cval):
        array = cast(array, np.dtype(float))
    call.cval = as_sample(cval, array.dtype)
    return array
