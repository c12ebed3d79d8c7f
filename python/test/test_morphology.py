import numpy as np
import pytest
import scipy.ndimage
import skimage.restoration
from calls import TYPES, laid_out, outcome, pick, random_array, random_window
from numpy.testing import assert_array_equal
from scipy_suite import patch_for_any_size

import xfilter
from xfilter import ndimage

GREY = ["grey_erosion", "grey_dilation", "grey_opening", "grey_closing", "white_tophat", "black_tophat"]
GREY += ["morphological_gradient", "morphological_laplace"]


def random_grey_call(rng):
    array = random_array(rng, pick(rng, TYPES[1:]))
    keywords, _ = random_window(rng, array.shape)
    keywords["cval"] = abs(keywords["cval"]) if array.dtype == np.uint64 else keywords["cval"]
    if rng.random() < 0.4:
        array = array >> 30 if array.dtype.kind != "f" and array.itemsize == 8 else array
        sides = keywords.pop("size", None) or keywords["footprint"].shape
        keywords["structure"] = rng.normal(0, 5, sides) * (rng.random(sides) < 0.7)
        keywords["cval"] = pick(rng, [0, 1, 100])
        if array.dtype == np.uint64:  # SciPy rounds a sum that has wrapped to double
            array += np.uint64(100)
            keywords["cval"] = 100
    if rng.random() < 0.15 and array.ndim > 1:
        keywords["output"] = "f8"
    return pick(rng, GREY), array, keywords


def random_binary_call(rng):
    array = random_array(rng, "?")
    array = pick(rng, [array, array | np.flip(array), array & (rng.random(array.shape) < 0.05), array * 3.5])
    sides = [int(rng.integers(1, min(2 * extent, [0, 9, 6, 4, 3, 3][array.ndim]) + 1)) for extent in array.shape]
    anchor = [int(rng.integers(side)) for side in sides]
    structure = rng.random(sides) < pick(rng, [0.6, 1])
    origin = [place - side // 2 for place, side in zip(anchor, sides, strict=True)]
    if rng.random() < 0.15:
        return "binary_hit_or_miss", array, {"structure1": structure, "origin1": origin}
    keywords = {"iterations": int(rng.integers(0, 5)), "border_value": int(rng.integers(2)), "brute_force": True}
    structure[tuple(anchor)] |= keywords["iterations"] == 0
    if rng.random() < 0.7:
        keywords |= {"structure": structure, "origin": origin}
    if rng.random() < 0.3:
        keywords["mask"] = rng.random(array.shape) < 0.7
    return "binary_" + pick(rng, ["erosion", "dilation", "opening", "closing"]), array, keywords


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("draw", [random_grey_call, random_binary_call])
@pytest.mark.parametrize("seed", range(3))
def test_scipys_results(draw, seed):
    rng = np.random.default_rng(seed)
    for _ in range(400):
        name, array, keywords = draw(rng)
        expected = outcome(getattr(scipy.ndimage, name), array, **keywords)
        context = name, array.dtype, array.shape, keywords
        assert outcome(getattr(ndimage, name), laid_out(rng, array), **keywords) == expected, context
        with patch_for_any_size():
            assert outcome(getattr(scipy.ndimage, name), array, **keywords) == expected, context


def test_holes_are_filled_under_the_patch():
    blobs = scipy.ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(300, 400)), 3) > 0
    expected = scipy.ndimage.binary_fill_holes(blobs)
    with xfilter.patch_scipy():
        assert_array_equal(scipy.ndimage.binary_fill_holes(blobs), expected, strict=True)


def test_missing_samples():
    rng = np.random.default_rng(1)
    image = rng.integers(0, 200, (30, 40), "u1")
    present = rng.random(image.shape) < 0.3
    for options in {"size": 3}, {"structure": -np.eye(3)}:
        opened = ndimage.grey_opening(np.where(present, image + 9.0, np.nan), mode="shrink", **options)
        assert (opened[present] <= image[present] + 9).all()
        masked = ndimage.grey_opening(image + 9, mode="shrink", mask=present, **options)
        assert_array_equal(masked[~np.isnan(opened)], opened[~np.isnan(opened)])


@pytest.mark.parametrize("dtype", ["u1", "u2", "i2", "i8", "f2", "f4", "f8"])
@pytest.mark.parametrize("shape, radius", [((60, 70), 12), ((50, 9), 7.5), ((200,), 30), ((9, 10, 11), 3)])
def test_rolling_ball(dtype, shape, radius):
    image = np.random.default_rng(2).uniform(0 if dtype[0] == "u" else -120, 120, shape).astype(dtype)
    expected = skimage.restoration.rolling_ball(image, radius=radius)
    assert_array_equal(xfilter.rolling_ball(image, radius), expected, strict=True)
