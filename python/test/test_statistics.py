import warnings

import bottleneck
import numpy as np
import pandas as pd
import pytest
import scipy.ndimage
import scipy.stats
from calls import laid_out, pick, random_array
from numpy.testing import assert_allclose, assert_array_equal

import xfilter
from xfilter import ndimage, rolling

PADDING = {"reflect": "symmetric", "nearest": "edge", "mirror": "reflect", "wrap": "wrap"}
METHODS = ["linear", "lower", "higher", "midpoint", "nearest"]


def windows_of(array, sides, modes):
    """With NaN beyond a shrinking border, and each window along the last axis."""
    for axis, (side, mode) in enumerate(zip(sides, modes, strict=True)):
        widths = [(side // 2, (side - 1) // 2) if one == axis else (0, 0) for one in range(array.ndim)]
        array = (
            np.pad(array, widths, PADDING[mode]) if mode in PADDING else np.pad(array, widths, constant_values=np.nan)
        )
    windows = np.lib.stride_tricks.sliding_window_view(array, sides)
    return windows.reshape(*windows.shape[: array.ndim], -1)


@pytest.mark.parametrize("seed", range(3))
def test_against_numpy(seed):
    rng = np.random.default_rng(seed)
    for _ in range(40):
        array = random_array(rng, pick(rng, ["?", "u1", "i2", "u4", "i8", "f2", "f4", "f8"]), pick(rng, [1, 2, 3]))
        array = array[(slice(12),) * array.ndim]
        sides = [int(side) for side in rng.integers(1, 6, array.ndim)]
        modes = [pick(rng, [*PADDING, "shrink"]) for _ in sides]
        mask = rng.random(array.shape) < 0.8 if rng.random() < 0.5 else None
        windows = windows_of(np.where(True if mask is None else mask, array.astype(float), np.nan), sides, modes)
        counts, least, method = (~np.isnan(windows)).sum(-1), int(rng.integers(1, 4)), pick(rng, METHODS)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            cases = [
                (xfilter.sum_filter, {}, np.nansum(windows, -1)),
                (xfilter.count_filter, {}, counts),
                (xfilter.range_filter, {}, np.nanmax(windows, -1) - np.nanmin(windows, -1)),
                (xfilter.variance_filter, {"ddof": 1}, np.nanvar(windows, -1, ddof=1)),
                (xfilter.std_filter, {}, np.nanstd(windows, -1)),
                (
                    xfilter.quantile_filter,
                    {"q": 0.3, "method": method},
                    np.nanquantile(windows, 0.3, -1, method=method),
                ),
                (
                    xfilter.mad_filter,
                    {"scale": "normal"},
                    scipy.stats.median_abs_deviation(windows, -1, np.median, "normal", "omit"),
                ),
                (xfilter.majority_filter, {}, scipy.stats.mode(windows, -1, "omit").mode),
                (ndimage.uniform_filter, {}, np.nanmean(windows, -1)),
            ]  # fmt: skip
        for function, options, expected in cases:
            actual = function(
                laid_out(rng, array), size=sides, output=float, mode=modes, mask=mask, min_count=least, **options
            )
            slack = 1e-14 * np.nanmax(abs(windows), initial=0)
            context = f"{function.__name__} {array.dtype} {array.shape} {sides} {modes}"
            assert_allclose(actual, np.where(counts < least, np.nan, expected), 1e-6, slack, err_msg=context)


def test_default_types():
    table = {
        xfilter.sum_filter: "lLllefd",
        xfilter.count_filter: "iiiiiii",
        xfilter.range_filter: "?BHLefd",
        xfilter.std_filter: "fffdffd",
        xfilter.mad_filter: "fffdffd",
        xfilter.hampel_filter: "?Bhlefd",
        xfilter.majority_filter: "?Bhlefd",
    }
    for function, types in table.items():
        assert [function(np.ones(4, one), 3).dtype for one in "?Bhlefd"] == [np.dtype(one) for one in types]


def test_sums_of_large_integers_are_exact():
    assert xfilter.sum_filter(np.array([2**62, 1, 2]), 2).tolist() == [2**63 - 1, 2**62 + 1, 3]
    assert xfilter.sum_filter(np.array([2**63, 1], "u8"), 2, mode="constant", cval=2**60 + 1)[0] == 2**63 + 2**60 + 1


def test_hampel_with_holes_and_outliers():
    signal = np.ma.masked_array([1.0, 2.0, 1.5, 90.0, 1.0, 7.0, 2.0], [0, 0, 0, 0, 0, 1, 0])
    cleaned, spikes = xfilter.hampel_filter(signal, 5, return_outliers=True)
    assert cleaned.tolist() == [1.0, 2.0, 1.5, 1.75, 1.0, 2.0, 2.0]
    assert_array_equal(spikes, np.arange(7) == 3, strict=True)
    assert xfilter.hampel_filter([3, 4, 100, 6, 7], 5, output="f4").tolist() == [3, 4, 6, 6, 7]


def test_a_list_of_quantiles_and_paired_axes():
    image = np.random.default_rng(0).random((20, 30))
    both = xfilter.quantile_filter(np.asfortranarray(image), [0.9, 0.2], (5, 3), axes=(1, 0))
    assert_array_equal(both, [xfilter.quantile_filter(image, q, (3, 5)) for q in (0.9, 0.2)])


def test_least_count_of_the_released_filters():
    signal = [1.0, np.nan, 3.0, 4.0, 5.0]
    for result in (
        ndimage.median_filter(signal, 3, min_count=3),
        ndimage.percentile_filter(signal, 40, 3, min_count=3),
        ndimage.rank_filter(signal, 0, 3, min_count=3),
        ndimage.maximum_filter1d(signal, 3, min_count=3),
        ndimage.minimum_filter(signal, footprint=[1, 1, 1, 0], origin=-1, min_count=3),
    ):
        assert np.isnan(result).tolist() == [True, True, True, False, False]


@pytest.mark.parametrize(
    "function, options, words",
    [
        (xfilter.std_filter, {"ddof": -1}, "ddof"),
        (xfilter.sum_filter, {"min_count": 0}, "min_count"),
        (xfilter.quantile_filter, {"q": 1.1}, "q is"),
        (xfilter.quantile_filter, {"q": 0.5, "method": "hazen"}, "method"),
        (xfilter.mad_filter, {"scale": 0}, "scale"),
        (xfilter.hampel_filter, {"n_sigmas": -1}, "n_sigmas"),
    ],
)
def test_bad_arguments_leave_the_output_alone(function, options, words):
    output = np.full(5, 7.0)
    with pytest.raises(ValueError, match=words):
        function(np.ones(5), size=3, output=output, **options)
    assert (output == 7).all()


@pytest.mark.parametrize("name", [name for name in rolling.__all__ if name != "move_quantile"])
def test_against_bottleneck(name):
    rng = np.random.default_rng(0)
    for _ in range(60):
        array = rng.normal(0, 9, pick(rng, [(40000,), (300,), (7, 90), (30, 4, 5)])).astype(pick(rng, "fdil"))
        if array.dtype.kind == "f":
            array[rng.random(array.shape) < pick(rng, [0, 0.001, 0.3])] = np.nan
        axis = int(rng.integers(-array.ndim, array.ndim))
        window = int(rng.integers(1, min(array.shape[axis], 200) + 1))
        arguments = window, pick(rng, [None, 1, (window + 1) // 2]), axis
        actual = getattr(rolling, name)(laid_out(rng, array), *arguments)
        assert actual.dtype == getattr(bottleneck, name)(array, *arguments).dtype
        assert_allclose(actual, getattr(bottleneck, name)(array.astype(float), *arguments), 1e-6, 1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_quantiles_against_pandas(method):
    signal = np.random.default_rng(0).normal(size=500)
    signal[::17] = np.nan
    for window, least in (5, None), (40, 3):
        expected = pd.Series(signal).rolling(window, least).quantile(0.3, method)
        assert_allclose(rolling.move_quantile(signal, window, least, q=0.3, method=method), expected, 1e-13)


def test_rolling_refusals():
    for arguments in (0,), (5,), (2, 0), (2, 3), (2, None, 1):
        with pytest.raises(ValueError, match=" is "):
            rolling.move_sum(np.ones(4), *arguments)
    with pytest.raises(TypeError):
        rolling.move_sum(np.ones(4), 2.0)


OWN_FILTERS = [
    getattr(xfilter, name) for name in xfilter.__all__ if name.endswith("_filter") and "bilateral" not in name
]


@pytest.mark.parametrize("function", [*OWN_FILTERS, xfilter.remove_outliers])
def test_channel_axis(function):
    options = {"quantile_filter": {"q": 0.3}, "remove_outliers": {"threshold": 9}}.get(function.__name__, {})
    rgb = np.random.default_rng(0).integers(0, 256, (9, 11, 3), "u1")
    mask = rgb[..., 0] > 30
    expected = np.stack([function(plane, size=5, mask=mask, **options) for plane in np.moveaxis(rgb, -1, 0)], -1)
    assert_allclose(function(rgb, size=5, mask=mask, channel_axis=-1, **options), expected, 1e-6)
    planes = function(np.moveaxis(rgb, -1, 0), footprint=np.ones((5, 5)), mask=mask, channel_axis=0, **options)
    assert_allclose(np.moveaxis(planes, 0, -1), expected, 1e-6)
    with pytest.raises(ValueError, match="channel_axis=.*axes="):
        function(rgb, size=5, **options)
    assert_array_equal(function(rgb, size=3, axes=(0, 1, 2), **options), function(rgb, size=(3, 3, 3), **options))


def test_channel_axis_of_the_ball_and_the_bilateral():
    rgb = np.random.default_rng(0).integers(0, 256, (9, 11, 3), "u1")
    planes = np.moveaxis(rgb, -1, 0)
    assert_array_equal(
        xfilter.rolling_ball(planes, 4, channel_axis=0), [xfilter.rolling_ball(one, 4) for one in planes]
    )
    expected = np.moveaxis(xfilter.bilateral_filter(rgb, 5, 40, 2), -1, 0)
    assert_array_equal(xfilter.bilateral_filter(planes, 5, 40, 2, channel_axis=0), expected)
