from collections.abc import Sequence
from typing import Any, TypeAlias

from numpy.typing import ArrayLike, NDArray

_Array: TypeAlias = NDArray[Any]

error = ValueError

def medianBlur(src: ArrayLike, ksize: int, dst: _Array | None = None) -> _Array: ...
def blur(
    src: ArrayLike,
    ksize: Sequence[int],
    dst: _Array | None = None,
    anchor: Sequence[int] = (-1, -1),
    borderType: int = ...,
) -> _Array: ...
def boxFilter(
    src: ArrayLike,
    ddepth: int,
    ksize: Sequence[int],
    dst: _Array | None = None,
    anchor: Sequence[int] = (-1, -1),
    normalize: bool = True,
    borderType: int = ...,
) -> _Array: ...
def GaussianBlur(
    src: ArrayLike,
    ksize: Sequence[int] | None,
    sigmaX: float,
    dst: _Array | None = None,
    sigmaY: float = 0,
    borderType: int = ...,
    hint: int = ...,
) -> _Array: ...
def bilateralFilter(
    src: ArrayLike,
    d: int,
    sigmaColor: float,
    sigmaSpace: float,
    dst: _Array | None = None,
    borderType: int = ...,
    flags: int = 0,
    mask: ArrayLike | None = None,
) -> _Array: ...
def erode(
    src: ArrayLike,
    kernel: ArrayLike | None,
    dst: _Array | None = None,
    anchor: Sequence[int] = (-1, -1),
    iterations: int = 1,
    borderType: int = ...,
    borderValue: float | Sequence[float] | None = None,
) -> _Array: ...
def dilate(
    src: ArrayLike,
    kernel: ArrayLike | None,
    dst: _Array | None = None,
    anchor: Sequence[int] = (-1, -1),
    iterations: int = 1,
    borderType: int = ...,
    borderValue: float | Sequence[float] | None = None,
) -> _Array: ...
def morphologyEx(
    src: ArrayLike,
    op: int,
    kernel: ArrayLike | None,
    dst: _Array | None = None,
    anchor: Sequence[int] = (-1, -1),
    iterations: int = 1,
    borderType: int = ...,
    borderValue: float | Sequence[float] | None = None,
) -> _Array: ...
def filter2D(
    src: ArrayLike,
    ddepth: int,
    kernel: ArrayLike,
    dst: _Array | None = None,
    anchor: Sequence[int] = (-1, -1),
    delta: float = 0,
    borderType: int = ...,
) -> _Array: ...
def sepFilter2D(
    src: ArrayLike,
    ddepth: int,
    kernelX: ArrayLike,
    kernelY: ArrayLike,
    dst: _Array | None = None,
    anchor: Sequence[int] = (-1, -1),
    delta: float = 0,
    borderType: int = ...,
) -> _Array: ...
def adaptiveThreshold(
    src: ArrayLike,
    maxValue: float,
    adaptiveMethod: int,
    thresholdType: int,
    blockSize: int,
    C: float,
    dst: _Array | None = None,
) -> _Array: ...
def niBlackThreshold(
    src: ArrayLike,
    maxValue: float,
    type: int,
    blockSize: int,
    k: float,
    dst: _Array | None = None,
    binarizationMethod: int = ...,
    r: float = 128,
) -> _Array: ...
def guidedFilter(
    guide: ArrayLike, src: ArrayLike, radius: int, eps: float, dst: _Array | None = None, dDepth: int = -1
) -> _Array: ...
def jointBilateralFilter(
    joint: ArrayLike,
    src: ArrayLike,
    d: int,
    sigmaColor: float,
    sigmaSpace: float,
    dst: _Array | None = None,
    borderType: int = ...,
    flags: int = 0,
    mask: ArrayLike | None = None,
) -> _Array: ...
def weightedMedianFilter(
    joint: ArrayLike,
    src: ArrayLike,
    r: int,
    dst: _Array | None = None,
    sigma: float = 25.5,
    weightType: int = ...,
    mask: ArrayLike | None = None,
) -> _Array: ...

KEEP_MISSING: int
METHOD_APPROXIMATE: int
BORDER_CONSTANT: int
BORDER_REPLICATE: int
BORDER_REFLECT: int
BORDER_WRAP: int
BORDER_REFLECT_101: int
BORDER_REFLECT101: int
BORDER_DEFAULT: int
BORDER_SHRINK: int
BORDER_ISOLATED: int
CV_8U: int
CV_8S: int
CV_16U: int
CV_16S: int
CV_32S: int
CV_32F: int
CV_64F: int
CV_16F: int
MORPH_ERODE: int
MORPH_DILATE: int
MORPH_OPEN: int
MORPH_CLOSE: int
MORPH_GRADIENT: int
MORPH_TOPHAT: int
MORPH_BLACKHAT: int
MORPH_HITMISS: int
THRESH_BINARY: int
THRESH_BINARY_INV: int
THRESH_TRUNC: int
THRESH_TOZERO: int
THRESH_TOZERO_INV: int
ADAPTIVE_THRESH_MEAN_C: int
ADAPTIVE_THRESH_GAUSSIAN_C: int
BINARIZATION_NIBLACK: int
BINARIZATION_SAUVOLA: int
BINARIZATION_WOLF: int
BINARIZATION_NICK: int
WMF_EXP: int
WMF_IV1: int
WMF_IV2: int
WMF_COS: int
WMF_JAC: int
WMF_OFF: int
ALGO_HINT_DEFAULT: int
ALGO_HINT_ACCURATE: int
ALGO_HINT_APPROX: int
