"""How each of the other libraries does a call, on one thread. None stands for a call that it cannot do."""

import ctypes
import functools
import importlib.metadata
import os
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import bottleneck
import cv2
import diplib
import numpy as np
import SimpleITK
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage
from skimage.filters import rank
from timing import Call

warnings.filterwarnings("ignore", "Bad rank filter performance")
diplib.SetNumberOfThreads(1)
SimpleITK.ProcessObject.SetGlobalDefaultNumberOfThreads(1)


class Case(NamedTuple):
    filter: str  # median or mean
    depth: str
    window: Any
    holes: bool = False  # NaN in floats, and otherwise a mask

    def is_plain_square(self) -> bool:
        return bool(self.window.ndim == 2 and self.window.all() and not self.holes)


def by_opencv(case: Case, array: Any, mask: Any) -> Call | None:
    side, out = case.window.shape[0], np.empty_like(array)
    if case.filter == "mean" and case.holes:

        def normalised() -> Any:
            present = array == array
            return cv2.blur(np.where(present, array, 0), (side, side)) / cv2.blur(present.astype("f4"), (side, side))

        return normalised
    if case.filter == "mean":
        return lambda: cv2.blur(array, (side, side), out)
    return (
        (lambda: cv2.medianBlur(array, side, out))
        if case.is_plain_square() and (side <= 5 or case.depth == "8U")
        else None
    )


def by_scipy(case: Case, array: Any, mask: Any) -> Call | None:
    if case.holes:
        return None
    if case.filter == "mean":
        return lambda: ndimage.uniform_filter(array, case.window.shape, "f4")
    return lambda: ndimage.median_filter(array, footprint=case.window)


def by_scikit_image(case: Case, array: Any, mask: Any) -> Call | None:
    # It walks a histogram of all 16-bit levels for each output, which takes minutes in a volume.
    if array.dtype.kind == "f" or (array.ndim == 3 and case.depth != "8U"):
        return None
    return lambda: getattr(rank, case.filter)(array, case.window, mask=mask)


def by_diplib(case: Case, array: Any, mask: Any) -> Call | None:
    if case.holes:
        return None
    image, function = diplib.Image(array, None), diplib.MedianFilter if case.filter == "median" else diplib.Uniform
    is_box = case.window.all()
    kernel = (
        diplib.Kernel(list(case.window.shape[::-1]), "rectangular")
        if is_box
        else diplib.Kernel(diplib.Image(case.window, None))
    )
    return lambda: np.asarray(function(image, kernel, ["zero order"]))


def by_simple_itk(case: Case, array: Any, mask: Any) -> Call | None:
    if array.ndim != 3:
        return None
    image, radii = SimpleITK.GetImageFromArray(array), [side // 2 for side in case.window.shape[::-1]]
    return lambda: SimpleITK.GetArrayFromImage(SimpleITK.Median(image, radii))


def by_bottleneck(case: Case, array: Any, mask: Any) -> Call | None:
    side = case.window.shape[0]
    if case.filter == "median" and case.window.size == side:  # along the first axis; its window trails
        floats = array.astype(np.promote_types(array.dtype, "f4"))
        return lambda: bottleneck.move_median(floats, side, axis=0)[side // 2 :]
    if case.filter == "median" and case.holes and mask is None:
        windows = sliding_window_view(np.pad(array, side // 2, "edge"), case.window.shape)
        return lambda: bottleneck.nanmedian(windows.reshape(*array.shape, -1), axis=2)
    return None


class IppSize(ctypes.Structure):
    _fields_ = [("width", ctypes.c_int), ("height", ctypes.c_int)]


def link_ipp(folder: Path) -> None:
    """IPP loads its code for the CPU by a name with a minor version, which the files in its wheel lack."""
    for library in Path(sys.prefix, "lib").glob("libipp*.so.*"):
        for minor in ["", *(f".{digit}" for digit in range(10))]:
            if not (link := folder / (library.name + minor)).exists():
                link.symlink_to(library)


@functools.cache
def _ipp() -> ctypes.CDLL:
    for name in ("core", "vm", "s", "i"):
        library = ctypes.CDLL(str(next(Path(sys.prefix, "lib").glob(f"libipp{name}.so*"))), ctypes.RTLD_GLOBAL)
        if name == "core" and os.environ.get("OPENCV_IPP") == "avx2":
            features, first_of_avx512 = ctypes.c_uint64(), 0x100000
            library.ippGetCpuFeatures(ctypes.byref(features), None)
            library.ippSetCpuFeatures(ctypes.c_uint64(features.value % first_of_avx512))
    return library


def by_ipp(case: Case, array: Any, mask: Any) -> Call | None:
    if not case.is_plain_square():
        return None
    suffix, data_type = {"8U": ("8u", 1), "16U": ("16u", 5), "32F": ("32f", 13)}[case.depth]
    name = "ippiFilterMedianBorder" if case.filter == "median" else "ippiFilterBoxBorder"
    size, window, length = IppSize(*array.shape[::-1]), IppSize(*case.window.shape), ctypes.c_int()
    if _ipp()[name + "GetBufferSize"](size, window, data_type, 1, ctypes.byref(length)) != 0:
        return None
    scratch, out, replicate = np.empty(length.value + 64, np.uint8), np.empty_like(array), 1
    border_value = ctypes.c_float(0) if case.filter == "median" and suffix == "32f" else None
    function = _ipp()[f"{name}_{suffix}_C1R"]
    arguments = [
        array.ctypes,
        array.strides[0],
        out.ctypes,
        out.strides[0],
        size,
        window,
        replicate,
        border_value,
        scratch.ctypes,
    ]
    return lambda: out if function(*arguments) == 0 else None


LIBRARIES: dict[str, Callable[[Case, Any, Any], Call | None]] = {
    "OpenCV": by_opencv,
    "Intel IPP": by_ipp,
    "DIPlib": by_diplib,
    "scikit-image": by_scikit_image,
    "SciPy": by_scipy,
    "SimpleITK": by_simple_itk,
    "Bottleneck": by_bottleneck,
}


def versions() -> str:
    packages = {"OpenCV": "opencv-contrib-python-headless", "Intel IPP": "ipp-devel"}
    return ", ".join(f"{name} {importlib.metadata.version(packages.get(name, name))}" for name in LIBRARIES)
