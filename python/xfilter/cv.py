"""Stands in for the window filters of `cv2` and `cv2.ximgproc`, with their arguments. It does not need `cv2`.

>>> import numpy as np
>>> from xfilter import cv
>>> cv.medianBlur(np.array([[1, 2, 90, 4, 5]], np.float32), 3).tolist()
[[1.0, 2.0, 4.0, 5.0, 5.0]]

A third axis is the channels. A bad argument raises `cv.error`, which is `ValueError`.
"""

from ._native import KEEP_MISSING as KEEP_MISSING
from ._native import METHOD_APPROXIMATE as METHOD_APPROXIMATE
from ._native import drop_ins as _drop_ins

error = ValueError

medianBlur = _drop_ins.medianBlur
blur = _drop_ins.blur
boxFilter = _drop_ins.boxFilter
GaussianBlur = _drop_ins.GaussianBlur
bilateralFilter = _drop_ins.bilateralFilter
erode = _drop_ins.erode
dilate = _drop_ins.dilate
morphologyEx = _drop_ins.morphologyEx
filter2D = _drop_ins.filter2D
sepFilter2D = _drop_ins.sepFilter2D
adaptiveThreshold = _drop_ins.adaptiveThreshold
niBlackThreshold = _drop_ins.niBlackThreshold
guidedFilter = _drop_ins.guidedFilter
jointBilateralFilter = _drop_ins.jointBilateralFilter
weightedMedianFilter = _drop_ins.weightedMedianFilter

BORDER_CONSTANT = 0
BORDER_REPLICATE = 1
BORDER_REFLECT = 2
BORDER_WRAP = 3
BORDER_REFLECT_101 = 4
BORDER_REFLECT101 = 4
BORDER_DEFAULT = 4
BORDER_SHRINK = 8
BORDER_ISOLATED = 16

CV_8U = 0
CV_8S = 1
CV_16U = 2
CV_16S = 3
CV_32S = 4
CV_32F = 5
CV_64F = 6
CV_16F = 7

MORPH_ERODE = 0
MORPH_DILATE = 1
MORPH_OPEN = 2
MORPH_CLOSE = 3
MORPH_GRADIENT = 4
MORPH_TOPHAT = 5
MORPH_BLACKHAT = 6
MORPH_HITMISS = 7

THRESH_BINARY = 0
THRESH_BINARY_INV = 1
THRESH_TRUNC = 2
THRESH_TOZERO = 3
THRESH_TOZERO_INV = 4

ADAPTIVE_THRESH_MEAN_C = 0
ADAPTIVE_THRESH_GAUSSIAN_C = 1

BINARIZATION_NIBLACK = 0
BINARIZATION_SAUVOLA = 1
BINARIZATION_WOLF = 2
BINARIZATION_NICK = 3

WMF_EXP = 1
WMF_IV1 = 2
WMF_IV2 = 4
WMF_COS = 8
WMF_JAC = 16
WMF_OFF = 32

ALGO_HINT_DEFAULT = 0
ALGO_HINT_ACCURATE = 1
ALGO_HINT_APPROX = 2
