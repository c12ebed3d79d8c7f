"""Trailing windows along one axis, with Bottleneck's signatures and xfilter's accuracy.

A window ends at its own sample. NaN is left out, and a window with fewer than `min_count` samples, by default `window`,
gives NaN. Floats keep their type, and all else gives float64.
"""

import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Array, choice, output_for, present_in, real_array
from ._engine import Filter
from ._lazy import is_dask, windowed
from ._statistics import METHODS, Method

__all__ = ["move_max", "move_mean", "move_median", "move_min", "move_quantile", "move_std", "move_sum", "move_var"]


def move_sum(a: ArrayLike, window: int, min_count: int | None = None, axis: int = -1) -> Array:
    """The sum of each window.

    >>> move_sum([1, 2, 6], 2).tolist()
    [nan, 3.0, 8.0]
    """
    return _move("sum", a, window, min_count, axis)


def move_mean(a: ArrayLike, window: int, min_count: int | None = None, axis: int = -1) -> Array:
    """The mean of each window.

    >>> move_mean([1, 2, 6], 2).tolist()
    [nan, 1.5, 4.0]
    """
    return _move("mean", a, window, min_count, axis)


def move_var(a: ArrayLike, window: int, min_count: int | None = None, axis: int = -1, ddof: int = 0) -> Array:
    """The variance of each window; see `xfilter.variance_filter`.

    >>> move_var([1, 2, 6], 2).tolist()
    [nan, 0.25, 4.0]
    """
    return _move("variance", a, window, min_count, axis, operator.index(ddof))


def move_std(a: ArrayLike, window: int, min_count: int | None = None, axis: int = -1, ddof: int = 0) -> Array:
    """The standard deviation of each window.

    >>> move_std([1, 2, 6], 2).tolist()
    [nan, 0.5, 2.0]
    """
    return _move("std", a, window, min_count, axis, operator.index(ddof))


def move_min(a: ArrayLike, window: int, min_count: int | None = None, axis: int = -1) -> Array:
    """The minimum of each window.

    >>> move_min([1, 2, 6], 2).tolist()
    [nan, 1.0, 2.0]
    """
    return _move("minimum", a, window, min_count, axis)


def move_max(a: ArrayLike, window: int, min_count: int | None = None, axis: int = -1) -> Array:
    """The maximum of each window.

    >>> move_max([1, 2, 6], 2).tolist()
    [nan, 2.0, 6.0]
    """
    return _move("maximum", a, window, min_count, axis)


def move_median(a: ArrayLike, window: int, min_count: int | None = None, axis: int = -1) -> Array:
    """The median of each window. An even count averages its middles.

    >>> move_median([1, 2, 90, 4, 5], 3, min_count=1).tolist()
    [1.0, 1.5, 2.0, 4.0, 5.0]
    """
    return _move("median", a, window, min_count, axis)


def move_quantile(
    a: ArrayLike, window: int, min_count: int | None = None, axis: int = -1, *, q: float, method: Method = "linear"
) -> Array:
    """The quantile `q` of each window, as pandas' rolling quantile.

    >>> move_quantile([1, 2, 6], 2, q=0.25).tolist()
    [nan, 1.25, 3.0]
    """
    if not 0 <= q <= 1:
        raise ValueError(f"q is {q}; it must be from 0 to 1")
    return _move("quantile", a, window, min_count, axis, choice("method", method, METHODS), float(q))


def _move(operation: str, given: Any, window: Any, min_count: Any, axis: Any, *numbers: float) -> Array:
    array = given if is_dask(given) else np.asanyarray(given)
    window, axis = operator.index(window), operator.index(axis)
    min_count = window if min_count is None else operator.index(min_count)
    if not -array.ndim <= axis < array.ndim:
        raise ValueError(f"axis is {axis}; the array has {array.ndim} axes")
    if not 1 <= window <= array.shape[axis]:
        raise ValueError(f"window is {window}; it must be from 1 to the axis's length, {array.shape[axis]}")
    if not 1 <= min_count <= window:
        raise ValueError(f"min_count is {min_count}; it must be from 1 to the window, {window}")
    return _trailing(array, operation, window, min_count, axis % array.ndim, numbers)


@windowed
def _trailing(given: Any, operation: str, window: int, min_count: int, axis: int, numbers: tuple[float, ...]) -> Array:
    array = real_array(given)
    result = output_for(None if array.dtype.kind == "f" else float, array)
    count, mask = array.ndim, present_in(given, None, array.shape)
    flags = _native.MEDIAN_MEAN if operation == "median" else 0
    call = Filter(operation, [1] * count, [0] * count, [None] * count, flags, mask, numbers=numbers, converts=True)
    call.sides[axis], call.anchors[axis] = window, window - 1
    if min_count < window or mask is not None:
        call.borders[axis], call.min_count = _native.BORDER_SHRINK, min_count
        call.run(array, result)
    else:  # nothing need be counted
        call.borders[axis] = _native.BORDER_REFLECT
        call.flags |= _native.NAN_PROPAGATE
        call.run(array, result)
        result[(slice(None),) * axis + (slice(window - 1),)] = np.nan
    return result
