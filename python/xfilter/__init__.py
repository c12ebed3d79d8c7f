"""Exact and fast window filters for NumPy and Dask arrays: ranks, statistics, kernels and morphology.

`xfilter.ndimage` and `xfilter.signal` stand in for SciPy's filters:

>>> from xfilter import ndimage
>>> ndimage.median_filter([1, 2, 90, 4, 5], size=3).tolist()
[1, 2, 4, 5, 5]

`patch_scipy` speeds up libraries that call SciPy themselves, and `xfilter.cv` stands in for cv2's filters.
"""

from . import _native, cv, ndimage, rolling, signal
from ._extras import ball, bilateral_filter, disc, median_of_frames, remove_outliers
from ._grey import rolling_ball
from ._patch import ScipyPatch, patch_scipy
from ._runtime import get_instruction_set, get_num_threads, set_num_threads
from ._statistics import (
    count_filter,
    hampel_filter,
    mad_filter,
    majority_filter,
    quantile_filter,
    range_filter,
    std_filter,
    sum_filter,
    variance_filter,
)

__version__: str = _native.VERSION
__all__ = [
    "ScipyPatch",
    "ball",
    "bilateral_filter",
    "count_filter",
    "cv",
    "disc",
    "get_instruction_set",
    "get_num_threads",
    "hampel_filter",
    "mad_filter",
    "majority_filter",
    "median_of_frames",
    "ndimage",
    "patch_scipy",
    "quantile_filter",
    "range_filter",
    "remove_outliers",
    "rolling",
    "rolling_ball",
    "set_num_threads",
    "signal",
    "std_filter",
    "sum_filter",
    "variance_filter",
]
