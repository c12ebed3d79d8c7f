"""Puts our filters under SciPy's public functions.

Those look up a few private names at each call, so replacing these also reaches code that has imported them already.
"""

import functools
import importlib
import inspect
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _ranks
from ._arguments import BORDERS, Array, axes_for, output_for, per_axis
from ._engine import CONSTANT, holds

_KNOWN_VERSIONS = range(13, 18)  # of SciPy 1
_MODES_BY_CODE = ("nearest", "wrap", "reflect", "mirror", "constant", "grid-wrap", "grid-constant")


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
    if array.dtype.kind != "f" and array.itemsize == 8 and max(-int(array.min()), int(array.max())) > 2**53:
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
    _ranks.warn_of_both(size, footprint, stacklevel=5)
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
        raise _Declined
    array, output = _agreeing(input, size, footprint, output, mode, cval, axes)
    operation = "minimum" if minimum else "maximum"
    result = _ranks.extreme_filter(operation, array, size, footprint, output, mode, cval, origin, axes, None, 0)
    _ranks.warn_of_both(size, footprint, stacklevel=5)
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


@dataclass(frozen=True)
class _Hook:
    module: str
    name: str
    replacement: Callable[..., Any]
    is_compiled: bool = False  # so that it has no signature to compare

    def original(self, is_known_version: bool) -> Any:
        """SciPy's function, if it is the one that we know."""
        try:
            function = getattr(importlib.import_module(self.module), self.name)
            if self.is_compiled:
                return function if is_known_version else None
            theirs, ours = (list(inspect.signature(one).parameters) for one in (function, self.replacement))
        except (ImportError, AttributeError, TypeError, ValueError):
            return None
        # Some versions leave `axes` out.
        return function if theirs in (ours, ours[:-1]) else None

    def around(self, original: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(original)
        def hooked(*arguments: Any, **keywords: Any) -> Any:
            try:
                return self.replacement(*arguments, **keywords)
            except (_Declined, ArithmeticError, LookupError, RuntimeError, TypeError, ValueError):
                pass  # nothing is written yet, and SciPy answers a bad call in its own words
            return original(*arguments, **keywords)

        return hooked


_HOOKS = (
    _Hook("scipy.ndimage._filters", "_rank_filter", _rank_filter),
    _Hook("scipy.ndimage._filters", "_min_or_max_filter", _min_or_max_filter),
    _Hook("scipy.ndimage._nd_image", "min_or_max_filter1d", _min_or_max_filter1d, is_compiled=True),
    _Hook("scipy.signal._sigtools", "_medfilt2d", _medfilt2d, is_compiled=True),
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
    """Makes SciPy's rank, minimum and maximum filters, `medfilt` and `medfilt2d` run our code, in all threads.

    Libraries that are built on them speed up unchanged. A call whose result could differ on data without NaN stays
    with SciPy. NaN is left out of each window, where SciPy's result is undefined. On a SciPy whose internals are
    unknown, it warns, and replaces only the functions whose signatures it recognises.

    >>> import scipy.ndimage
    >>> with patch_scipy():  # or a plain call, which lasts
    ...     scipy.ndimage.median_filter([1, 2, 90, 4, 5], size=3).tolist()
    [1, 2, 4, 5, 5]
    """
    version = importlib.import_module("scipy").__version__
    is_known = any(version.startswith(f"1.{minor}.") for minor in _KNOWN_VERSIONS)
    with _lock:
        found = {hook: hook.original(is_known) for hook in _HOOKS if hook not in _originals}
        unknown = [hook.name for hook, original in found.items() if original is None]
        if unknown:
            warnings.warn(
                f"xfilter does not know the internals of SciPy {version}, and leaves {', '.join(unknown)} as they are",
                RuntimeWarning,
                stacklevel=2,
            )
        for hook, original in found.items():
            if original is not None:
                setattr(importlib.import_module(hook.module), hook.name, hook.around(original))
                _originals[hook] = original
        patch = ScipyPatch()
        _patches.add(patch)
    return patch
