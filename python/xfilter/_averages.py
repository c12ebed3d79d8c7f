"""Turns SciPy's uniform and Gaussian calls into the library's."""

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import REAL_TYPES, Array, border_for, output_for, per_axes, real_array
from ._engine import CONSTANT, MAX_CELLS, Filter, as_sample, exceeds_doubles, holds, limits


def arrays_for(input: ArrayLike, output: Any) -> tuple[Array, Array]:
    """Averages take complex numbers too."""
    array = np.asarray(input)
    if array.dtype.char not in "FD":
        return real_array(array), output_for(output, array)
    if isinstance(output, type | np.dtype):
        output = np.promote_types(output, np.complex64)
    result = output_for(output, array, REAL_TYPES + "FD")
    if result.dtype.kind != "c":
        raise RuntimeError("output must have complex dtype")
    return array, result


def gaussian_filter(
    dimensions: int,
    sigma: Any,
    mode: Any,
    truncate: float,
    radius: Any,
    axes: Sequence[int],
    mask: Array | None,
    flags: int,
) -> Filter:
    deviations = [0.0] * dimensions
    call = Filter("gaussian", [1] * dimensions, [0] * dimensions, [None] * dimensions, flags, mask, numbers=deviations)
    for axis, deviation, name, reach in per_axes(axes, sigma=sigma, mode=mode, radius=radius):
        if deviation > 1e-15:
            deviations[axis] = float(deviation)
            reach = int(truncate * deviations[axis] + 0.5) if reach is None else reach
            if not isinstance(reach, int | numbers.Integral) or reach < 0:
                raise ValueError("Radius must be a nonnegative integer.")
            if 2 * int(reach) + 1 >= MAX_CELLS:
                given = f"sigma is {sigma}" if radius is None else f"radius is {radius}"
                raise ValueError(f"{given}; the kernel may reach {MAX_CELLS // 2 - 1} samples to each side")
            call.sides[axis], call.anchors[axis] = 2 * int(reach) + 1, int(reach)
            call.borders[axis] = border_for(name)
    return call


def average(call: Filter, array: Array, output: Array, cval: Any) -> Array:
    """Works in a type that holds the input, the output and cval, and rounds once."""
    if array.dtype.kind == "c":
        # A sample is missing as a whole.
        missing = complex(np.nan, np.nan)
        if (is_missing := np.isnan(array)).any():
            array = np.where(is_missing, array.dtype.type(missing), array)
        cval = missing if cval != cval else cval
        average(call, array.real, output.real, cval.real)
        average(call, array.imag, output.imag, cval.imag)
        return output
    cval = cval if CONSTANT in call.borders else 0
    is_float = output.dtype.kind == "f"
    is_same = array.dtype.char == output.dtype.char
    if exceeds_doubles(array) and not is_float:  # whose empty windows keep their samples
        call.converts = not is_same
        call.run(call.take_cval(array, cval), output)
        return output
    # An integer that becomes another can be no NaN, unless its window is empty.
    is_whole = array.dtype.kind != "f" and output.dtype.kind in "iu" and call.mask is None and call.min_count == 1
    if (is_same and is_float) or ((is_same or is_float or is_whole) and holds(array.dtype, cval)):
        call.cval, call.converts = as_sample(cval, array.dtype), not is_same
        call.run(array, output)
        return output

    call.cval, call.converts = float(cval), True
    if is_float:
        call.run(array.astype(np.result_type(array.dtype, output.dtype, np.float32), copy=False), output)
        return output
    result = np.empty(array.shape)
    call.run(array.astype(float, copy=False), result)
    if np.isnan(result).any():
        raise ValueError(f"the result holds NaN, which an output of {output.dtype} cannot")
    lowest, highest = limits(output.dtype)
    # The largest 64-bit integer is no double, and would round up and overflow.
    output[...] = np.clip(np.rint(result), lowest, highest if highest < 2**53 else np.nextafter(float(highest), 0))
    return output
