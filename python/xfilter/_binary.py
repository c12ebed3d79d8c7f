"""SciPy's binary morphology, at a bit a pixel. `xfilter.ndimage` exports it."""

import functools
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, Integers, Output, axes_for, output_for, per_axis, real_array, warn_of_masked_array
from ._engine import CONSTANT, Filter
from ._grey import CLOSING, DILATION, EROSION, OPENING
from ._lazy import windowed


@functools.cache
def _cross(dimensions: int) -> Array:
    return np.asarray(abs(np.indices([3] * dimensions) - 1).sum(0) <= 1)


def _as_bytes(array: Array) -> Array:
    return (array if array.itemsize == 1 else np.asarray(array != 0)).view(np.uint8)


def _element_for(dimensions: int, structure: Any, origin: Any, axes: Any, mirrors: bool) -> tuple[Array, list[int]]:
    """The cells with all the array's axes, and their anchor."""
    axes = axes_for(axes, dimensions)
    cells = _cross(len(axes)) if structure is None else np.asarray(structure, dtype=bool)
    if cells.ndim != len(axes):
        raise RuntimeError(f"structure.ndim ({cells.ndim}) must match len(axes) ({len(axes)}): the same dimensionality")
    if not cells.size:
        raise RuntimeError("structure must not be empty")
    origins = per_axis("origin", origin, len(axes))
    if mirrors:
        cells = cells if structure is None else np.flip(cells)
        origins = [side % 2 - 1 - shift for side, shift in zip(cells.shape, origins, strict=True)]
    if len(axes) < dimensions:
        cells = np.expand_dims(cells, tuple(axis for axis in range(dimensions) if axis not in axes))
        origins = [dict(zip(axes, origins, strict=True)).get(axis, 0) for axis in range(dimensions)]
    anchors = [side // 2 + operator.index(shift) for side, shift in zip(cells.shape, origins, strict=True)]
    if any(not -side <= anchor < side for side, anchor in zip(cells.shape, anchors, strict=True)):
        raise IndexError(f"origin is {origin}, which lies outside the structure")
    if anchors and min(anchors) < 0:  # which SciPy lets pass
        cells = np.pad(cells, [(max(-anchor, 0), 0) for anchor in anchors])
    return cells, [max(anchor, 0) for anchor in anchors]


def morph(operation: int, input: Any, structure: Any, iterations: Any, mask: Any, output: Any, *rest: Any) -> Array:
    """The first step mirrors the structure if it `mirrors`, and a second does the opposite."""
    border_value, origin, axes, mirrors = rest
    try:
        iterations = min(max(operator.index(iterations), 0), 2**31 - 1) or -1  # SciPy's 0 is until nothing changes
    except TypeError as error:
        raise TypeError("iterations parameter should be an integer") from error
    array = real_array(input)
    cells, anchors = _element_for(array.ndim, structure, origin, axes, mirrors)
    if mask is not None:
        mask = np.asarray(mask)
        if mask.shape != array.shape:
            raise RuntimeError("mask and input must have equal sizes")
    if isinstance(output, np.ndarray) and output.dtype.kind == "c":
        raise TypeError("Complex output type not supported")
    result = output_for(output if isinstance(output, np.ndarray) else bool, array)
    if not np.count_nonzero(cells) or not array.ndim:
        found = array != 0 if cells.any() else operation in (EROSION, CLOSING)
        result[...] = found if mask is None else np.where(mask, found, array != 0)
        return result
    borders: list[int | None] = [CONSTANT] * array.ndim
    call = Filter("binary", list(cells.shape), anchors, borders, 0, None if mask is None else _as_bytes(mask))
    call.cval, call.footprint, call.numbers = int(operator.index(border_value) != 0), cells, (operation, iterations)
    call.repeats = (iterations if iterations > 0 else np.inf) * (2 if operation in (OPENING, CLOSING) else 1)
    call.run(_as_bytes(array), result.view(np.uint8) if result.itemsize == 1 else result)
    return result


@windowed
def binary_erosion(
    input: ArrayLike,
    structure: ArrayLike | None = None,
    iterations: int = 1,
    mask: ArrayLike | None = None,
    output: Output = None,
    border_value: int = 0,
    origin: Integers = 0,
    brute_force: bool = False,
    *,
    axes: Integers | None = None,
) -> Array:
    """Erodes, as `scipy.ndimage.binary_erosion`. As there, `mask` holds the cells that may change.

    >>> binary_erosion([0, 1, 1, 1, 0]).astype(int).tolist()
    [0, 0, 1, 0, 0]
    """
    warn_of_masked_array(input, mask)
    return morph(EROSION, input, structure, iterations, mask, output, border_value, origin, axes, False)


@windowed
def binary_dilation(
    input: ArrayLike,
    structure: ArrayLike | None = None,
    iterations: int = 1,
    mask: ArrayLike | None = None,
    output: Output = None,
    border_value: int = 0,
    origin: Integers = 0,
    brute_force: bool = False,
    *,
    axes: Integers | None = None,
) -> Array:
    """Dilates, as `scipy.ndimage.binary_dilation`.

    >>> binary_dilation([0, 0, 1, 0, 0]).astype(int).tolist()
    [0, 1, 1, 1, 0]
    """
    warn_of_masked_array(input, mask)
    return morph(DILATION, input, structure, iterations, mask, output, border_value, origin, axes, True)


@windowed
def binary_opening(
    input: ArrayLike,
    structure: ArrayLike | None = None,
    iterations: int = 1,
    output: Output = None,
    origin: Integers = 0,
    mask: ArrayLike | None = None,
    border_value: int = 0,
    brute_force: bool = False,
    *,
    axes: Integers | None = None,
) -> Array:
    """Erodes and then dilates, as `scipy.ndimage.binary_opening`.

    >>> binary_opening([1, 0, 1, 1, 1, 0]).astype(int).tolist()
    [0, 0, 1, 1, 1, 0]
    """
    warn_of_masked_array(input, mask)
    return morph(OPENING, input, structure, iterations, mask, output, border_value, origin, axes, False)


@windowed
def binary_closing(
    input: ArrayLike,
    structure: ArrayLike | None = None,
    iterations: int = 1,
    output: Output = None,
    origin: Integers = 0,
    mask: ArrayLike | None = None,
    border_value: int = 0,
    brute_force: bool = False,
    *,
    axes: Integers | None = None,
) -> Array:
    """Dilates and then erodes, as `scipy.ndimage.binary_closing`.

    >>> binary_closing([0, 1, 0, 1, 0]).astype(int).tolist()
    [0, 1, 1, 1, 0]
    """
    warn_of_masked_array(input, mask)
    return morph(CLOSING, input, structure, iterations, mask, output, border_value, origin, axes, True)


@windowed
def binary_hit_or_miss(
    input: ArrayLike,
    structure1: ArrayLike | None = None,
    structure2: ArrayLike | None = None,
    output: Output = None,
    origin1: Integers = 0,
    origin2: Integers | None = None,
    *,
    axes: Integers | None = None,
) -> Array | None:
    """Finds where `structure1` lies on true cells and `structure2` on false ones, as SciPy's function of this name.

    As there, it returns None if `output` is an array.

    >>> binary_hit_or_miss([0, 1, 0, 1, 1], [0, 1, 0]).astype(int).tolist()
    [0, 1, 0, 0, 0]
    """
    warn_of_masked_array(input, None)
    array = real_array(input)
    hit = _cross(len(axes_for(axes, array.ndim))) if structure1 is None else structure1
    miss = np.logical_not(hit) if structure2 is None else structure2
    hits = morph(EROSION, array, hit, 1, None, None, 0, origin1, axes, False)
    spoilt = morph(DILATION, array, miss, 1, None, output, 0, origin1 if origin2 is None else origin2, axes, False)
    np.greater(hits, spoilt, out=spoilt)
    return None if isinstance(output, np.ndarray) else spoilt
