"""The library's functions that SciPy does not have. They take what a `numpy.ma` array masks as missing."""

import operator
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _ranks
from ._arguments import (
    Array,
    Even,
    Integers,
    NanPolicy,
    Output,
    border_for,
    choice,
    flags_for,
    output_for,
    present_in,
    real_array,
    unmasked_of,
)
from ._channels import takes_channel_axis
from ._engine import Filter, cast, plain, type_for_middles
from ._lazy import is_dask, trial, windowed

_KINDS = {"bright": _native.OUTLIERS_BRIGHT, "dark": _native.OUTLIERS_DARK, "both": _native.OUTLIERS_BOTH}


@takes_channel_axis
@windowed
def remove_outliers(
    input: ArrayLike,
    size: Integers | None = None,
    threshold: float | None = None,
    kinds: Literal["bright", "dark", "both"] = "both",
    *,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: str = "nearest",
    axes: Integers | None = None,
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    even: Even = "upper",
    keep_missing: bool = False,
) -> Array:
    """Replaces each sample that is more than `threshold` above ("bright") or below ("dark") its window's median.

    Missing samples become the median too, unless `keep_missing` is set. Every other sample keeps its bits, so a
    threshold of infinity only fills holes. `channel_axis` names an axis of colours, which the window leaves out. The
    other arguments are those of `xfilter.ndimage.median_filter`.

    >>> remove_outliers([1, 3, 90, 4, 2], size=3, threshold=10).tolist()
    [1, 3, 4, 4, 2]
    """
    if threshold is None:
        raise TypeError("remove_outliers() needs a threshold")
    _ranks.warn_of_both(size, footprint)
    array = real_array(input)
    sides, anchors, cells = _ranks.window_for(array.ndim, size, footprint, 0, axes)
    flags = flags_for(nan_policy, even) | (_native.KEEP_MISSING if keep_missing else 0)
    numbers = (float(threshold), choice("kinds", kinds, _KINDS))
    result = output_for(output, array)
    present = present_in(input, mask, array.shape)
    Filter("outliers", sides, anchors, [border_for(mode)] * array.ndim, flags, present, 0, cells, numbers).run(
        array, result
    )
    return result


def median_of_frames(
    frames: Iterable[ArrayLike],
    *,
    output: Output = None,
    nan_policy: NanPolicy = "omit",
    even: Even = "upper",
    min_count: int = 1,
) -> Array:
    """Takes each pixel's median across arrays of one shape and type, or along an array's first axis.

    With `even="mean"`, floats give what `numpy.nanmedian(frames, axis=0)` does. What a `numpy.ma` frame masks has no
    vote. A pixel with fewer than `min_count` votes is NaN, or in integers the pixel of the first frame that masks it.

    >>> median_of_frames([[1, 8], [2, 90], [70, 9]]).tolist()
    [2, 9]
    """
    flags = flags_for(nan_policy, even)
    if isinstance(frames, np.ndarray) and frames.ndim == 1:  # whose items would be scalars, without type or mask
        frames = [frames[index : index + 1].reshape(()) for index in range(len(frames))]
    frames = list(frames)
    arrays = [plain(real_array(frame)) for frame in frames]
    if not arrays:
        raise ValueError("frames is empty; it must hold at least one")
    first = arrays[0]
    for index, array in enumerate(arrays):
        if array.shape != first.shape or array.dtype != first.dtype:
            raise ValueError(
                f"frames[{index}] is {array.dtype} {array.shape}, and frames[0] is {first.dtype} {first.shape}"
            )
    target = output_for(output, first)
    if not first.size:
        return target
    if flags & _native.MEDIAN_MEAN:
        arrays = [array.astype(type_for_middles(first.dtype, target.dtype), copy=False) for array in arrays]
    masks = [unmasked_of(frame) for frame in frames]
    # A frame that is the output is replaced at once, so that Ctrl-C leaves it whole.
    is_apart = output is None or not any(np.may_share_memory(target, array) for array in arrays)
    result = (
        target if is_apart and target.dtype == arrays[0].dtype and target.flags.carray else np.empty_like(arrays[0])
    )
    present = [None if mask is None else np.ascontiguousarray(mask).reshape(first.shape) for mask in masks]
    _native.median_of_frames(
        arrays, result, flags, present if any(mask is not None for mask in masks) else [], min_count
    )
    if result is not target:
        target[...] = cast(result, target.dtype)
    return target


def bilateral_filter(
    input: ArrayLike,
    d: int,
    sigma_color: float,
    sigma_space: float,
    *,
    mode: str = "mirror",
    mask: ArrayLike | None = None,
    approximate: bool = False,
    channel_axis: int | None = None,
) -> Array:
    """Smooths an image and keeps its edges, by the formula of OpenCV's `bilateralFilter`.

    The input is rows, columns and perhaps up to 4 channels of uint8, uint16, int16 or float32. Those come last, unless
    `channel_axis` says otherwise. `d` is the window's diameter, or 0 to follow from `sigma_space`. A pixel is
    missing where it holds NaN, or where `mask`, of rows and columns, is false. With `approximate`, one channel costs
    the
    same for any window.

    >>> bilateral_filter(np.array([[10, 10, 200, 200]], np.uint8), 3, 20, 1).tolist()
    [[10, 10, 200, 200]]
    """
    if channel_axis is None:
        return _bilateral(input, d, sigma_color, sigma_space, mode, mask, approximate)
    if np.ndim(input) != 3:
        raise ValueError(f"input has the shape {np.shape(input)}; with channel_axis it must have three axes")
    samples: Any = input if is_dask(input) else np.asanyarray(input)
    present: Any = np.moveaxis(mask, channel_axis, -1) if np.ndim(mask) == 3 else mask  # type: ignore[arg-type]
    result = _bilateral(np.moveaxis(samples, channel_axis, -1), d, sigma_color, sigma_space, mode, present, approximate)
    return np.moveaxis(result, -1, channel_axis)


@windowed
def _bilateral(
    input: Any, d: int, sigma_color: float, sigma_space: float, mode: str, mask: Any = None, approximate: bool = False
) -> Array:
    array = plain(real_array(input))
    if array.dtype.char not in "BHhf":
        raise TypeError(f"input is {array.dtype}; it must be uint8, uint16, int16 or float32")
    if array.ndim not in (2, 3) or (array.ndim == 3 and not 1 <= array.shape[2] <= 4):
        raise ValueError(f"input has the shape {array.shape}; it must be rows, columns and perhaps 1 to 4 channels")
    if array.ndim == 3 and np.ndim(mask) == 3 and np.shape(mask) == array.shape:
        mask = np.asanyarray(mask).all(-1)
    present = present_in(input, mask, array.shape[:2])
    result = np.empty_like(array)
    if (found := trial.get()) is not None:
        reach = max(d // 2 if d > 0 else round(1.5 * (sigma_space if sigma_space > 0 else 1)), 1)
        found.report(array, [result], [reach, reach, 0][: array.ndim], [border_for(mode)] * 2)
        found.whole_axes.update(range(2, array.ndim))
    elif array.size:
        cube = (*array.shape[:2], -1)
        _native.bilateral(
            array.reshape(cube),
            result.reshape(cube),
            operator.index(d),
            float(sigma_color),
            float(sigma_space),
            border_for(mode),
            _native.METHOD_APPROXIMATE if approximate else 0,
            None if present is None else plain(present),
        )
    return result


def disc(radius: float) -> NDArray[np.bool_]:
    """Returns a round footprint: true where `x*x + y*y <= radius*radius`.

    >>> disc(1).astype(int).tolist()
    [[0, 1, 0], [1, 1, 1], [0, 1, 0]]
    """
    return _footprint(_native.disc(float(radius)), radius, 2)


def ball(radius: float) -> NDArray[np.bool_]:
    """Returns a round footprint for a volume.

    >>> ball(1).shape, int(ball(1).sum())
    ((3, 3, 3), 7)
    """
    return _footprint(_native.ball(float(radius)), radius, 3)


def _footprint(cells: bytes, radius: float, dimensions: int) -> NDArray[np.bool_]:
    return np.frombuffer(cells, np.uint8).reshape([2 * int(radius) + 1] * dimensions).astype(bool)
