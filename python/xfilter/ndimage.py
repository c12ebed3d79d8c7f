"""Stands in for the filters and the morphology of `scipy.ndimage`.

The arguments are SciPy's. The rank, uniform and Gaussian filters, the correlations and the grey morphology take these
too:

mode="shrink"
    The window is cut at the array's edge, and only real samples count.
mask
    Broadcasts to the input; a sample is missing where it is false.
nan_policy
    With "omit", NaN is missing. With "propagate", a window that holds one gives NaN.
min_count
    Of the rank and uniform filters: a window with fewer samples counts as empty.

A missing sample is left out of each window, and filled from its own. A window with nothing left gives NaN for floats,
and the input's sample for integers.

Any other name of `scipy.ndimage` is SciPy's own.
"""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _averages, _kernels, _ranks
from ._arguments import (
    Array,
    Even,
    Integers,
    Modes,
    NanPolicy,
    Output,
    anchor_for,
    axes_for,
    axis_for,
    border_for,
    count_for,
    flags_for,
    mask_for,
    per_axis,
    warn_of_masked_array,
)
from ._binary import binary_closing, binary_dilation, binary_erosion, binary_hit_or_miss, binary_opening
from ._grey import (
    black_tophat,
    grey_closing,
    grey_dilation,
    grey_erosion,
    grey_opening,
    morphological_gradient,
    morphological_laplace,
    white_tophat,
)
from ._kernels import (
    convolve,
    convolve1d,
    correlate,
    correlate1d,
    gaussian_gradient_magnitude,
    gaussian_laplace,
    laplace,
    prewitt,
    sobel,
)
from ._lazy import windowed
from ._scipy_names import from_scipy

__all__ = [
    "binary_closing",
    "binary_dilation",
    "binary_erosion",
    "binary_hit_or_miss",
    "binary_opening",
    "black_tophat",
    "convolve",
    "convolve1d",
    "correlate",
    "correlate1d",
    "gaussian_filter",
    "gaussian_filter1d",
    "gaussian_gradient_magnitude",
    "gaussian_laplace",
    "grey_closing",
    "grey_dilation",
    "grey_erosion",
    "grey_opening",
    "laplace",
    "maximum_filter",
    "maximum_filter1d",
    "median_filter",
    "minimum_filter",
    "minimum_filter1d",
    "morphological_gradient",
    "morphological_laplace",
    "percentile_filter",
    "prewitt",
    "rank_filter",
    "sobel",
    "uniform_filter",
    "uniform_filter1d",
    "white_tophat",
]


def __getattr__(name: str) -> Any:
    return from_scipy("ndimage", name)


@windowed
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
    min_count: int = 1,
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
        "median",
        0,
        input,
        size,
        footprint,
        output,
        mode,
        cval,
        origin,
        axes,
        mask,
        flags_for(nan_policy, even),
        min_count,
    )


@windowed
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
    min_count: int = 1,
) -> Array:
    """Takes a percentile of each window, as `scipy.ndimage.percentile_filter`. See the module for the additions.

    >>> percentile_filter([3, 1, 4, 1, 5, 9], 75, size=5).tolist()
    [3, 3, 4, 5, 9, 9]
    """
    warn_of_masked_array(input, mask)
    _ranks.warn_of_both(size, footprint)
    return _ranks.rank_filter(
        "percentile",
        percentile,
        input,
        size,
        footprint,
        output,
        mode,
        cval,
        origin,
        axes,
        mask,
        flags_for(nan_policy),
        min_count,
    )


@windowed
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
    min_count: int = 1,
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
        "rank", rank, input, size, footprint, output, mode, cval, origin, axes, mask, flags_for(nan_policy), min_count
    )


@windowed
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
    min_count: int = 1,
) -> Array:
    """Takes the minimum of each window, as `scipy.ndimage.minimum_filter`. See the module for the additions.

    >>> minimum_filter([3, 1, 4, 1, 5, 9], size=3).tolist()
    [1, 1, 1, 1, 1, 5]
    """
    warn_of_masked_array(input, mask)
    _ranks.warn_of_both(size, footprint)
    return _ranks.extreme_filter(
        "minimum", input, size, footprint, output, mode, cval, origin, axes, mask, flags_for(nan_policy), min_count
    )


@windowed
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
    min_count: int = 1,
) -> Array:
    """Takes the minimum along one axis, as `scipy.ndimage.minimum_filter1d`. See the module for the additions.

    >>> minimum_filter1d([[3, 1], [2, 7]], size=3, axis=0).tolist()
    [[2, 1], [2, 1]]
    """
    warn_of_masked_array(input, mask)
    return _ranks.extreme_filter1d(
        "minimum", input, size, axis, output, mode, cval, origin, mask, flags_for(nan_policy), min_count
    )


@windowed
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
    min_count: int = 1,
) -> Array:
    """Takes the maximum of each window, as `scipy.ndimage.maximum_filter`. See the module for the additions.

    >>> maximum_filter([3, 1, 4, 1, 5, 9], size=3).tolist()
    [3, 4, 4, 5, 9, 9]
    """
    warn_of_masked_array(input, mask)
    _ranks.warn_of_both(size, footprint)
    return _ranks.extreme_filter(
        "maximum", input, size, footprint, output, mode, cval, origin, axes, mask, flags_for(nan_policy), min_count
    )


@windowed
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
    min_count: int = 1,
) -> Array:
    """Takes the maximum along one axis, as `scipy.ndimage.maximum_filter1d`. See the module for the additions.

    >>> maximum_filter1d([[3, 1], [2, 7]], size=3, axis=0).tolist()
    [[3, 7], [3, 7]]
    """
    warn_of_masked_array(input, mask)
    return _ranks.extreme_filter1d(
        "maximum", input, size, axis, output, mode, cval, origin, mask, flags_for(nan_policy), min_count
    )


@windowed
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
    min_count: int = 1,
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
    call.min_count = count_for(min_count)
    return _averages.average(call, array, result, cval)


@windowed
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
    once, where SciPy truncates after each axis, and lie within 1 of the rounded float64 result. A derivative, of an
    `order` above 0, has SciPy's bits instead: NaN spreads, and it takes no mask.

    >>> gaussian_filter([0.0, 0.0, 1.0, 0.0, 0.0], sigma=1).round(2).tolist()
    [0.06, 0.24, 0.4, 0.24, 0.06]
    """
    warn_of_masked_array(input, mask)
    if order is not None and np.any(order):
        if mask is not None:
            raise ValueError("the sum of a derivative's weights is 0, so it takes no mask")
        return _kernels.gaussian_derivative(input, sigma, order, output, mode, cval, truncate, radius, axes)
    array, result = _averages.arrays_for(input, output)
    per_axis("order", order, len(axes_for(axes, array.ndim)))
    call = _averages.gaussian_filter(
        array.ndim,
        sigma,
        mode,
        truncate,
        radius,
        axes_for(axes, array.ndim),
        mask_for(mask, array.shape),
        flags_for(nan_policy),
    )
    return _averages.average(call, array, result, cval)


@windowed
def uniform_filter1d(
    input: ArrayLike,
    size: int,
    axis: int = -1,
    output: Output = None,
    mode: str = "reflect",
    cval: complex = 0.0,
    origin: int = 0,
    *,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    min_count: int = 1,
) -> Array:
    """`uniform_filter` along one axis, with the signature of `scipy.ndimage.uniform_filter1d`.

    >>> uniform_filter1d([[0, 3, 0], [6, 0, 0]], 3).tolist()
    [[1, 1, 1], [4, 2, 0]]
    """
    axis = axis_for(axis, np.ndim(input))
    if size < 1:
        raise RuntimeError(f"incorrect filter size: {size} is less than 1")
    anchor_for(size, origin), border_for(mode)
    return uniform_filter(
        input, size, output, mode, cval, origin, axes=axis, mask=mask, nan_policy=nan_policy, min_count=min_count
    )


@windowed
def gaussian_filter1d(
    input: ArrayLike,
    sigma: float,
    axis: int = -1,
    order: int = 0,
    output: Output = None,
    mode: str = "reflect",
    cval: complex = 0.0,
    truncate: float = 4.0,
    *,
    radius: int | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
) -> Array:
    """`gaussian_filter` along one axis, with the signature of `scipy.ndimage.gaussian_filter1d`.

    >>> gaussian_filter1d([0.0, 0.0, 1.0, 0.0, 0.0], 1, order=1).round(2).tolist()
    [0.09, 0.24, 0.0, -0.24, -0.09]
    """
    axis = axis_for(axis, np.ndim(input))
    if sigma < 0:
        raise ValueError(f"sigma is {sigma}; it must be at least 0")
    return gaussian_filter(
        input, sigma, order, output, mode, cval, truncate, radius=radius, axes=axis, mask=mask, nan_policy=nan_policy
    )
