"""Masked and complex arrays, outputs that are finer than the input, and the names in errors."""

import warnings

import numpy as np
import pytest
import scipy.ndimage
from numpy.testing import assert_allclose, assert_array_equal

import xfilter
from xfilter import ndimage, signal


@pytest.mark.parametrize("hole", [complex(np.nan, 0), complex(0, np.nan)])
@pytest.mark.parametrize("dtype", "FD")
def test_a_complex_sample_is_missing_as_a_whole(hole, dtype):
    samples = np.array([1 + 1j, 1 + 1j, hole, 1 + 1j, 1 + 1j], dtype)
    assert_array_equal(ndimage.uniform_filter(samples, 3), 1 + 1j)
    assert_array_equal(ndimage.gaussian_filter(samples, 1, mode="constant", cval=hole), 1 + 1j)
    assert samples[2].real == 0 or samples[2].imag == 0


def test_median_of_masked_frames():
    frames = np.ma.array([1.0, 2, 3, 4, 5], mask=[1, 1, 1, 0, 0])
    assert xfilter.median_of_frames(frames, even="mean") == 4.5
    assert xfilter.median_of_frames(frames.astype("i2"), even="mean", output=float) == 4.5


@pytest.mark.parametrize("dtype", ["?", "u1", "i2", "i4", "i8", "u8", "f2", "f4", ">f8"])
def test_masked_frames_of_every_type(dtype):
    rng = np.random.default_rng(0)
    values = rng.integers(0, 2 if dtype == "?" else 100, (6, 5, 7)).astype(dtype)
    if dtype == "u8":
        values += np.uint64(2**63)
    frames = np.ma.array(values, mask=rng.random(values.shape) < 0.4)
    frames.mask[:, 0, 0] = True
    expected = values[0].copy()
    for place in np.ndindex(5, 7):
        left = sorted(frames[:, place[0], place[1]].compressed())
        expected[place] = left[len(left) // 2] if left else np.nan if values.dtype.kind == "f" else values[0][place]
    assert_array_equal(xfilter.median_of_frames(frames), expected)
    assert_array_equal(xfilter.median_of_frames(list(frames)), expected)


def test_only_unmasked_nan_propagates_across_frames():
    frames = np.ma.array([[np.nan, np.nan], [1, 1], [1, 1]], mask=[[1, 0], [0, 0], [0, 0]])
    assert_array_equal(xfilter.median_of_frames(frames, nan_policy="propagate"), [1, np.nan])


def test_our_own_functions_leave_masked_samples_out():
    image = np.ma.masked_equal(np.uint8([[50, 50, 60, 60, 50, 50]] * 3), 60)
    assert_array_equal(xfilter.remove_outliers(image, 3, np.inf), 50)
    assert_array_equal(xfilter.bilateral_filter(image, 3, 100, 1), 50)
    assert_array_equal(xfilter.bilateral_filter(np.ma.dstack([image, image.filled(7)]), 3, 100, 1), 50)


@pytest.mark.parametrize("name", [name for name in ndimage.__all__ if "_filter" in name] + signal.__all__)
def test_scipys_functions_warn_of_a_masked_array(name):
    function = getattr(ndimage if name in ndimage.__all__ else signal, name)
    arguments = (1, 3) if name in ("rank_filter", "percentile_filter") else (3,)
    image = np.ma.masked_greater(np.random.default_rng(0).random((9, 9)), 0.8)
    with pytest.warns(UserWarning, match="mask=") as caught:
        assert_array_equal(function(image, *arguments), function(image.data, *arguments))
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert function(image, *arguments, mask=~image.mask).max(initial=0, where=~image.mask) <= 0.8
        function(np.ma.array(image.data), *arguments)


@pytest.mark.parametrize("dtype", ["u1", "i2", "i8", "f2"])
@pytest.mark.parametrize("output", ["f4", "f8"])
def test_the_mean_of_two_middles_is_rounded_into_the_output(dtype, output):
    low = 1024 if dtype == "f2" else 14
    pair = np.array([low, low + 1], dtype)
    options = {"even": "mean", "output": output}
    assert ndimage.median_filter(pair, 2, **options)[1] == low + 0.5
    assert ndimage.median_filter(pair, 3, mode="shrink", **options)[1] == low + 0.5
    assert xfilter.median_of_frames(pair, **options) == low + 0.5
    assert xfilter.remove_outliers(pair, 2, 0, **options)[1] == low + 0.5


@pytest.mark.parametrize("mode", ["reflect", "nearest", "wrap", "constant"])
def test_a_gaussian_far_wider_than_the_array(mode):
    assert_array_equal(ndimage.gaussian_filter(np.ones(2000), 9000, mode=mode, cval=1), 1)
    samples = np.random.default_rng(0).random(300)
    assert_allclose(
        ndimage.gaussian_filter(samples, 9000, mode=mode),
        scipy.ndimage.gaussian_filter(samples, 9000, mode=mode),
        1e-11,
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda image: ndimage.gaussian_filter(image, 1e9), "sigma is 1000000000.0"),
        (lambda image: ndimage.gaussian_filter(image, 1, radius=10**8), "radius is"),
        (lambda image: ndimage.median_filter(image, 5000), "the window is"),
        (lambda image: ndimage.uniform_filter(image, 5000), "the window is"),
        (lambda image: xfilter.bilateral_filter(image, 0, 1, 1000), "sigma_space is"),
        (lambda image: xfilter.bilateral_filter(image, 3, np.nan, 1), "sigma_color is"),
    ],
)
def test_errors_name_the_callers_arguments(call, words):
    with pytest.raises(ValueError, match=words):
        call(np.ones((5, 5), "f4"))


@pytest.mark.parametrize("channels", [2, 4, 7])
@pytest.mark.parametrize("size", [(3, 5, 1), (3, 5, 2)])
@pytest.mark.parametrize("function", [ndimage.median_filter, ndimage.uniform_filter, xfilter.sum_filter])
def test_channels_may_share_a_mask(function, size, channels):
    rng = np.random.default_rng(0)
    image, mask = rng.integers(0, 256, (30, 70, channels), "u1"), rng.random((30, 70, 1)) > 0.2
    expected = function(image, size, mask=np.repeat(mask, channels, -1))
    assert_array_equal(function(image, size, mask=mask), expected)
