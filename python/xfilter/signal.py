"""Stands in for the median filters of `scipy.signal`. The keyword-only arguments are those of `xfilter.ndimage`.

Any other name of `scipy.signal` is SciPy's own.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _ranks
from ._arguments import Array, Even, Integers, NanPolicy, flags_for, is_sequence, warn, warn_of_masked_array
from ._lazy import windowed
from ._scipy_names import from_scipy

__all__ = ["medfilt", "medfilt2d"]


def __getattr__(name: str) -> Any:
    return from_scipy("signal", name)


@windowed
def medfilt(
    volume: ArrayLike,
    kernel_size: Integers | None = None,
    *,
    mode: str = "constant",
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    even: Even = "upper",
) -> Array:
    """Takes the median of each window of odd sides, 3 by default, with zeros around the array.

    >>> medfilt([2, 6, 5, 4, 0, 3]).tolist()
    [2, 5, 5, 4, 3, 0]
    """
    warn_of_masked_array(volume, mask)
    array = np.atleast_1d(np.asarray(volume))
    if array.dtype.kind not in "iu" and array.dtype.char not in "fd":
        raise ValueError(f"dtype={array.dtype} is not supported by medfilt")
    sides = _odd_sides(kernel_size, array.ndim)
    if mode == "constant" and any(side > extent for side, extent in zip(sides, array.shape, strict=False)):
        warn("kernel_size exceeds volume extent: the volume will be zero-padded.")
    return _ranks.rank_filter(
        "median", 0, array, sides, None, None, mode, 0, 0, None, mask, flags_for(nan_policy, even)
    )


@windowed
def medfilt2d(
    input: ArrayLike,
    kernel_size: Integers | None = 3,
    *,
    mode: str = "constant",
    mask: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    even: Even = "upper",
) -> Array:
    """`medfilt` of an image.

    >>> medfilt2d([[1.0, 2.0, 3.0], [4.0, 50.0, 6.0], [7.0, 8.0, 9.0]]).tolist()
    [[0.0, 2.0, 0.0], [2.0, 6.0, 3.0], [0.0, 6.0, 0.0]]
    """
    warn_of_masked_array(input, mask)
    array = np.asarray(input)
    if array.dtype.char not in "Bfd":  # for these, SciPy too takes any number of axes, and warns as medfilt does
        return medfilt(array, kernel_size, mode=mode, mask=mask, nan_policy=nan_policy, even=even)
    if array.ndim != 2:
        raise ValueError(f"input has {array.ndim} dimensions; it must have 2")
    sides = _odd_sides(kernel_size, 2)
    return _ranks.rank_filter(
        "median", 0, array, sides, None, None, mode, 0, 0, None, mask, flags_for(nan_policy, even)
    )


def _odd_sides(kernel_size: Integers | None, dimensions: int) -> list[int]:
    given: Any = 3 if kernel_size is None else kernel_size
    sides: list[int] = np.asarray(given).tolist() if is_sequence(given) else [given] * dimensions
    if len(sides) < dimensions:
        raise IndexError(f"kernel_size has {len(sides)} entries; it must have {dimensions}")
    if any(side % 2 != 1 for side in sides):
        raise ValueError("Each element of kernel_size should be odd.")
    return sides
