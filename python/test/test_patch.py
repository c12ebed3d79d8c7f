import importlib
import warnings

import numpy as np
import pytest
import scipy.ndimage
import scipy.signal
import skimage.filters
from calls import outcome, random_rank_call
from numpy.testing import assert_array_equal
from scipy.ndimage import _filters, grey_erosion, maximum_filter1d, median_filter
from scipy_suite import ENGINES, forbidden, patch_for_any_size

import xfilter
from xfilter import _patch

IMAGE = np.random.default_rng(0).integers(0, 60000, (40, 50), "u2")
CALLS = [
    lambda: median_filter(IMAGE, 5),
    lambda: median_filter(IMAGE[0], 5),
    lambda: maximum_filter1d(IMAGE, 5),
    lambda: grey_erosion(IMAGE, footprint=xfilter.disc(2)),
    lambda: scipy.ndimage.binary_propagation(IMAGE < 99, mask=IMAGE < 40000),
    lambda: scipy.ndimage.correlate(IMAGE, np.eye(3) / 3),
    lambda: skimage.filters.gaussian(IMAGE, 2),
    lambda: scipy.signal.medfilt(IMAGE),
    lambda: scipy.signal.medfilt2d(IMAGE.astype("f4"), 5),
    lambda: skimage.filters.median(IMAGE, xfilter.disc(7)),
]


def internals():
    return [_filters._rank_filter, _filters._min_or_max_filter] + [
        getattr(importlib.import_module(module), name) for module, name in ENGINES
    ]


@pytest.mark.parametrize("call", CALLS)
def test_functions_imported_earlier_run_our_code(call, monkeypatch):
    expected = call()
    for module, name in ENGINES:
        monkeypatch.setattr(importlib.import_module(module), name, forbidden)
    # These would run the engines.
    monkeypatch.setattr(_patch, "_results_agree", lambda *arguments: True)
    monkeypatch.setattr(_patch._Hook, "original", lambda hook: getattr(importlib.import_module(hook.module), hook.name))
    with patch_for_any_size():
        assert_array_equal(call(), expected, strict=True)


def test_small_arrays_stay_with_scipy_unless_they_hold_nan(monkeypatch):
    with xfilter.patch_scipy():
        assert median_filter(np.array([1, np.nan, 5, np.nan]), 3).tolist() == [1, 5, 5, 5]
        monkeypatch.setattr(xfilter._native, "filter", forbidden)
        assert median_filter(np.array([1.0, 9, 5]), 3).tolist() == [1, 5, 5]


def test_sums_are_left_to_a_scipy_that_rounds_differently(monkeypatch):
    engines = scipy.ndimage._nd_image
    exact = engines.correlate

    def fused(array, weights, output, *rest):
        exact(array, weights, output, *rest)
        output *= 1 + 2e-16

    monkeypatch.setattr(engines, "correlate", fused)
    with xfilter.patch_scipy():
        assert engines.correlate is fused
        assert hasattr(engines.correlate1d, "__wrapped__")


def test_no_result_changes():
    rng = np.random.default_rng(0)
    calls = [random_rank_call(rng) for _ in range(1500)] + [
        ("median_filter", IMAGE.astype("i8") + 2**60, [3], {}),
        ("median_filter", IMAGE[0], [], {"footprint": [1, 0, 1, 0, 1]}),
        ("median_filter", IMAGE.astype("f4"), [3], {"mode": "constant", "cval": np.nan}),
        ("median_filter", IMAGE.astype("f2"), [3], {}),
        ("median_filter", IMAGE, [3], {"mode": "shrink"}),
        ("grey_dilation", IMAGE, [], {"structure": np.eye(3)}),
    ]
    for name, array, arguments, keywords in calls:
        function = getattr(scipy.ndimage, name)
        expected = outcome(function, array, *arguments, **keywords)
        with patch_for_any_size():
            assert outcome(function, array, *arguments, **keywords) == expected, (
                name,
                array.shape,
                arguments,
                keywords,
            )
    with xfilter.patch_scipy():
        assert median_filter(IMAGE.T, 3).flags.c_contiguous


def test_patches_nest_and_end():
    before = internals()
    lasting = xfilter.patch_scipy()
    with pytest.raises(KeyError), xfilter.patch_scipy():
        raise KeyError
    assert internals() != before
    lasting.undo()
    lasting.undo()
    assert internals() == before


def test_unknown_internals_are_left_alone(monkeypatch):
    def changed(input, rank, window):
        raise NotImplementedError

    monkeypatch.setattr(_filters, "_rank_filter", changed)
    with pytest.warns(RuntimeWarning, match="_rank_filter"), xfilter.patch_scipy():
        assert _filters._rank_filter is changed


def test_a_new_version_is_patched_without_a_warning(monkeypatch):
    monkeypatch.setattr(scipy, "__version__", "9.0.0")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with xfilter.patch_scipy():
            for hook in _patch._HOOKS:
                assert hasattr(getattr(importlib.import_module(hook.module), hook.name), "__wrapped__"), hook.name


def test_a_compiled_function_with_other_arguments_is_left_alone(monkeypatch):
    def changed(array, weights):
        raise NotImplementedError

    monkeypatch.setattr(scipy.ndimage._nd_image, "correlate1d", changed)
    with pytest.warns(RuntimeWarning, match="correlate1d"), xfilter.patch_scipy():
        assert scipy.ndimage._nd_image.correlate1d is changed


@pytest.mark.parametrize("dtype", ["f8", "f4", "i4"])
def test_a_mean_of_one_sample_keeps_scipys_roundings(dtype):
    array = (np.random.default_rng(0).normal(size=(40, 50)) * 10.0 ** np.linspace(-8, 8, 50)).astype(dtype)
    expected = scipy.ndimage.uniform_filter1d(array, 1)
    with patch_for_any_size():
        assert_array_equal(scipy.ndimage.uniform_filter1d(array, 1), expected)
