"""Reads arguments by SciPy's conventions, and refuses them with the types of exception that SciPy raises."""

import operator
import sys
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native

try:
    from numpy.exceptions import AxisError
except ImportError:  # before NumPy 1.25
    from numpy import AxisError  # type: ignore[attr-defined,no-redef]

Array: TypeAlias = NDArray[Any]
Output: TypeAlias = Array | DTypeLike | None
Integers: TypeAlias = int | Sequence[int] | Array
Modes: TypeAlias = str | Sequence[str]
NanPolicy: TypeAlias = Literal["omit", "propagate"]
Even: TypeAlias = Literal["upper", "lower", "mean"]

REAL_TYPES = "?bBhHiIlLqQefd"
BORDERS = {
    "reflect": _native.BORDER_REFLECT,
    "grid-mirror": _native.BORDER_REFLECT,
    "constant": _native.BORDER_CONSTANT,
    "grid-constant": _native.BORDER_CONSTANT,
    "nearest": _native.BORDER_REPLICATE,
    "mirror": _native.BORDER_REFLECT_101,
    "wrap": _native.BORDER_WRAP,
    "grid-wrap": _native.BORDER_WRAP,
    "shrink": _native.BORDER_SHRINK,
}
EVEN_RULES = _native.MEDIAN_LOWER | _native.MEDIAN_MEAN
_PLAIN_TYPES = {int, float, str, type(None)}
_NAN_POLICIES = {"omit": 0, "propagate": _native.NAN_PROPAGATE}
_MIDDLES = {"upper": _native.MEDIAN_UPPER, "lower": _native.MEDIAN_LOWER, "mean": _native.MEDIAN_MEAN}


def choice(name: str, given: str, choices: dict[str, int]) -> int:
    if given not in choices:
        raise ValueError(f"{name} is {given!r}; it must be one of {', '.join(map(repr, choices))}")
    return choices[given]


def flags_for(nan_policy: str, even: str = "upper") -> int:
    if nan_policy == "omit" and even == "upper":
        return 0
    return choice("nan_policy", nan_policy, _NAN_POLICIES) | choice("even", even, _MIDDLES)


def border_for(mode: Any) -> int:
    try:
        return BORDERS[mode]
    except (KeyError, TypeError):
        if is_sequence(mode):
            raise RuntimeError("A sequence of modes is not supported with a rank or a footprint") from None
        raise RuntimeError(f"boundary mode not supported: {mode!r} is none of {', '.join(BORDERS)}") from None


def _unsupported(dtype: np.dtype[Any]) -> RuntimeError:
    return RuntimeError(f"array type {dtype} not supported: it must be bool, or an integer or float of up to 64 bits")


def real_array(given: ArrayLike) -> Array:
    array = np.asarray(given)
    if array.dtype.char not in REAL_TYPES:
        raise TypeError("Complex type not supported") if array.dtype.kind == "c" else _unsupported(array.dtype)
    return array


def output_for(given: Any, array: Array, types: str = REAL_TYPES) -> Array:
    """A new output has the input's order, so that neither need be transposed."""
    if given is None or isinstance(given, type | np.dtype | str):
        dtype = array.dtype.char if given is None else given
        output = np.empty(array.shape, dtype, "F" if array.flags.fnc else "C")
        if given is None:
            return output
    else:
        output = np.asarray(given)
        if output.shape != array.shape:
            raise RuntimeError(f"output shape not correct: it is {output.shape}, and the input's is {array.shape}")
        if not output.flags.writeable:
            raise ValueError("output array is read-only.")
    if output.dtype.char not in types:
        raise _unsupported(output.dtype)
    return output


def mask_for(given: ArrayLike | None, shape: tuple[int, ...]) -> Array | None:
    if given is None:
        return None
    mask = np.asarray(given, dtype=bool)
    if (unmasked := unmasked_of(given)) is not None:  # as in mask=array > 0
        mask = mask & unmasked
    try:
        return mask if mask.shape == shape else np.broadcast_to(mask, shape)
    except ValueError:
        raise ValueError(f"mask has the shape {mask.shape}; it must broadcast to {shape}") from None


def unmasked_of(given: Any) -> Array | None:
    """True where a `numpy.ma` array has a sample; None if it masks nothing, or is another kind of array."""
    if type(given) is np.ndarray or not isinstance(given, np.ndarray) or not isinstance(given, np.ma.MaskedArray):
        return None
    masked = np.broadcast_to(given.mask, given.shape)
    return ~masked if masked.any() else None


def present_in(given: Any, mask: ArrayLike | None, shape: tuple[int, ...]) -> Array | None:
    """The mask of one of our own functions, which also leave out what a `numpy.ma` array masks."""
    present, unmasked = mask_for(mask, shape), unmasked_of(given)
    if unmasked is None:
        return present
    if unmasked.ndim > len(shape):  # a pixel is missing as a whole
        unmasked = np.asarray(unmasked.all(-1))
    return unmasked if present is None else present & unmasked


def warn(message: str) -> None:
    """At the first caller outside this package and SciPy."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("xfilter.", "scipy.ndimage._")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


def warn_of_masked_array(given: Any, mask: Any) -> None:
    if mask is None and unmasked_of(given) is not None:
        warn("as in SciPy, the masked samples of a numpy.ma array count; mask=~array.mask leaves them out")


def is_sequence(given: Any) -> bool:
    return type(given) not in _PLAIN_TYPES and not isinstance(given, str) and bool(np.iterable(given))


def per_axis(name: str, given: Any, count: int) -> list[Any]:
    if not is_sequence(given):
        return [given] * count
    entries = list(given)
    if len(entries) != count:
        raise RuntimeError(
            f"sequence argument must have length equal to input rank: {name} has {len(entries)} entries, not {count}"
        )
    return entries


def per_axes(axes: Sequence[int], **arguments: Any) -> Iterable[tuple[Any, ...]]:
    """Each axis with its entry of each argument."""
    values = tuple(arguments.values())
    if _PLAIN_TYPES.issuperset(map(type, values)):
        return [(axis, *values) for axis in axes]
    return zip(axes, *(per_axis(name, given, len(axes)) for name, given in arguments.items()), strict=True)


def axes_for(given: Any, dimensions: int) -> Sequence[int]:
    if given is None:
        return range(dimensions)
    if not np.isscalar(given) and not isinstance(given, Iterable):
        raise ValueError("axes must be an integer, iterable of integers, or None")
    listed: Any = [given] if np.isscalar(given) else given
    axes = [operator.index(axis) for axis in listed]
    for axis in axes:
        if not -dimensions <= axis < dimensions:
            raise ValueError(f"specified axis: {axis} is out of range")
    axes = [axis % dimensions for axis in axes]
    if len(set(axes)) != len(axes):
        raise ValueError("axes must be unique")
    return axes


def axis_for(given: Any, dimensions: int) -> int:
    axis = operator.index(given)
    if not -dimensions <= axis < dimensions:
        raise AxisError(axis, dimensions)
    return axis % dimensions


def count_for(min_count: Any) -> int:
    count = operator.index(min_count)
    if count < 1:
        raise ValueError(f"min_count is {min_count}; it must be at least 1")
    return min(count, 2**31 - 1)


def anchor_for(side: int, origin: Any) -> int:
    anchor = side // 2 + operator.index(origin)
    if not 0 <= anchor < side:
        raise ValueError(f"invalid origin: {origin} lies outside a window of {side}")
    return anchor
