"""Puts our filters under SciPy's public functions.

Those look up a few private names at each call, so replacing these also reaches code that has imported them already.
"""

import functools
import importlib
import inspect
import math
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _binary, _grey, _kernels, _native, _ranks
from ._arguments import BORDERS, Array, axes_for, output_for, per_axis
from ._engine import CONSTANT, Filter, exceeds_doubles, holds

_MODES_BY_CODE = ("nearest", "wrap", "reflect", "mirror", "constant", "grid-wrap", "grid-constant")
_SUMMED_TYPES = "bBhHiIlLqQfd"
_LEAST_RUNNING_LINES = 16
_SCIPYS_SUMS = _native.SCIPY_ARITHMETIC | _native.NAN_PROPAGATE


class _Declined(Exception):
    """SciPy's result could differ from ours."""


def _agreeing(
    input: Any, size: Any, footprint: Any, output: Any, mode: Any, cval: Any, axes: Any
) -> tuple[Array, Array]:
    """Returns the input and the output of a call in which SciPy has no ways of its own."""
    array = np.asarray(input)
    if array.dtype.char not in "?bBhHiIlLqQfd" or not array.ndim or not array.size:
        raise _Declined
    axes = list(axes_for(axes, array.ndim))
    sides = per_axis("size", size if footprint is None else np.shape(footprint), len(axes))
    borders = {BORDERS[one] for one in per_axis("mode", mode, len(axes))}
    if axes != sorted(axes) or BORDERS["shrink"] in borders:
        raise _Declined
    if float(cval) != cval or (CONSTANT in borders and not holds(array.dtype, cval)):  # NaN too
        raise _Declined
    # Its borders go wrong far beyond the array, and on a signal it overlooks a footprint's gaps.
    if any(1 < array.shape[axis] < side / 4 for axis, side in zip(axes, sides, strict=True)):
        raise _Declined
    if array.ndim == 1 and (sides[0] > array.size or (footprint is not None and not np.all(footprint))):
        raise _Declined
    # It rounds 64-bit integers to double.
    if exceeds_doubles(array):
        raise _Declined
    if output is None or isinstance(output, type | np.dtype | str):
        output = np.empty(array.shape, array.dtype.char if output is None else output)  # always in C order
    result = output_for(output, array, "?bBhHiIlLqQfd")
    if not np.can_cast(array.dtype, result.dtype):
        raise _Declined
    return array, result


def _rank_filter(
    input: Any,
    rank: Any,
    size: Any = None,
    footprint: Any = None,
    output: Any = None,
    mode: Any = "reflect",
    cval: Any = 0.0,
    origin: Any = 0,
    operation: str = "rank",
    axes: Any = None,
) -> Array:
    array, output = _agreeing(input, size, footprint, output, mode, cval, axes)
    result = _ranks.rank_filter(operation, rank, array, size, footprint, output, mode, cval, origin, axes, None, 0)
    _ranks.warn_of_both(size, footprint)
    return result


def _min_or_max_filter(
    input: Any,
    size: Any,
    footprint: Any,
    structure: Any,
    output: Any,
    mode: Any,
    cval: Any,
    origin: Any,
    minimum: Any,
    axes: Any = None,
) -> Array:
    if structure is not None:
        cells = np.ones(np.shape(structure), bool) if footprint is None else footprint
        array, output = _agreeing(input, size, cells, output, mode, cval, axes)
        if size is not None or array.dtype.kind == "b" or not np.isfinite(structure).all():
            raise _Declined
        return _grey.Element(None, footprint, structure, mode, cval, origin, axes).step(not minimum, array, output)
    array, output = _agreeing(input, size, footprint, output, mode, cval, axes)
    operation = "minimum" if minimum else "maximum"
    result = _ranks.extreme_filter(operation, array, size, footprint, output, mode, cval, origin, axes, None, 0)
    _ranks.warn_of_both(size, footprint)
    return result


def _min_or_max_filter1d(
    input: Any, size: int, axis: int, output: Any, code: int, cval: Any, origin: int, minimum: int
) -> None:
    mode = _MODES_BY_CODE[code]
    array, output = _agreeing(input, size, None, output, mode, cval, axis)
    _ranks.extreme_filter1d("minimum" if minimum else "maximum", array, size, axis, output, mode, cval, origin, None, 0)


def _medfilt2d(image: Any, size: Any) -> Array:
    array, output = _agreeing(image, size, None, None, "constant", 0, None)
    if array.ndim != 2:
        raise _Declined
    return _ranks.rank_filter("median", 0, array, size, None, output, "constant", 0, 0, None, None, 0)


def _border_of_sums(array: Array, output: Array, sides: Any, code: int) -> int:
    """SciPy's engines do not know the last two codes, and have ways of their own far beyond the array."""
    is_far = any(1 < extent < side / 4 for extent, side in zip(array.shape, sides, strict=True))
    if code > 4 or is_far or array.dtype.char not in _SUMMED_TYPES or output.dtype.char not in _SUMMED_TYPES:
        raise _Declined
    return BORDERS[_MODES_BY_CODE[code]]


def _along_axis(operation: str, array: Array, weights: Any, axis: int, output: Array, code: int, *rest: Any) -> None:
    # A running sum gains only from lines side by side. SciPy runs it for a window of 1 too, with its roundings.
    if operation == "mean" and (weights == 1 or array.size < _LEAST_RUNNING_LINES * array.shape[axis]):
        raise _Declined
    sides = [1] * array.ndim
    sides[axis] = weights if operation == "mean" else len(weights)
    border = _border_of_sums(array, output, sides, code)
    _kernels.run_along(operation, array, weights, axis, output, border, *rest, _SCIPYS_SUMS, None)


def _correlate(array: Array, weights: Array, output: Array, code: int, cval: float, origins: Any) -> None:
    borders: list[int | None] = [_border_of_sums(array, output, weights.shape, code)] * array.ndim
    anchors = [side // 2 + origin for side, origin in zip(weights.shape, origins, strict=True)]
    call = Filter("correlate", list(weights.shape), anchors, borders, _SCIPYS_SUMS, None, float(cval), converts=True)
    call.weights = weights
    call.run(array, output)


def _binary_erosion(
    input: Any,
    structure: Any,
    iterations: Any,
    mask: Any,
    output: Any,
    border_value: Any,
    origin: Any,
    invert: Any,
    brute_force: Any,
    axes: Any = None,
) -> Array:
    array = np.asarray(input)
    # Its quick iterations take a mask as bytes, and it leaves the samples outside a mask at their own values.
    if array.dtype.char not in "?" + _SUMMED_TYPES or (mask is not None and np.asarray(mask).dtype != bool):
        raise _Declined
    if isinstance(output, np.ndarray) and output.dtype != bool:
        raise _Declined
    if any(extent < side / 4 for extent, side in zip(array.shape, np.shape(structure), strict=False)):
        raise _Declined
    result = np.empty(array.shape, bool) if not isinstance(output, np.ndarray) else output
    operation = _grey.DILATION if invert else _grey.EROSION
    return _binary.morph(operation, array, structure, iterations, mask, result, border_value, origin, axes, False)


def _trial_calls(name: str) -> list[tuple[Any, ...]]:
    """The arguments of some calls of a compiled function. An Ellipsis stands for the output."""
    array = np.sin(np.arange(1.0, 1201.0) ** 2).reshape(30, 40)
    kernel = array[0, :5].copy()
    borders = [(code, 0.25, code % 3 - 1) for code in range(5)]  # with a cval and an origin
    if name == "correlate1d":
        kernels = kernel, kernel + kernel[::-1], kernel - kernel[::-1]
        return [(array, one, axis, ..., *border) for one in kernels for axis in (0, 1) for border in borders]
    if name == "correlate":
        return [(array, array[:3, :4].copy(), ..., code, cval, [0, origin]) for code, cval, origin in borders]
    if name == "uniform_filter1d":
        return [(array, 7 - axis, axis, ..., *border) for axis in (0, 1) for border in borders]
    if name == "min_or_max_filter1d":
        return [(array, 7 - axis, axis, ..., *border, axis) for axis in (0, 1) for border in borders]
    return [(array, np.array([3, 5]))]


def _results_agree(name: str, original: Callable[..., Any], replacement: Callable[..., Any]) -> bool:
    """A SciPy that fuses its products and sums, as on ARM, rounds differently."""

    def result_of(function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
        output = np.zeros_like(arguments[0])
        returned = function(*(output if one is ... else one for one in arguments))
        return bytes((output if returned is None else returned).tobytes())

    return all(result_of(original, call) == result_of(replacement, call) for call in _trial_calls(name))


@dataclass(frozen=True)
class _Hook:
    module: str
    name: str
    replacement: Callable[..., Any]
    least_samples: int  # on fewer, SciPy is done before our call has begun
    is_compiled: bool = False  # so that it has no signature to compare
    is_sum: bool = False

    def original(self) -> Any:
        """SciPy's function, if it takes the arguments that ours does."""
        try:
            function = getattr(importlib.import_module(self.module), self.name)
            if self.is_compiled:
                first = _trial_calls(self.name)[0]
                function(*(np.zeros_like(first[0]) if one is ... else one for one in first))
                return function
            theirs, ours = (list(inspect.signature(one).parameters) for one in (function, self.replacement))
        except (ImportError, AttributeError, RuntimeError, TypeError, ValueError):
            return None
        # Some versions leave `axes` out.
        return function if theirs in (ours, ours[:-1]) else None

    def around(self, original: Callable[..., Any]) -> Callable[..., Any]:
        least, omits_nan = self.least_samples, not self.is_sum and self.name != "_binary_erosion"

        @functools.wraps(original)
        def hooked(*arguments: Any, **keywords: Any) -> Any:
            array = arguments[0] if arguments else None
            is_small = isinstance(array, np.ndarray) and array.size < least
            # NaN is left out whatever the size.
            if is_small and not (omits_nan and array.dtype.kind == "f" and math.isnan(np.vdot(array, array))):  # type: ignore[union-attr,arg-type]
                return original(*arguments, **keywords)
            try:
                return self.replacement(*arguments, **keywords)
            except (_Declined, ArithmeticError, LookupError, RuntimeError, TypeError, ValueError):
                pass  # nothing is written yet, and SciPy answers a bad call in its own words
            return original(*arguments, **keywords)

        return hooked


_ENGINES = "scipy.ndimage._nd_image"
_HOOKS = (
    _Hook("scipy.ndimage._filters", "_rank_filter", _rank_filter, 1500),
    _Hook("scipy.ndimage._filters", "_min_or_max_filter", _min_or_max_filter, 8000),
    _Hook(_ENGINES, "min_or_max_filter1d", _min_or_max_filter1d, 8000, is_compiled=True),
    _Hook("scipy.signal._sigtools", "_medfilt2d", _medfilt2d, 1500, is_compiled=True),
    _Hook(_ENGINES, "correlate1d", functools.partial(_along_axis, "correlate1d"), 30000, True, True),
    _Hook(_ENGINES, "uniform_filter1d", functools.partial(_along_axis, "mean"), 60000, True, True),
    _Hook(_ENGINES, "correlate", _correlate, 6000, True, True),
    _Hook("scipy.ndimage._morphology", "_binary_erosion", _binary_erosion, 4000),
)
_lock = threading.RLock()
_patches: set["ScipyPatch"] = set()
_originals: dict[_Hook, Any] = {}


class ScipyPatch:
    """What `patch_scipy` returns. SciPy is as before once every patch has been undone."""

    def undo(self) -> None:
        """Ends this patch, as leaving its `with` block does."""
        with _lock:
            _patches.discard(self)
            while _originals and not _patches:
                hook, original = _originals.popitem()
                setattr(importlib.import_module(hook.module), hook.name, original)

    def __enter__(self) -> "ScipyPatch":
        return self

    def __exit__(self, *exception: object) -> None:
        self.undo()


def patch_scipy() -> ScipyPatch:
    """Makes SciPy's ranks, correlations, uniform and Gaussian filters and morphology run our code, in all threads.

    Libraries that are built on them speed up unchanged. A call whose result could differ on data without NaN stays
    with SciPy, and so does one on a small array. Ranks leave NaN out of each window, where SciPy's result is undefined.
    Each compiled function is tried first, and left to a SciPy whose results differ, if only by a rounding. If SciPy
    lacks a function or has changed its arguments, it warns, and leaves that one alone.

    >>> import scipy.ndimage
    >>> with patch_scipy():  # or a plain call, which lasts
    ...     scipy.ndimage.median_filter([1, 2, 90, 4, 5], size=3).tolist()
    [1, 2, 4, 5, 5]
    """
    version = importlib.import_module("scipy").__version__
    with _lock:
        found = {hook: hook.original() for hook in _HOOKS if hook not in _originals}
        unknown = [hook.name for hook, original in found.items() if original is None]
        if unknown:
            warnings.warn(
                f"xfilter does not know the internals of SciPy {version}, and leaves {', '.join(unknown)} as they are",
                RuntimeWarning,
                stacklevel=2,
            )
        for hook, original in found.items():
            if original is not None and (not hook.is_compiled or _results_agree(hook.name, original, hook.replacement)):
                setattr(importlib.import_module(hook.module), hook.name, hook.around(original))
                _originals[hook] = original
        patch = ScipyPatch()
        _patches.add(patch)
    return patch
