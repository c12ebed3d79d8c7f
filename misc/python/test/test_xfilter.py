"""cv2.xfilter against SciPy and scikit-image."""

import cv2
import numpy as np
import pytest
from scipy import ndimage, signal
from skimage import filters, morphology

xf = cv2.xfilter

DTYPES = [np.uint8, np.int8, np.uint16, np.int16, np.int32, np.float32, np.float64]
BORDERS = {
    "reflect": cv2.BORDER_REFLECT,
    "mirror": cv2.BORDER_REFLECT_101,
    "nearest": cv2.BORDER_REPLICATE,
    "wrap": cv2.BORDER_WRAP,
    "constant": cv2.BORDER_CONSTANT,
}
same = np.testing.assert_array_equal


def picture(dtype=np.uint8, shape=(37, 83)):
    noise = np.random.default_rng(0).random(shape)
    if np.issubdtype(dtype, np.floating):
        return (noise * 200 - 100).astype(dtype)
    limits = np.iinfo(dtype)
    return (limits.min + noise * (int(limits.max) - int(limits.min))).astype(dtype)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("mode", BORDERS)
@pytest.mark.parametrize("size", [(3, 3), (4, 7), (15, 20)])
def test_rank_family_equals_scipy(dtype, mode, size):
    image, ksize = picture(dtype), size[::-1]
    ours = {"borderType": BORDERS[mode], "borderValue": 9}
    theirs = {"size": size, "mode": mode, "cval": 9}
    same(xf.medianFilter(image, ksize, **ours), ndimage.median_filter(image, **theirs))
    same(xf.percentileFilter(image, ksize, 20, **ours), ndimage.percentile_filter(image, 20, **theirs))
    same(xf.rankFilter(image, ksize, rank=-3, **ours), ndimage.rank_filter(image, -3, **theirs))
    same(xf.minFilter(image, ksize, **ours), ndimage.minimum_filter(image, **theirs))
    same(xf.maxFilter(image, ksize, **ours), ndimage.maximum_filter(image, **theirs))


def test_footprint_and_origin_equal_scipy():
    image, footprint = picture(np.float32), (picture(shape=(5, 8)) > 100).astype(np.uint8)
    actual = xf.medianFilter(image, (0, 0), borderType=cv2.BORDER_REFLECT, footprint=footprint, anchor=(4 - 2, 2 + 1))
    same(actual, ndimage.median_filter(image, footprint=footprint, origin=(1, -2)))


def test_medfilt2d():
    image = picture(np.float32)
    same(xf.medianFilter(image, (5, 5), borderType=cv2.BORDER_CONSTANT), signal.medfilt2d(image, 5))


def test_nanmedian():
    image = picture(np.float64)
    image[picture() < 30] = np.nan
    actual = xf.medianFilter(image, (5, 5), borderType=cv2.BORDER_REFLECT, flags=xf.MEDIAN_MEAN)
    same(actual, ndimage.generic_filter(image, np.nanmedian, size=5))


@pytest.mark.parametrize("mode", BORDERS)
def test_mean_and_gaussian_equal_scipy(mode):
    image, border = picture(np.float64), BORDERS[mode]
    mean = xf.meanFilter(image, (7, 4), borderType=border)
    np.testing.assert_allclose(mean, ndimage.uniform_filter(image, (4, 7), mode=mode), atol=1e-11)
    gaussian = xf.gaussianFilter(image, sigmaX=2, sigmaY=1, borderType=border)
    np.testing.assert_allclose(gaussian, ndimage.gaussian_filter(image, (1, 2), mode=mode), atol=1e-10)


def test_scikit_image_filters():
    image, disc = picture(np.float64), xf.getDisc(4)
    same(disc, morphology.disk(4))
    same(xf.medianFilter(image, (0, 0), footprint=disc), filters.median(image, disc))
    reflect = {"footprint": disc, "borderType": cv2.BORDER_REFLECT}
    same(xf.minFilter(image, (0, 0), **reflect), morphology.erosion(image, disc))
    same(xf.maxFilter(image, (0, 0), **reflect), morphology.dilation(image, disc))
    np.testing.assert_allclose(xf.gaussianFilter(image, 3), filters.gaussian(image, 3), atol=1e-10)


def test_scikit_image_rank_filters():
    image, disc = picture(), xf.getDisc(4)
    mask = (picture(shape=image.shape[::-1]).T > 40).astype(np.uint8, order="C")
    ours = {"borderType": xf.BORDER_SHRINK, "footprint": disc, "mask": mask}
    same(xf.medianFilter(image, (0, 0), **ours), filters.rank.median(image, disc, mask=mask))
    same(xf.minFilter(image, (0, 0), **ours), filters.rank.minimum(image, disc, mask=mask))
    same(xf.maxFilter(image, (0, 0), **ours), filters.rank.maximum(image, disc, mask=mask))
    same(xf.percentileFilter(image, (0, 0), 25, **ours), filters.rank.percentile(image, disc, mask=mask, p0=0.25))
    mean = xf.meanFilter(image.astype(np.float64), (0, 0), **ours)
    same(np.floor(mean), filters.rank.mean(image, disc, mask=mask))


@pytest.mark.parametrize(
    "view",
    [lambda a: a[::2, ::3], lambda a: a[::-1], lambda a: a[:, ::-1], lambda a: a.T, lambda a: a[3:20, 5:70]],
    ids=["strided", "upside-down", "mirrored", "transposed", "cropped"],
)
@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_views(view, dtype):
    image = view(picture(dtype))
    same(xf.medianBlur(image, 9), ndimage.median_filter(image, 9, mode="nearest"))
    same(xf.minFilter(image, (5, 5)), ndimage.minimum_filter(image, 5, mode="nearest"))


def test_channels_and_dst():
    image = picture(np.uint16, (20, 30, 5))
    expected = ndimage.median_filter(image, (7, 7, 1), mode="nearest")
    xf.medianBlur(src=image, ksize=7, dst=image)
    same(image, expected)


def test_remaining_functions():
    image = picture()
    same(xf.blur(image, (5, 5)), np.rint(ndimage.uniform_filter(image.astype(float), 5, mode="mirror")))
    same(
        xf.boxFilter(image, cv2.CV_32S, (3, 3), normalize=False),
        cv2.boxFilter(image, cv2.CV_32S, (3, 3), normalize=False),
    )
    np.testing.assert_allclose(
        xf.GaussianBlur(image, (0, 0), 2), cv2.GaussianBlur(image.astype(float), (13, 13), 2), atol=1
    )
    np.testing.assert_allclose(
        xf.bilateralFilter(image, 7, 40, 3), cv2.bilateralFilter(image, 7, 40, 3).astype(float), atol=1
    )
    rows = ndimage.median_filter(image, (1, 5), mode="nearest")
    same(xf.separableMedianFilter(image, (5, 3)), ndimage.median_filter(rows, (3, 1), mode="nearest"))
    floats = picture(np.float64)
    bound, rounded = xf.quantizedMedianFilter(floats, (5, 5), bits=8, flags=xf.METHOD_HUANG)
    assert 0 < np.abs(rounded - xf.medianBlur(floats, 5)).max() <= bound * (1 + 1e-9)


def test_gaussian_takes_opencvs_hint():
    same(xf.GaussianBlur(picture(), (5, 5), 1, hint=2), xf.GaussianBlur(picture(), (5, 5), 1, flags=0))


def test_64_bit_integers_as_a_view():
    image = picture().astype(np.int64) + 2**62
    result = xf.medianFilter(image.view(np.float64), (3, 3), flags=xf.SAMPLES_INT64).view(np.int64)
    same(result - 2**62, xf.medianBlur(picture(), 3))


def test_bilateral_takes_a_mask():
    image = np.full((9, 9), 50, np.uint8)
    image[4, 4] = 60
    same(xf.bilateralFilter(image, 5, 100, 2, mask=(image == 50).astype(np.uint8)), 50)


def test_errors_and_docstrings():
    with pytest.raises(cv2.error, match="percentile is 101"):
        xf.percentileFilter(picture(), (3, 3), 101)
    assert "@param percentile from 0 to 100" in xf.percentileFilter.__doc__


@pytest.mark.skipif(int(cv2.__version__.split(".")[0]) < 5, reason="new in OpenCV 5")
def test_opencv_5_arrays():
    # The bindings cast 64-bit integers to 32 bits before any module sees them.
    with pytest.raises(cv2.error, match="src has depth CV_Bool"):
        xf.medianBlur(np.ones((4, 4), bool), 3)
    wide = picture().astype(np.uint32) << 24
    same(xf.medianBlur(wide, 3), ndimage.median_filter(wide, 3, mode="nearest"))
    line, image = picture(np.float32, (200,)), picture()
    same(xf.medianFilter(line, (9, 1)), ndimage.median_filter(line, 9, mode="nearest"))
    same(xf.minFilter(image, (3, 3), mask=image > 50), xf.minFilter(image, (3, 3), mask=(image > 50).astype(np.uint8)))


# cv2 hands over a short last axis as channels, and a long one as an axis.
@pytest.mark.parametrize(
    "shape, size",
    [
        ((9, 14, 20), (3, 4, 5)),
        ((3, 5, 600), (7, 1, 3)),
        ((1, 9, 3), (3, 3, 2)),
        ((4, 5, 6, 7), (3, 2, 3, 3)),
        ((3, 4, 2, 5, 6), (2, 1, 3, 3, 2)),
    ],
)
@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.float32])
@pytest.mark.parametrize("mode", BORDERS)
def test_nd_functions_equal_scipy(shape, size, dtype, mode):
    array, ours, theirs = picture(dtype, shape), {"borderType": BORDERS[mode]}, {"size": size, "mode": mode}
    same(xf.medianFilterND(array, size, **ours), ndimage.median_filter(array, **theirs))
    same(xf.percentileFilterND(array, size, 20, **ours), ndimage.percentile_filter(array, 20, **theirs))
    same(xf.rankFilterND(array, size, -3, **ours), ndimage.rank_filter(array, -3, **theirs))
    same(xf.minFilterND(array, size, **ours), ndimage.minimum_filter(array, **theirs))
    same(xf.maxFilterND(array, size, **ours), ndimage.maximum_filter(array, **theirs))
    mean = ndimage.uniform_filter(array.astype(float), **theirs)
    assert np.abs(xf.meanFilterND(array, size, **ours) - mean).max() <= (1e-4 if dtype == np.float32 else 0.501)


@pytest.mark.parametrize("width", [14, 129, 513])
def test_volumes_in_place_in_parts_and_with_footprints(width):
    volume, ball, options = picture(np.float32, (12, 13, width)), xf.getBall(2), {"mode": "nearest"}
    same(xf.medianFilterND(volume, [], footprint=ball), ndimage.median_filter(volume, footprint=ball, **options))
    np.testing.assert_allclose(
        xf.gaussianFilterND(volume, [1, 0, 2]), ndimage.gaussian_filter(volume, [1, 0, 2], **options), atol=1e-3
    )
    same(xf.GaussianBlurND(volume, [], [1, 0, 2]), xf.gaussianFilterND(volume, [1, 0, 2]))
    same(xf.medianOfFrames(list(volume[:11])), np.median(volume[:11], 0))
    same(xf.medianOfFrames([volume[:4], volume[4:8], volume[8:]]), np.median(volume.reshape(3, 4, 13, width), 0))
    same(xf.maxFilterND(volume, [1, 1, 1], mask=np.ones(volume.shape, np.uint8)), volume)
    same(xf.medianFilterND(volume[2:9, 1:8], [3, 3, 3]), ndimage.median_filter(volume[2:9, 1:8], 3, **options))
    median = ndimage.median_filter(volume, 3, **options)
    same(xf.removeOutliersND(volume, [3, 3, 3], 50), np.where(abs(volume - median) > 50, median, volume))
    xf.medianFilterND(volume, [3, 3, 3], dst=volume)
    same(volume, median)


@pytest.mark.parametrize("shape", [(20, 30), (5, 6, 7), (4, 5, 600)])
def test_functions_that_take_a_window(shape):
    array, count = picture(np.float32, shape), len(shape)
    window = cv2.xfilter_FilterWindow.box([3] * count)
    window.borderTypes = [cv2.BORDER_REFLECT] * count

    def close(actual, function):
        np.testing.assert_allclose(actual, ndimage.generic_filter(array, function, 3), rtol=1e-5, atol=1e-3)

    close(xf.statisticFilter(array, xf.STAT_RANGE, window), np.ptp)
    close(xf.varianceFilter(array, window), np.var)
    close(xf.meanStdDevFilter(array, window)[1], np.std)
    close(xf.madFilter(array, window), lambda x: np.median(abs(x - np.median(x))))
    close(xf.quantileFilter(array, [0.1, 0.7], window)[1], lambda x: np.quantile(x, 0.7))
    close(xf.correlate(array, np.ones([3] * count), window), np.sum)
    close(xf.correlateSeparable(array, [np.ones(3)] * count, window), np.sum)
    clean, spikes = xf.hampelFilter(array, window, nSigmas=1)
    same(clean, np.where(spikes, ndimage.median_filter(array, 3), array))
    same(xf.morphologyFilter(array, cv2.MORPH_OPEN, window), ndimage.grey_opening(array, 3))
    window.borderTypes = [cv2.BORDER_CONSTANT]
    eroded = xf.binaryMorphologyFilter(np.uint8(array > -90), cv2.MORPH_ERODE, window)
    same(eroded > 0, ndimage.binary_erosion(array > -90, np.ones([3] * count)))


def test_the_drop_ins_equal_their_namesakes():
    image, element = picture(shape=(37, 83, 3)), cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (5, 4))
    same(xf.erode(image, element, iterations=2), cv2.erode(image, element, iterations=2))
    same(xf.dilate(image, None), cv2.dilate(image, None))
    same(xf.morphologyEx(image, cv2.MORPH_TOPHAT, element), cv2.morphologyEx(image, cv2.MORPH_TOPHAT, element))
    row = np.float32([1, -2, 3])
    same(xf.filter2D(image, cv2.CV_16S, np.outer(row, row)), cv2.filter2D(image, cv2.CV_16S, np.outer(row, row)))
    same(xf.sepFilter2D(image, cv2.CV_16S, row, row, delta=7), cv2.sepFilter2D(image, cv2.CV_16S, row, row, delta=7))


def test_the_thresholds_find_a_dark_line():
    page = np.full((20, 30), 200, np.uint8)
    page[9] = 20
    paper = np.where(page == 200, 255, 0)
    same(xf.adaptiveThreshold(page, 255, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY, 7, 5), paper)
    same(xf.niBlackThreshold(page, 255, cv2.THRESH_BINARY, 7, 0.2, binarizationMethod=xf.BINARIZATION_SAUVOLA), paper)


def test_the_filters_with_a_guide_keep_its_edge():
    guide = np.zeros((20, 30, 3), np.uint8)
    guide[:, 13:] = 200
    depth = np.where(guide[..., 0], 3000, 1000).astype(np.uint16)
    holed = np.where(np.eye(20, 30, dtype=bool), np.uint16(0), depth)
    same(xf.guidedFilter(guide, depth, 3, 0.01), depth)
    same(xf.jointBilateralFilter(guide, holed, 7, 10, 3, mask=np.uint8(holed > 0)), depth)
    same(xf.weightedMedianFilter(guide, holed, 3, mask=np.uint8(holed > 0)), depth)


def test_masked_frames_do_not_vote():
    frames = [np.full((4, 5), value, np.uint16) for value in (0, 0, 900)]
    same(xf.medianOfFrames(frames, masks=[np.uint8(frame > 0) for frame in frames]), frames[2])
