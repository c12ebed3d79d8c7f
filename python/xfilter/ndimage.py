"""Stands in for the rank, minimum, maximum, uniform and Gaussian filters of `scipy.ndimage`.

The arguments are SciPy's. All functions take these too:

mode="shrink"
    The window is cut at the array's edge, and only real samples count.
mask
    Broadcasts to the input; a sample is missing where it is false.
nan_policy
    With "omit", NaN is missing. With "propagate", a window that holds one gives NaN.

A missing sample is left out of each window, and filled from its own. A window with nothing left gives NaN for floats,
and the input's sample for integers.

Any other name of `scipy.ndimage` is SciPy's own.
"""

import operator
from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from . import _averages, _ranks
from ._arguments import (
    Array,
    Even,
    Integers,
    Modes,
    NanPolicy,
    Output,
    axes_for,
    flags_for,
    mask_for,
    warn_of_masked_array,
)
from ._scipy_names import from_scipy

__all__ = [
    "gaussian_filter",
    "maximum_filter",
    "maximum_filter1d",
    "median_filter",
    "minimum_filter",
    "minimum_filter1d",
    "percentile_filter",
    "rank_filter",
    "uniform_filter",
]


def __getattr__(name: str) -> Any:
    return from_scipy("ndimage", name)


def median_filter(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    even: Even = "upper",
) -> Array:
    """Takes the median of each window, as `scipy.ndimage.median_filter`. See the module for the additions.

    Of an even number of samples, `even` picks the "upper" or the "lower" middle one, or their "mean", which for
    integers is rounded down.

    >>> median_filter([1, 2, 90, 4, 5], size=3).tolist()
    [1, 2, 4, 5, 5]
    >>> median_filter([1, float("nan"), 4], size=3, mode="shrink", even="mean").tolist()
    [1.0, 2.5, 4.0]
    """
    warn_of_masked_array(input, mask)
    _ranks.warn_of_both(size, footprint)
    return _ranks.rank_filter(
        "median", 0, input, size, footprint, output, mode, cval, origin, axes, mask, flags_for(nan_policy, even)
    )


def percentile_filter(
    input: ArrayLike,
    percentile: float,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """Takes a percentile of each window, as `scipy.ndimage.percentile_filter`. See the module for the additions.

    >>> percentile_filter([3, 1, 4, 1, 5, 9], 75, size=5).tolist()
    [3, 3, 4, 5, 9, 9]
    """
    warn_of_masked_array(input, mask)
    _ranks.warn_of_both(size, footprint)
    return _ranks.rank_filter(
        "percentile", percentile, input, size, footprint, output, mode, cval, origin, axes, mask, flags_for(nan_policy)
    )


def rank_filter(
    input: ArrayLike,
    rank: int,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """Takes the sample of a given rank from each window, as `scipy.ndimage.rank_filter`.

    See the module for the additions. Where samples are missing, the rank is scaled to those that are there.

    >>> rank_filter([3, 1, 4, 1, 5, 9], -2, size=5).tolist()
    [3, 3, 4, 5, 9, 9]
    """
    warn_of_masked_array(input, mask)
    rank = operator.index(rank)
    _ranks.warn_of_both(size, footprint)
    return _ranks.rank_filter(
        "rank", rank, input, size, footprint, output, mode, cval, origin, axes, mask, flags_for(nan_policy)
    )


def minimum_filter(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """Takes the minimum of each window, as `scipy.ndimage.minimum_filter`. See the module for the additions.

    >>> minimum_filter([3, 1, 4, 1, 5, 9], size=3).tolist()
    [1, 1, 1, 1, 1, 5]
    """
    warn_of_masked_array(input, mask)
    _ranks.warn_of_both(size, footprint)
    return _ranks.extreme_filter(
        "minimum", input, size, footprint, output, mode, cval, origin, axes, mask, flags_for(nan_policy)
    )


def minimum_filter1d(
    input: ArrayLike,
    size: int,
    axis: int = -1,
    output: Output = None,
    mode: str = "reflect",
    cval: float = 0.0,
    origin: int = 0,
    *,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """Takes the minimum along one axis, as `scipy.ndimage.minimum_filter1d`. See the module for the additions.

    >>> minimum_filter1d([[3, 1], [2, 7]], size=3, axis=0).tolist()
    [[2, 1], [2, 1]]
    """
    warn_of_masked_array(input, mask)
    return _ranks.extreme_filter1d(
        "minimum", input, size, axis, output, mode, cval, origin, mask, flags_for(nan_policy)
    )


def maximum_filter(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """Takes the maximum of each window, as `scipy.ndimage.maximum_filter`. See the module for the additions.

    >>> maximum_filter([3, 1, 4, 1, 5, 9], size=3).tolist()
    [3, 4, 4, 5, 9, 9]
    """
    warn_of_masked_array(input, mask)
    _ranks.warn_of_both(size, footprint)
    return _ranks.extreme_filter(
        "maximum", input, size, footprint, output, mode, cval, origin, axes, mask, flags_for(nan_policy)
    )


def maximum_filter1d(
    input: ArrayLike,
    size: int,
    axis: int = -1,
    output: Output = None,
    mode: str = "reflect",
    cval: float = 0.0,
    origin: int = 0,
    *,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """Takes the maximum along one axis, as `scipy.ndimage.maximum_filter1d`. See the module for the additions.

    >>> maximum_filter1d([[3, 1], [2, 7]], size=3, axis=0).tolist()
    [[3, 7], [3, 7]]
    """
    warn_of_masked_array(input, mask)
    return _ranks.extreme_filter1d(
        "maximum", input, size, axis, output, mode, cval, origin, mask, flags_for(nan_policy)
    )


def uniform_filter(
    input: ArrayLike,
    size: Integers = 3,
    output: Output = None,
    mode: Modes = "reflect",
    cval: complex = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """Takes the mean of each window, as `scipy.ndimage.uniform_filter`. See the module for the additions.

    Integers are rounded once, to the nearest, where SciPy truncates after each axis.

    >>> uniform_filter([0, 0, 5, 0, 0], size=3).tolist()
    [0, 2, 2, 2, 0]
    """
    warn_of_masked_array(input, mask)
    array, result = _averages.arrays_for(input, output)
    call = _ranks.box_filter(
        "mean",
        array.ndim,
        size,
        mode,
        origin,
        axes_for(axes, array.ndim),
        mask_for(mask, array.shape),
        flags_for(nan_policy),
    )
    return _averages.average(call, array, result, cval)


def gaussian_filter(
    input: ArrayLike,
    sigma: float | Sequence[float] | Array,
    order: Integers = 0,
    output: Output = None,
    mode: Modes = "reflect",
    cval: complex = 0.0,
    truncate: float = 4.0,
    *,
    radius: int | Sequence[int | None] | None = None,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """Takes the Gaussian mean of each window, as `scipy.ndimage.gaussian_filter`. See the module for the additions.

    Floats err by at most 1e-5 (float32) or 1e-12 (float64) times the window's largest magnitude. Integers are rounded
    once, where SciPy truncates after each axis, and lie within 1 of the rounded float64 result. An `order` above 0
    raises ValueError.

    >>> gaussian_filter([0.0, 0.0, 1.0, 0.0, 0.0], sigma=1).round(2).tolist()
    [0.06, 0.24, 0.4, 0.24, 0.06]
    """
    warn_of_masked_array(input, mask)
    array, result = _averages.arrays_for(input, output)
    call = _averages.gaussian_filter(
        array.ndim,
        sigma,
        order,
        mode,
        truncate,
        radius,
        axes_for(axes, array.ndim),
        mask_for(mask, array.shape),
        flags_for(nan_policy),
    )
    return _averages.average(call, array, result, cval)
