"""The statistics of a window that SciPy does not have. They take what a `numpy.ma` array masks as missing.

All take `size` or `footprint`, `output`, `mode`, `cval`, `origin` and `axes` as `scipy.ndimage` does, and `mask`,
`nan_policy` and `min_count` as `xfilter.ndimage` does. `mode` may be one for each axis. A result is rounded once, into
the type of `output`, and saturates. "Float" is float32 for float32 and for samples of up to 16 bits, else float64.

`channel_axis` names an axis of colours, as in scikit-image: the window leaves it out, and a mask may.
"""

import operator
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _ranks
from ._arguments import (
    Array,
    Integers,
    Modes,
    NanPolicy,
    Output,
    anchor_for,
    axes_for,
    border_for,
    choice,
    count_for,
    flags_for,
    output_for,
    per_axes,
    present_in,
    real_array,
)
from ._channels import takes_channel_axis
from ._engine import Filter
from ._lazy import windowed

Method = Literal["linear", "lower", "higher", "midpoint", "nearest"]
METHODS = {name: number for number, name in enumerate(("linear", "lower", "higher", "midpoint", "nearest"))}
_MADS_PER_SIGMA = 1.482602218505602


class _Statistic:
    """A call whose operation is still open."""

    def __init__(
        self, input: Any, size: Any, footprint: Any, mode: Any, cval: Any, origin: Any, axes: Any, *missing: Any
    ) -> None:
        mask, nan_policy, min_count = missing
        _ranks.warn_of_both(size, footprint)
        self.given = array = real_array(input)
        axes = axes_for(axes, array.ndim)
        sides, anchors, cells = _ranks.window_for(array.ndim, size, footprint, 0 if footprint is None else origin, axes)
        borders: list[int | None] = [None] * array.ndim
        for axis, name in per_axes(axes, mode=mode):
            borders[axis] = border_for(name)
        for axis, side, shift in per_axes(axes, size=size, origin=origin) if footprint is None else ():
            sides[axis], anchors[axis] = operator.index(side), anchor_for(side, shift)
        present = present_in(input, mask, array.shape)
        self.call = Filter("", sides, anchors, borders, flags_for(nan_policy), present, footprint=cells, converts=True)
        self.call.min_count = count_for(min_count)
        self.array = self.call.take_cval(array, cval)

    @property
    def float_type(self) -> type:
        return np.float32 if self.given.itemsize <= 2 or self.given.dtype.char == "f" else np.float64

    def run(self, operation: str, output: Any, usual: Any, *numbers: float) -> Array:
        result = output_for(np.dtype(usual) if output is None else output, self.given)
        self.call.operation, self.call.numbers = operation, numbers
        self.call.run(self.array, result)
        return result


@takes_channel_axis
@windowed
def sum_filter(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    min_count: int = 1,
) -> Array:
    """Sums the samples of each window. Integers are summed exactly, by default into 64 bits; floats in double.

    >>> sum_filter([1, 2, 3, 4], 3, mode="shrink").tolist()
    [3, 6, 9, 7]
    """
    call = _Statistic(input, size, footprint, mode, cval, origin, axes, mask, nan_policy, min_count)
    kind = call.given.dtype.kind
    return call.run("sum", output, call.given.dtype.char if kind == "f" else np.uint64 if kind == "u" else np.int64)


@takes_channel_axis
@windowed
def count_filter(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    min_count: int = 1,
) -> Array:
    """Counts the samples that each window has, by default in int32.

    >>> count_filter([1, float("nan"), 3, 4], 3, mode="shrink").tolist()
    [1, 2, 2, 2]
    """
    return _Statistic(input, size, footprint, mode, cval, origin, axes, mask, nan_policy, min_count).run(
        "count", output, np.int32
    )


@takes_channel_axis
@windowed
def range_filter(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    min_count: int = 1,
) -> Array:
    """Takes each window's maximum less its minimum. Signed integers give unsigned ones, so nothing overflows.

    >>> range_filter(np.array([-100, 100, 90], np.int8), 2).tolist()
    [0, 200, 10]
    """
    call = _Statistic(input, size, footprint, mode, cval, origin, axes, mask, nan_policy, min_count)
    dtype = call.given.dtype
    return call.run("range", output, f"u{dtype.itemsize}" if dtype.kind == "i" else dtype.char)


@takes_channel_axis
@windowed
def variance_filter(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    min_count: int = 1,
    ddof: int = 0,
) -> Array:
    """Takes the variance of each window, by default in float: the squared distances from its mean, over `n - ddof`.

    It errs by at most 1e-6 of itself wherever the window's deviation is at least 1e-8 of its mean, whatever lies
    outside the window. It is never negative, and 0 for a constant window.

    >>> variance_filter(1e8 + np.arange(5), 3)[1:4].round(9).tolist()
    [0.666666667, 0.666666667, 0.666666667]
    """
    call = _Statistic(input, size, footprint, mode, cval, origin, axes, mask, nan_policy, min_count)
    return call.run("variance", output, call.float_type, operator.index(ddof))


@takes_channel_axis
@windowed
def std_filter(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    min_count: int = 1,
    ddof: int = 0,
) -> Array:
    """Takes the standard deviation of each window: the root of `variance_filter`.

    >>> std_filter([1, 1, 3, 3], 2).tolist()
    [0.0, 0.0, 1.0, 0.0]
    """
    call = _Statistic(input, size, footprint, mode, cval, origin, axes, mask, nan_policy, min_count)
    return call.run("std", output, call.float_type, operator.index(ddof))


@takes_channel_axis
@windowed
def quantile_filter(
    input: ArrayLike,
    q: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    min_count: int = 1,
    method: Method = "linear",
) -> Array:
    """Takes quantiles of each window as `numpy.nanquantile` does, by default in float. A list of `q` adds a first axis.

    >>> quantile_filter([0, 10, 20, 70], [0.25, 0.5], 3, mode="shrink").tolist()
    [[2.5, 5.0, 15.0, 32.5], [5.0, 10.0, 20.0, 45.0]]
    """
    call = _Statistic(input, size, footprint, mode, cval, origin, axes, mask, nan_policy, min_count)
    levels = np.asarray(q, float)
    if levels.ndim > 1 or not levels.size or not all(0 <= level <= 1 for level in levels.flat):
        raise ValueError(f"q is {q!r}; it must be a number from 0 to 1, or a list of those")
    numbers = (choice("method", method, METHODS), *levels.flat)
    if not levels.ndim:
        return call.run("quantile", output, call.float_type, *numbers)
    like = np.broadcast_to(call.given, (levels.size, *call.given.shape))
    results = output_for(call.float_type if output is None else output, like)
    call.call.operation, call.call.numbers = "quantile", numbers
    call.call.run(call.array, *(results[index, ...] for index in range(levels.size)))
    return results


@takes_channel_axis
@windowed
def mad_filter(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    min_count: int = 1,
    scale: float | Literal["normal"] = 1.0,
) -> Array:
    """Takes the median of the distances from each window's own median, over `scale`; by default in float.

    As in `scipy.stats.median_abs_deviation`, an even count averages its middles, and "normal" gives an estimate of the
    deviation of normal noise.

    >>> float(mad_filter([3, 4, 100, 6, 7], 5)[2])
    2.0
    """
    call = _Statistic(input, size, footprint, mode, cval, origin, axes, mask, nan_policy, min_count)
    if (scale.lower() != "normal") if isinstance(scale, str) else not (np.isfinite(scale) and scale):
        raise ValueError(f"scale is {scale!r}; it must be 'normal', or a finite number other than 0")
    return call.run("mad", output, call.float_type, _MADS_PER_SIGMA if isinstance(scale, str) else 1 / scale)


@takes_channel_axis
@windowed
def hampel_filter(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    min_count: int = 1,
    n_sigmas: float = 3.0,
    min_threshold: float = 0.0,
    return_outliers: bool = False,
) -> Any:
    """Replaces each sample that is over `n_sigmas * 1.482602218505602 * MAD` from its window's median by that median.

    A sample within `min_threshold` of the median is no spike, even where the MAD is 0. Missing samples become the
    median too. Every other sample keeps its bits. With `return_outliers`, it returns the result and a bool array of
    the spikes.

    >>> hampel_filter([3, 4, 100, 6, 7], 5).tolist()
    [3, 4, 6, 6, 7]
    """
    call = _Statistic(input, size, footprint, mode, cval, origin, axes, mask, nan_policy, min_count)
    result = output_for(output, call.given)
    own = result if result.dtype.char == call.array.dtype.char else output_for(None, call.array)
    spikes = [output_for(np.uint8, call.given)] if return_outliers else []
    call.call.operation, call.call.numbers = "hampel", (float(n_sigmas), float(min_threshold))
    call.call.run(call.array, own, *spikes)
    if own is not result:
        Filter("minimum", [1] * own.ndim, [0] * own.ndim, [None] * own.ndim, 0, None, converts=True).run(own, result)
    return (result, spikes[0] != 0) if return_outliers else result


@takes_channel_axis
@windowed
def majority_filter(
    input: ArrayLike,
    size: Integers | None = None,
    footprint: ArrayLike | None = None,
    output: Output = None,
    mode: Modes = "reflect",
    cval: float = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    min_count: int = 1,
) -> Array:
    """Takes the commonest value of each window, and the least of those that tie.

    >>> int(majority_filter([1, 1, 1, 1, 5, 9, 9, 9, 6], 9)[4])
    1
    """
    call = _Statistic(input, size, footprint, mode, cval, origin, axes, mask, nan_policy, min_count)
    return call.run("majority", output, call.given.dtype.char)
