"""Exact and fast median, rank, mean, Gaussian and bilateral filters for NumPy arrays.

`xfilter.ndimage` and `xfilter.signal` stand in for SciPy's filters:

>>> from xfilter import ndimage
>>> ndimage.median_filter([1, 2, 90, 4, 5], size=3).tolist()
[1, 2, 4, 5, 5]

`patch_scipy` speeds up libraries that call SciPy themselves.
"""

from . import _native, ndimage, signal
from ._extras import ball, bilateral_filter, disc, median_of_frames, remove_outliers
from ._patch import ScipyPatch, patch_scipy
from ._runtime import get_instruction_set, get_num_threads, set_num_threads

__version__: str = _native.VERSION
__all__ = [
    "ScipyPatch",
    "ball",
    "bilateral_filter",
    "disc",
    "get_instruction_set",
    "get_num_threads",
    "median_of_frames",
    "ndimage",
    "patch_scipy",
    "remove_outliers",
    "set_num_threads",
    "signal",
]
