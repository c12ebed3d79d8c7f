"""64-bit integers that no double holds, against Python's exact arithmetic."""

import statistics
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import xfilter
from xfilter import ndimage, rolling

TIMES = 1700000000000000001 + 10 * np.arange(40)


def with_gaps(dtype, kind):
    times = TIMES.astype(dtype)
    if kind == "one zero":
        times[30] = 0
    elif kind == "mostly zeros":
        times[:25] = np.arange(25) * 3
    elif kind == "both ends":
        times[:12] += np.iinfo(dtype).max - times[11]
        times[28:] = np.iinfo(dtype).min + np.arange(12, dtype=dtype) * 7
    return times


def each_window(array, side, take):
    padded = [int(sample) for sample in np.pad(array, (side // 2, (side - 1) // 2), "symmetric")]
    return [take([Fraction(sample) for sample in padded[i : i + side]]) for i in range(len(array))]


def mad(window):
    return statistics.median(abs(sample - statistics.median(window)) for sample in window)


ALL_KINDS = pytest.mark.parametrize("kind", ["plain", "one zero", "mostly zeros", "both ends"])
BOTH_SIGNS = pytest.mark.parametrize("dtype", ["i8", "u8"])


@ALL_KINDS
@BOTH_SIGNS
@pytest.mark.parametrize("output", ["f8", "i8", "u8", "i4"])
def test_sums_are_exact_or_saturate(kind, dtype, output):
    times = with_gaps(dtype, kind)
    for side in 2, 6, 13:
        sums = each_window(times, side, sum)
        if output != "f8":
            sums = [min(max(one, np.iinfo(output).min), np.iinfo(output).max) for one in sums]
        expected = [float(one) if output == "f8" else int(one) for one in sums]
        assert xfilter.sum_filter(times, side, output=output).tolist() == expected


def test_a_trailing_sum_does_not_turn_negative():
    assert rolling.move_sum(np.full(8, 17 * 10**17), 6)[5:].tolist() == [1.02e19] * 3


@ALL_KINDS
@BOTH_SIGNS
@pytest.mark.parametrize("side", [4, 5])
def test_spreads_belong_to_their_own_windows(kind, dtype, side):
    times = with_gaps(dtype, kind)
    assert_allclose(xfilter.mad_filter(times, side), np.array(each_window(times, side, mad), float), 1e-12)
    variances = np.array(each_window(times, side, statistics.pvariance), float)
    assert_allclose(xfilter.variance_filter(times, side), variances, 1e-6)


@ALL_KINDS
@BOTH_SIGNS
def test_hampel_and_quantiles_write_the_windows_own_samples(kind, dtype):
    times = with_gaps(dtype, kind)

    def hampel(window):
        median = statistics.median(window)
        return median if abs(window[2] - median) > 3 * 1.482602218505602 * mad(window) else window[2]

    assert xfilter.hampel_filter(times, 5).tolist() == each_window(times, 5, hampel)
    assert xfilter.quantile_filter(times, 0.25, 5, output=dtype).tolist() == each_window(
        times, 5, lambda w: sorted(w)[1]
    )


@pytest.mark.parametrize("kind", ["plain", "one zero", "mostly zeros"])
@pytest.mark.parametrize("output", ["i8", "u8"])
def test_means_away_from_a_gap_keep_their_last_digits(kind, output):
    times = with_gaps("i8", kind)
    is_near = np.array(each_window(times, 3, lambda window: max(window) - min(window) < 100))
    expected = np.array(each_window(times, 3, lambda window: round(sum(window) / 3)), output)
    assert_array_equal(ndimage.uniform_filter(times, 3, output)[is_near], expected[is_near])


def test_a_border_of_nan_is_missing_and_changes_no_sample():
    assert_array_equal(xfilter.hampel_filter(TIMES, 5, mode="constant", cval=np.nan), TIMES)
    for function in xfilter.majority_filter, ndimage.uniform_filter:
        assert_array_equal(function(TIMES, 3, mode="constant", cval=np.nan), function(TIMES, 3, mode="shrink"))


@pytest.mark.parametrize("function", [xfilter.hampel_filter, xfilter.majority_filter, ndimage.uniform_filter])
def test_a_border_that_needs_doubles_is_refused(function):
    with pytest.raises(ValueError, match="above 2"):
        function(TIMES, 3, mode="constant", cval=0.5)
