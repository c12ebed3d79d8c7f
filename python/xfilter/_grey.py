"""SciPy's grey morphology, which `xfilter.ndimage` exports, and the rolling ball."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _ranks
from ._arguments import (
    Array,
    Integers,
    Modes,
    NanPolicy,
    Output,
    axes_for,
    axis_for,
    border_for,
    flags_for,
    mask_for,
    output_for,
    per_axis,
    present_in,
    real_array,
    warn_of_masked_array,
)
from ._engine import CONSTANT, MAX_CELLS, Filter, as_sample, holds
from ._lazy import windowed

EROSION, DILATION, OPENING, CLOSING, GRADIENT, TOP_HAT, BLACK_HAT = range(7)  # OpenCV's numbers


@dataclass(slots=True)
class Element:
    """The arguments that all grey functions share."""

    size: Any
    footprint: Any
    structure: Any
    mode: Any
    cval: Any
    origin: Any
    axes: Any
    mask: Any = None
    flags: int = 0

    def mirrored(self, dimensions: int) -> "Element":
        cells = self.structure if self.footprint is None else self.footprint
        count = len(axes_for(self.axes, dimensions))
        sides = per_axis("size", self.size, count) if cells is None else np.shape(cells)
        origins = [
            side % 2 - 1 - shift for side, shift in zip(sides, per_axis("origin", self.origin, count), strict=False)
        ]
        footprint, structure = (None if one is None else np.flip(one) for one in (self.footprint, self.structure))
        return replace(self, footprint=footprint, structure=structure, origin=origins if len(sides) == count else 0)

    def call_for(self, operation: int, array: Array) -> Filter:
        """Unmirrored in its first step."""
        mask = mask_for(self.mask, array.shape)
        if self.structure is None and (self.footprint is None or np.all(self.footprint)):
            size = self.size if self.footprint is None else np.shape(self.footprint)
            axes = axes_for(self.axes, array.ndim)
            call = _ranks.box_filter("morphology", array.ndim, size, self.mode, self.origin, axes, mask, self.flags)
        else:
            heights = None if self.structure is None else np.asarray(self.structure, float)
            cells: Array = np.asarray(np.ones_like(self.structure) if self.footprint is None else self.footprint, bool)
            if not cells.any():
                raise ValueError("All-zero footprint is not supported.")
            sides, anchors, gaps = _ranks.window_for(array.ndim, None, cells, self.origin, self.axes)
            if heights is not None and heights.shape != cells.shape:
                raise RuntimeError("structure array has incorrect shape")
            call = Filter("morphology", sides, anchors, [border_for(self.mode)] * array.ndim, self.flags, mask, 0, gaps)
            call.weights = None if heights is None else heights.reshape(sides)
        # SciPy has no missing samples, and its wrapping sums of integers cannot leave any out.
        if (
            call.weights is None
            or array.dtype.kind == "f"
            or (mask is None and _native.BORDER_SHRINK not in call.borders)
        ):
            call.flags |= _native.SCIPY_ARITHMETIC
        call.cval = as_sample(self.cval, array.dtype) if CONSTANT in call.borders else 0
        call.numbers, call.converts = (operation,), True
        call.repeats = 1 if operation in (EROSION, DILATION, GRADIENT) else 2
        return call

    def step(self, dilates: bool, array: Array, output: Any) -> Array:
        """Unmirrored."""
        if self.structure is None:
            window = self.size, self.footprint, output, self.mode, self.cval, self.origin, self.axes
            return _ranks.extreme_filter("maximum" if dilates else "minimum", array, *window, self.mask, self.flags)
        result = output_for(output, array)
        # SciPy sums bools as bytes, and leaves those as they are.
        samples, written = (one.view(np.uint8) if one.dtype == bool else one for one in (array, result))
        self.call_for(int(dilates), samples).run(samples, written)
        return result

    def run(self, operation: int, array: Array, output: Any) -> Array:
        """With SciPy's conventions, by which a dilation is mirrored."""
        mirrored = self if operation in (EROSION, OPENING, TOP_HAT) else self.mirrored(array.ndim)
        if operation in (EROSION, DILATION):
            return mirrored.step(operation == DILATION, array, output)
        # SciPy takes a type for the gradient's output, and overlooks it.
        result = output_for(output if operation != GRADIENT or isinstance(output, np.ndarray) else None, array)
        call = mirrored.call_for(operation, array)
        is_plain = result.dtype.char == array.dtype.char and math.prod(call.sides) <= MAX_CELLS
        is_plain &= (CONSTANT not in call.borders or holds(array.dtype, self.cval)) and array.dtype.kind != "b"
        # SciPy mirrors each origin by the side of another axis if `axes` is out of order.
        is_plain &= self.axes is None or list(axes := axes_for(self.axes, array.ndim)) == sorted(axes)
        if is_plain and (operation != GRADIENT or _is_symmetric(call)):
            call.run(array, result)
            return result
        array = array.copy() if np.may_share_memory(array, result) else array
        if operation == GRADIENT:
            return np.subtract(self.run(DILATION, array, None), self.run(EROSION, array, result), out=result)
        opens = operation in (OPENING, TOP_HAT)
        between = self.run(EROSION if opens else DILATION, array, None)
        replace(self, mask=None).run(DILATION if opens else EROSION, between, result)
        if operation in (TOP_HAT, BLACK_HAT):
            subtract = np.bitwise_xor if array.dtype == result.dtype == bool else np.subtract
            subtract(*((array, result) if opens else (result, array)), out=result)
        return result


def _is_symmetric(call: Filter) -> bool:
    is_centred = all(side == 2 * anchor + 1 for side, anchor in zip(call.sides, call.anchors, strict=True))
    return is_centred and all(
        one is None or np.array_equal(one, np.flip(one)) for one in (call.footprint, call.weights)
    )


def _element(input: Any, size: Any, footprint: Any, structure: Any, *rest: Any) -> tuple[Array, Element]:
    mode, cval, origin, axes, mask, nan_policy = rest
    if size is None and footprint is None and structure is None:
        raise ValueError("size, footprint, or structure must be specified")
    warn_of_masked_array(input, mask)
    _ranks.warn_of_both(size, footprint)
    return real_array(input), Element(size, footprint, structure, mode, cval, origin, axes, mask, flags_for(nan_policy))


@windowed
def grey_erosion(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    structure: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """Takes the least of each window, less `structure`, as `scipy.ndimage.grey_erosion`.

    >>> grey_erosion([3, 1, 4, 5, 9], 3).tolist()
    [1, 1, 1, 4, 5]
    """
    array, element = _element(input, size, footprint, structure, mode, cval, origin, axes, mask, nan_policy)
    return element.run(EROSION, array, output)


@windowed
def grey_dilation(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    structure: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """Takes the greatest of each mirrored window, plus `structure`, as `scipy.ndimage.grey_dilation`.

    >>> grey_dilation([3, 1, 4, 5, 9], 3).tolist()
    [3, 4, 5, 9, 9]
    """
    array, element = _element(input, size, footprint, structure, mode, cval, origin, axes, mask, nan_policy)
    return element.run(DILATION, array, output)


@windowed
def grey_opening(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    structure: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """Erodes and then dilates, as `scipy.ndimage.grey_opening`.

    >>> grey_opening([1, 1, 9, 1, 1], 3).tolist()
    [1, 1, 1, 1, 1]
    """
    array, element = _element(input, size, footprint, structure, mode, cval, origin, axes, mask, nan_policy)
    return element.run(OPENING, array, output)


@windowed
def grey_closing(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    structure: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """Dilates and then erodes, as `scipy.ndimage.grey_closing`.

    >>> grey_closing([5, 5, 0, 5, 5], 3).tolist()
    [5, 5, 5, 5, 5]
    """
    array, element = _element(input, size, footprint, structure, mode, cval, origin, axes, mask, nan_policy)
    return element.run(CLOSING, array, output)


@windowed
def morphological_gradient(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    structure: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """The dilation less the erosion, as `scipy.ndimage.morphological_gradient`.

    >>> morphological_gradient([0, 0, 5, 5, 5], 3).tolist()
    [0, 5, 5, 0, 0]
    """
    array, element = _element(input, size, footprint, structure, mode, cval, origin, axes, mask, nan_policy)
    return element.run(GRADIENT, array, output)


@windowed
def white_tophat(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    structure: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """The input less its opening, as `scipy.ndimage.white_tophat`.

    >>> white_tophat([1, 1, 9, 1, 1], 3).tolist()
    [0, 0, 8, 0, 0]
    """
    array, element = _element(input, size, footprint, structure, mode, cval, origin, axes, mask, nan_policy)
    return element.run(TOP_HAT, array, output)


@windowed
def black_tophat(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    structure: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """The closing less the input, as `scipy.ndimage.black_tophat`.

    >>> black_tophat([5, 5, 0, 5, 5], 3).tolist()
    [0, 0, 5, 0, 0]
    """
    array, element = _element(input, size, footprint, structure, mode, cval, origin, axes, mask, nan_policy)
    return element.run(BLACK_HAT, array, output)


@windowed
def morphological_laplace(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    structure: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """The dilation plus the erosion, less twice the input, as `scipy.ndimage.morphological_laplace`.

    >>> morphological_laplace([0, 0, 5, 0, 0], 3).tolist()
    [0, 5, -5, 5, 0]
    """
    array, element = _element(input, size, footprint, structure, mode, cval, origin, axes, mask, nan_policy)
    result = output_for(output if isinstance(output, np.ndarray) else None, array)
    array = array.copy() if np.may_share_memory(array, result) else array
    np.add(element.run(DILATION, array, None), element.run(EROSION, array, result), out=result)
    np.subtract(np.subtract(result, array, out=result), array, out=result)
    return result


def _ball_heights(radius: float, axes: int, channels: Sequence[int]) -> Array:
    """They are infinite outside the ball."""
    if not 0 <= radius < math.inf or (2 * math.ceil(radius) + 1) ** (axes - len(channels)) > MAX_CELLS:
        raise ValueError(f"radius is {radius}; it must be at least 0, and the ball's box may hold {MAX_CELLS} cells")
    reaches = [0 if axis in channels else math.ceil(radius) for axis in range(axes)]
    squares = np.asarray(sum(offsets**2 for offsets in np.ix_(*(np.arange(-reach, reach + 1) for reach in reaches))))
    return np.where(np.sqrt(squares) <= radius, np.sqrt(np.maximum(radius**2 - squares, 0)), np.inf)


def _kernel_heights(kernel: ArrayLike, axes: int, channels: Sequence[int]) -> Array:
    heights = np.asarray(kernel, float)
    if channels and heights.ndim == axes - 1:
        heights = np.expand_dims(heights, channels[0])
    if heights.ndim != axes or not heights.size or any(heights.shape[axis] > 1 for axis in channels):
        raise ValueError(f"kernel has the shape {heights.shape}; it must have an axis for each that is filtered")
    if not np.isfinite(heights[tuple(side // 2 for side in heights.shape)]) or not np.all(heights > -np.inf):
        raise ValueError("kernel must be finite at its centre, and elsewhere finite, or inf for no cell")
    return heights


@windowed
def rolling_ball(
    image: ArrayLike,
    radius: float = 100,
    *,
    kernel: ArrayLike | None = None,
    nansafe: bool = False,
    channel_axis: int | None = None,
) -> Array:
    """The background under an image of any dimensions, as `skimage.restoration.rolling_ball` gives it.

    That is the height of the top of a ball, which is pushed up against the image from below at each pixel. `kernel`
    gives another shape by its heights, with `inf` outside it. NaN and what a `numpy.ma` array masks are left out; with
    `nansafe`, a NaN spreads over the shape's box instead. Along `channel_axis`, each channel has its own background.

    >>> rolling_ball(np.array([9, 9, 90, 9, 9], np.uint8), 2).tolist()
    [9, 9, 9, 9, 9]
    """
    array = real_array(image)
    channels = [] if channel_axis is None else [axis_for(channel_axis, array.ndim)]
    real = np.float32 if array.dtype.char in "ef" else np.float64
    heights = (
        _ball_heights(radius, array.ndim, channels) if kernel is None else _kernel_heights(kernel, array.ndim, channels)
    )
    ball, reaches = heights.astype(real), [side // 2 for side in heights.shape]
    cells = np.isfinite(ball)
    depths = np.where(cells, ball[tuple(reaches)] - ball, 0).astype(float)
    # Sums of unsigned integers are rounded down, so their depths can be beforehand. Narrow ones then sum in float.
    is_whole = array.dtype.kind in "ub" and array.itemsize <= 2
    samples = array if is_whole else array.astype(real, copy=False)
    borders: list[int | None] = [_native.BORDER_SHRINK] * array.ndim
    call = Filter("morphology", list(ball.shape), reaches, borders, 0, present_in(image, None, array.shape))
    call.footprint, call.numbers = cells, (EROSION,)
    call.weights = -np.floor(depths) if is_whole else -depths
    result = output_for(None, samples)
    call.run(samples, result)
    if nansafe and array.dtype.kind == "f":
        spoilt = np.empty(array.shape, bool)
        Filter("maximum", list(ball.shape), reaches, borders, 0, None).run(np.isnan(np.ma.filled(array, 0)), spoilt)  # type: ignore[no-untyped-call]
        result[spoilt] = np.nan
    return result.astype(array.dtype.char, copy=False)
