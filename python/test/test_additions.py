"""What SciPy lacks or gets wrong, against brute force."""

import numpy as np
import pytest
from calls import laid_out, pick, random_array
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal

import xfilter
from xfilter import ndimage

PADDINGS = {"nearest": "edge", "reflect": "symmetric", "mirror": "reflect", "wrap": "wrap"}
pytestmark = pytest.mark.filterwarnings("ignore:All-NaN", "ignore:Mean of empty")


def windows(array, sides, mode, cval=np.nan):
    """Each sample's window, along a last axis."""
    widths = [(side // 2, (side - 1) // 2) for side in sides]
    padded = np.pad(array, widths, PADDINGS[mode]) if mode in PADDINGS else np.pad(array, widths, constant_values=cval)
    return sliding_window_view(padded, sides).reshape(*array.shape, -1)


def test_missing_samples():
    rng = np.random.default_rng(0)
    filters = [
        (ndimage.median_filter, {"even": "mean"}, np.nanmedian, {}),
        (ndimage.median_filter, {"even": "lower"}, np.nanpercentile, {"q": 50, "method": "lower"}),
        (ndimage.median_filter, {}, np.nanpercentile, {"q": 50, "method": "higher"}),
        (ndimage.minimum_filter, {}, np.nanmin, {}),
        (ndimage.percentile_filter, {"percentile": 100}, np.nanmax, {}),
        (ndimage.uniform_filter, {}, np.nanmean, {}),
    ]
    for _ in range(120):
        array = random_array(rng, "f8", pick(rng, [1, 2, 3]))
        array[rng.random(array.shape) < 0.1] = np.nan
        mask = pick(rng, [None, rng.random(array.shape) < 0.8, rng.random(array.shape[-1]) < 0.8])
        sides, mode = rng.integers(1, 5, array.ndim), pick(rng, [*PADDINGS, "shrink"])
        function, keywords, reference, own = pick(rng, filters)
        policy = pick(rng, ["omit", "propagate"])
        present = True if mask is None else mask
        expected = reference(windows(np.where(present, array, np.nan), sides, mode), axis=-1, **own)
        if policy == "propagate":
            expected[windows(np.isnan(array) & present, sides, mode, False).any(-1)] = np.nan
        actual = function(laid_out(rng, array), size=sides, mode=mode, mask=mask, nan_policy=policy, **keywords)
        assert_allclose(actual, expected, atol=1e-10)


@pytest.mark.parametrize("dtype", ["i8", "u8"])
@pytest.mark.parametrize("mode", ["reflect", "constant"])
def test_64_bit_integers_are_exact(dtype, mode):
    top = np.iinfo(dtype).max
    array = np.random.default_rng(0).integers(top - 50, top, (9, 11), dtype, endpoint=True)
    array[::3, ::4] = np.iinfo(dtype).min
    ordered = np.sort(windows(array, (3, 3), mode, array.dtype.type(top - 21)))
    for rank in range(9):
        assert_array_equal(ndimage.rank_filter(array, rank, 3, mode=mode, cval=top - 21), ordered[..., rank])


def test_float16():
    array = random_array(np.random.default_rng(0), "f2", 2)
    assert_array_equal(ndimage.median_filter(array, 3), np.sort(windows(array, (3, 3), "reflect"))[..., 4], strict=True)


def test_gaps_in_a_signals_footprint():
    array = np.random.default_rng(0).random(50)
    assert_array_equal(
        ndimage.median_filter(array, footprint=[1, 0, 1, 0, 1]), np.median(windows(array, [5], "reflect")[:, ::2], -1)
    )


@pytest.mark.parametrize("mode", PADDINGS)
def test_windows_far_beyond_the_array(mode):
    array = np.random.default_rng(0).random((2, 3))
    assert_array_equal(ndimage.median_filter(array, (21, 31), mode=mode), np.median(windows(array, (21, 31), mode), -1))
    assert_array_equal(ndimage.maximum_filter(array, 10000, mode=mode), np.full((2, 3), array.max()))


def test_remove_outliers():
    array = np.random.default_rng(0).normal(0, 1, (7, 20, 30)).astype("f4")
    array[3, 4, 5] = np.nan
    median = ndimage.median_filter(array, footprint=xfilter.ball(1), mode="nearest")
    for kinds, wrong in ("bright", array - median > 1), ("dark", median - array > 1), ("both", abs(array - median) > 1):
        for keep in False, True:
            actual = xfilter.remove_outliers(
                array, threshold=1, kinds=kinds, footprint=xfilter.ball(1), keep_missing=keep
            )
            assert_array_equal(actual, np.where(wrong | (np.isnan(array) & (not keep)), median, array))


def test_median_of_frames():
    frames = np.random.default_rng(0).random((6, 20, 30, 3))
    frames[frames < 0.2] = np.nan
    for given in frames, list(frames), iter(frames.astype(">f8")):
        assert_allclose(xfilter.median_of_frames(given, even="mean"), np.nanmedian(frames, 0))
    assert xfilter.median_of_frames(np.array([2**64 - 1, 2**64 - 2, 0], "u8")) == 2**64 - 2
    for bad in [], [frames[0], frames[1, 1:]], [frames[0], frames[1].astype("f4")]:
        with pytest.raises(ValueError, match="frames"):
            xfilter.median_of_frames(bad)


def test_bilateral():
    rng = np.random.default_rng(0)
    array, mask = rng.random((20, 30), "f4"), rng.random((20, 30)) < 0.9
    around = windows(np.where(mask, array, np.nan), (5, 5), "mirror")
    y, x = np.mgrid[-2:3, -2:3].reshape(2, -1)
    weights = np.exp(-((around - array[..., None]) ** 2) / (2 * 0.3**2) - (x * x + y * y) / 8) * xfilter.disc(2).ravel()
    expected = np.nansum(weights * around, -1) / np.nansum(weights, -1)
    assert_allclose(xfilter.bilateral_filter(array, 5, 0.3, 2, mask=mask)[mask], expected[mask], atol=1e-4)
    with pytest.raises(TypeError, match="float64"):
        xfilter.bilateral_filter(array.astype(float), 5, 1, 1)


@pytest.mark.parametrize("dtype", ["u1", "f4", "f8"])
def test_rolling_ball_takes_the_arguments_of_scikit_image(dtype):
    restoration = pytest.importorskip("skimage.restoration")
    image = np.random.default_rng(5).uniform(50, 200, (12, 30, 3)).astype(dtype)
    for keywords in ({"radius": 7}, {"kernel": restoration.ellipsoid_kernel((30, 6, 1), 20)}):
        np.testing.assert_allclose(
            xfilter.rolling_ball(image, **keywords), restoration.rolling_ball(image, **keywords), rtol=1e-6
        )
    if dtype != "u1":
        image[3, 4, 0] = np.nan
        expected = restoration.rolling_ball(image, radius=2, nansafe=True)
        np.testing.assert_allclose(xfilter.rolling_ball(image, 2, nansafe=True), expected, rtol=1e-6)
    with pytest.raises(ValueError, match="kernel"):
        xfilter.rolling_ball(image, kernel=np.ones((3, 3)))


def test_a_least_threshold_and_a_least_count():
    assert xfilter.hampel_filter([5, 5, 6, 5, 5, 9, 5, 5], 3, min_threshold=1).tolist() == [5, 5, 6, 5, 5, 5, 5, 5]
    frames = np.ma.masked_equal(np.array([[0, 7, 0], [4, 8, 0], [0, 9, 0]], np.uint16), 0)
    assert xfilter.median_of_frames(frames).tolist() == [4, 8, 0]
    assert xfilter.median_of_frames(frames, min_count=2).tolist() == [0, 8, 0]
