"""SciPy's correlations and derivatives, with its bits. `xfilter.ndimage` exports them."""

import functools
import numbers
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _ranks
from ._arguments import (
    REAL_TYPES,
    Array,
    Integers,
    Modes,
    NanPolicy,
    Output,
    anchor_for,
    axes_for,
    axis_for,
    border_for,
    flags_for,
    mask_for,
    output_for,
    per_axes,
    per_axis,
    real_array,
    warn,
    warn_of_masked_array,
)
from ._engine import Filter
from ._lazy import windowed


def run_along(operation: str, array: Array, weights: Any, axis: int, output: Array, *window: Any) -> None:
    """`weights` is an array, or for a mean their number. `window` is the border, cval, origin, flags and mask."""
    border, cval, origin, flags, mask = window
    count, is_mean = array.ndim, operation == "mean"
    call = Filter(operation, [1] * count, [0] * count, [border] * count, flags, mask, float(cval), converts=True)
    call.sides[axis] = side = weights if is_mean else len(weights)
    call.anchors[axis] = anchor_for(side, origin)
    call.weights = None if is_mean else weights.reshape(call.sides)
    call.run(array, output)


def _complex_output(given: Any, array: Array) -> Array:
    if given is None:
        given = np.promote_types(array.dtype, np.complex64)
    elif isinstance(given, type | np.dtype) and np.dtype(given).kind != "c":
        warn("promoting specified output dtype to complex")
        given = np.promote_types(given, np.complex64)
    output = output_for(given, array, REAL_TYPES + "FD")
    if output.dtype.kind != "c":
        raise RuntimeError("output must have complex dtype")
    return output


def _by_parts(correlate: Callable[..., Array], array: Array, weights: Array, output: Any, cval: Any) -> Array:
    """Calls correlate(array, weights, output, cval) on real numbers alone."""
    if array.dtype.kind != "c" and weights.dtype.kind != "c":
        return correlate(real_array(array), weights.astype(float, copy=False), output_for(output, array), cval)
    result = _complex_output(output, array)
    array = array.copy() if np.may_share_memory(array, result) else array
    if array.dtype.kind != "c" and np.iscomplexobj(cval):
        raise ValueError("Cannot provide a complex-valued cval when the input is real.")
    _by_parts(correlate, array.real, weights.real, result.real, np.real(cval))
    if weights.dtype.kind != "c":
        _by_parts(correlate, array.imag, weights, result.imag, np.imag(cval))
        return result
    _by_parts(correlate, array.real, weights.imag, result.imag, np.real(cval))
    if array.dtype.kind == "c":
        result.real -= _by_parts(correlate, array.imag, weights.imag, None, np.imag(cval))
        result.imag += _by_parts(correlate, array.imag, weights.real, None, np.imag(cval))
    return result


def _samples_for(input: Any, weights: Array, mode: Any, mask: Any, nan_policy: str) -> tuple[Array, int, Array | None]:
    """The array, the flags and the mask."""
    array, flags = np.asarray(input), flags_for(nan_policy) | _native.SCIPY_ARITHMETIC
    if mask is not None or nan_policy == "omit" or (isinstance(mode, str) and mode == "shrink"):
        if weights.dtype.kind == "c":
            raise ValueError("the weights are complex, so no sample can be left out")
        if weights.size and abs(weights.sum()) <= 2.0**-21 * abs(weights).sum():
            raise ValueError("the sum of the weights is 0, so no sample can be left out")
        if array.dtype.kind == "c":  # a sample is missing as a whole
            array = np.where(np.isnan(array), array.dtype.type(complex(np.nan, np.nan)), array)
    return array, flags, mask_for(mask, array.shape)


def _along_axis(input: Any, weights: Array, axis: Any, output: Any, mode: Any, cval: Any, *rest: Any) -> Array:
    origin, mask, nan_policy = rest
    array, flags, present = _samples_for(input, weights, mode, mask, nan_policy)
    axis = axis_for(axis, array.ndim)

    def correlate(part: Array, kernel: Array, result: Array, value: Any) -> Array:
        if weights.ndim != 1 or not weights.size:
            raise RuntimeError("no filter weights given: they must be a list of one or more")
        run_along("correlate1d", part, kernel, axis, result, border_for(mode), value, origin, flags, present)
        return result

    return _by_parts(correlate, array, weights, output, cval)


def _on_all_axes(input: Any, weights: Array, output: Any, mode: Any, cval: Any, *rest: Any) -> Array:
    origin, axes, mask, nan_policy, flips = rest
    array, flags, present = _samples_for(input, weights, mode, mask, nan_policy)
    count = len(axes_for(axes, array.ndim))
    if weights.ndim != count or not weights.size:
        raise RuntimeError(f"weights.ndim ({np.count_nonzero(weights.shape)}) must match len(axes) ({count})")
    sides, anchors, _ = _ranks.window_for(array.ndim, weights.shape, None, origin, axes)
    if flips:
        anchors = [side - 1 - anchor for side, anchor in zip(sides, anchors, strict=True)]
    borders: list[int | None] = [border_for(mode)] * array.ndim

    def correlate(part: Array, kernel: Array, result: Array, value: Any) -> Array:
        call = Filter("correlate", sides, anchors, borders, flags, present, float(value), converts=True)
        call.weights = kernel.reshape(sides)
        call.run(part, result)
        return result

    return _by_parts(correlate, array, np.flip(weights) if flips else weights.conj(), output, cval)


@windowed
def correlate1d(
    input: ArrayLike,
    weights: ArrayLike,
    axis: int = -1,
    output: Output = None,
    mode: str = "reflect",
    cval: complex = 0.0,
    origin: int = 0,
    *,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "propagate",
) -> Array:
    """Correlates along one axis, with the bits of `scipy.ndimage.correlate1d`.

    With a `mask`, `nan_policy="omit"` or `mode="shrink"`, missing samples stay out, and the other weights are scaled up
    to the kernel's sum, which must not be 0.

    >>> correlate1d([2.0, float("nan"), 4.0, 8.0], [1, 2, 1], nan_policy="omit").tolist()
    [8.0, 12.0, 21.333333333333332, 28.0]
    """
    warn_of_masked_array(input, mask)
    return _along_axis(input, np.asarray(weights).conj(), axis, output, mode, cval, origin, mask, nan_policy)


@windowed
def convolve1d(
    input: ArrayLike,
    weights: ArrayLike,
    axis: int = -1,
    output: Output = None,
    mode: str = "reflect",
    cval: complex = 0.0,
    origin: int = 0,
    *,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "propagate",
) -> Array:
    """Convolves along one axis, with the bits of `scipy.ndimage.convolve1d`. See `correlate1d` for the additions.

    >>> convolve1d([0, 0, 1, 0, 0], [1, 2, 3]).tolist()
    [0, 1, 2, 3, 0]
    """
    warn_of_masked_array(input, mask)
    kernel = np.asarray(weights)[::-1]
    return _along_axis(input, kernel, axis, output, mode, cval, len(kernel) % 2 - 1 - origin, mask, nan_policy)


@windowed
def correlate(
    input: ArrayLike,
    weights: ArrayLike,
    output: Output = None,
    mode: str = "reflect",
    cval: complex = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "propagate",
) -> Array:
    """Correlates with a kernel, with the bits of `scipy.ndimage.correlate`. See `correlate1d` for the additions.

    >>> correlate([[1, 2], [3, 4]], [[1, 1]], mode="constant").tolist()
    [[1, 3], [3, 7]]
    """
    warn_of_masked_array(input, mask)
    return _on_all_axes(input, np.asarray(weights), output, mode, cval, origin, axes, mask, nan_policy, False)


@windowed
def convolve(
    input: ArrayLike,
    weights: ArrayLike,
    output: Output = None,
    mode: str = "reflect",
    cval: complex = 0.0,
    origin: Integers = 0,
    *,
    axes: Integers | None = None,
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "propagate",
) -> Array:
    """Convolves with a kernel, with the bits of `scipy.ndimage.convolve`. See `correlate1d` for the additions.

    >>> convolve([[1, 2], [3, 4]], [[1, 1]], mode="constant").tolist()
    [[3, 2], [7, 4]]
    """
    warn_of_masked_array(input, mask)
    return _on_all_axes(input, np.asarray(weights), output, mode, cval, origin, axes, mask, nan_policy, True)


def _output_like(output: Any, array: Array) -> Array:
    return output_for(output, array, REAL_TYPES + "FD")


def _in_turn(array: Array, output: Array, cval: Any, passes: Sequence[tuple[int, Any, Any]]) -> Array:
    """Runs each axis, kernel and mode on the result of the one before."""
    if not passes:
        output[...] = array
    for axis, kernel, mode in passes:
        array = _along_axis(array, np.asarray(kernel), axis, output, mode, cval, 0, None, "propagate")
    return output


@functools.lru_cache(maxsize=64)
def _gaussian_weights(sigma: float, order: int, radius: int) -> Array:
    """The bits follow from the order of the operations, and from NumPy's own sums, so both are as in SciPy."""
    if order < 0:
        raise ValueError("order must be non-negative")
    places, variance = np.arange(-radius, radius + 1), sigma * sigma
    bell = np.exp(-0.5 / variance * places**2)
    bell /= bell.sum()
    if order:
        # The derivative of p(x) bell(x) is (p'(x) - x p(x) / variance) bell(x).
        derive = np.zeros((order + 1, order + 1))
        for power in range(order):
            derive[power, power + 1], derive[power + 1, power] = power + 1, np.float64(1) / -variance
        polynomial = functools.reduce(lambda p, _: derive.dot(p), range(order), np.eye(order + 1)[0])
        bell = np.power.outer(places, np.arange(order + 1)).dot(polynomial) * bell
    return np.array(bell[::-1])


def gaussian_weights(sigma: Any, order: Any, truncate: float, radius: Any) -> Array:
    reach = int(truncate * float(sigma) + 0.5) if radius is None else radius
    if not isinstance(reach, numbers.Integral) or reach < 0:
        raise ValueError("Radius must be a nonnegative integer.")
    # A float32 sigma is squared in float32, so the cache must tell it from its double.
    weigh = _gaussian_weights if type(sigma) in (int, float) else _gaussian_weights.__wrapped__
    return weigh(sigma, operator.index(order), int(reach))


def gaussian_derivative(
    input: Any,
    sigma: Any,
    order: Any,
    output: Any,
    mode: Any,
    cval: Any,
    truncate: float = 4.0,
    radius: Any = None,
    axes: Any = None,
) -> Array:
    array = np.asarray(input)
    entries = per_axes(axes_for(axes, array.ndim), sigma=sigma, order=order, mode=mode, radius=radius)
    passes = [
        (axis, gaussian_weights(deviation, derivative, truncate, reach), name)
        for axis, deviation, derivative, name, reach in entries
        if deviation > 1e-15
    ]
    return _in_turn(array, _output_like(output, array), cval, passes)


def _edges(input: Any, axis: Any, output: Any, mode: Any, cval: Any, smoothing: list[int]) -> Array:
    array = np.asarray(input)
    axis, modes = axis_for(axis, array.ndim), per_axis("mode", mode, array.ndim)
    others = [(other, smoothing, modes[other]) for other in range(array.ndim) if other != axis]
    return _in_turn(array, _output_like(output, array), cval, [(axis, [-1, 0, 1], modes[axis]), *others])


@windowed
def sobel(
    input: ArrayLike, axis: int = -1, output: Output = None, mode: Modes = "reflect", cval: complex = 0.0
) -> Array:
    """Sobel's derivative along one axis, with the bits of `scipy.ndimage.sobel`.

    >>> sobel([[0, 0, 1, 1]]).tolist()
    [[0, 4, 4, 0]]
    """
    warn_of_masked_array(input, None)
    return _edges(input, axis, output, mode, cval, [1, 2, 1])


@windowed
def prewitt(
    input: ArrayLike, axis: int = -1, output: Output = None, mode: Modes = "reflect", cval: complex = 0.0
) -> Array:
    """Prewitt's derivative along one axis, with the bits of `scipy.ndimage.prewitt`.

    >>> prewitt([[0, 0, 1, 1]]).tolist()
    [[0, 3, 3, 0]]
    """
    warn_of_masked_array(input, None)
    return _edges(input, axis, output, mode, cval, [1, 1, 1])


def _total(array: Array, output: Any, mode: Any, axes: Any, term: Callable[[int, Array, str], Any]) -> Array:
    """Adds up, in the output's type, what term(axis, result, mode) writes for each axis."""
    total = _output_like(output, array)
    entries = list(per_axes(axes_for(axes, array.ndim), mode=mode))
    if not entries:
        total[...] = array
    part = np.empty_like(total) if len(entries) > 1 else total
    for index, (axis, name) in enumerate(entries):
        term(axis, part if index else total, name)
        if index:
            total += part
    return total


def _separate(input: Any, output: Any) -> Array:
    """The input, or a copy of it if the output would overwrite it while it is still needed."""
    array = np.asarray(input)
    return array.copy() if isinstance(output, np.ndarray) and np.may_share_memory(array, output) else array


@windowed
def laplace(
    input: ArrayLike,
    output: Output = None,
    mode: Modes = "reflect",
    cval: complex = 0.0,
    *,
    axes: Integers | None = None,
) -> Array:
    """The sum of the second differences, with the bits of `scipy.ndimage.laplace`.

    >>> laplace([0, 0, 1, 0, 0]).tolist()
    [0, 1, -2, 1, 0]
    """
    warn_of_masked_array(input, None)
    array = _separate(input, output)
    return _total(
        array, output, mode, axes, lambda axis, to, name: _in_turn(array, to, cval, [(axis, [1, -2, 1], name)])
    )


@windowed
def gaussian_laplace(
    input: ArrayLike,
    sigma: Any,
    output: Output = None,
    mode: Modes = "reflect",
    cval: complex = 0.0,
    *,
    axes: Integers | None = None,
    **kwargs: Any,
) -> Array:
    """The sum of the second Gaussian derivatives, with the bits of `scipy.ndimage.gaussian_laplace`.

    `truncate` and `radius` are those of `gaussian_filter`.

    >>> gaussian_laplace([0.0, 0.0, 1.0, 0.0, 0.0], 1).round(2).tolist()
    [0.2, 0.0, -0.4, 0.0, 0.2]
    """
    warn_of_masked_array(input, None)
    array = _separate(input, output)
    chosen = axes_for(axes, array.ndim)
    sigmas = per_axis("sigma", sigma, len(chosen))
    if len(chosen) < array.ndim:
        sigmas = [dict(zip(chosen, sigmas, strict=True)).get(axis, 0) for axis in range(array.ndim)]

    def term(axis: int, to: Array, name: str) -> None:
        gaussian_derivative(array, sigmas, [2 * (one == axis) for one in range(array.ndim)], to, name, cval, **kwargs)

    return _total(array, output, mode, axes, term)


@windowed
def gaussian_gradient_magnitude(
    input: ArrayLike,
    sigma: Any,
    output: Output = None,
    mode: Modes = "reflect",
    cval: complex = 0.0,
    *,
    axes: Integers | None = None,
    **kwargs: Any,
) -> Array:
    """The length of the Gaussian gradient, with the bits of `scipy.ndimage.gaussian_gradient_magnitude`.

    As there, the smoothing runs along all axes, whatever `axes` lists.

    >>> gaussian_gradient_magnitude([0.0, 0.0, 1.0, 1.0], 1).round(2).tolist()
    [0.11, 0.36, 0.36, 0.11]
    """
    warn_of_masked_array(input, None)
    array = _separate(input, output)

    def term(axis: int, to: Array, name: str) -> None:
        gaussian_derivative(array, sigma, [int(one == axis) for one in range(array.ndim)], to, name, cval, **kwargs)
        np.multiply(to, to, to)

    total = _total(array, output, mode, axes, term)
    return np.sqrt(total, total, casting="unsafe") if axes_for(axes, array.ndim) else total
