import numpy as np
import pytest
import scipy.ndimage
from astropy.convolution import convolve as astropy_convolve
from calls import MODES, TYPES, laid_out, outcome, pick, random_array
from numpy.testing import assert_allclose
from scipy_suite import patch_for_any_size

from xfilter import ndimage

KNOWN_MODES = MODES[:6]  # SciPy's sums do not know the others


def random_kernel(rng, shape):
    kernel = rng.normal(0, 1, shape) * (rng.random(shape) < 0.9)
    return pick(
        rng, [kernel, kernel + np.flip(kernel), kernel - np.flip(kernel), abs(kernel) / (abs(kernel).sum() + 1)]
    )


def random_call(rng):
    array = random_array(rng, pick(rng, [*TYPES[1:], "f4", "f8", "f8"]))
    if array.dtype.kind == "f" and rng.random() < 0.2:
        array.flat[rng.integers(array.size)] = pick(rng, [np.nan, np.inf])
    array = array >> 8 * (array.itemsize - 2) if array.dtype.kind != "f" and array.itemsize > 2 else array
    keywords = {"mode": pick(rng, KNOWN_MODES), "cval": pick(rng, [0, 0.1, -300])}
    if rng.random() < 0.3:
        keywords["output"] = pick(rng, ["f4", "f8", "i2", "u1", "i8"])
    axis, sigma = int(rng.integers(-array.ndim, array.ndim)), float(rng.uniform(0.3, 2))
    kind = rng.integers(6)
    if kind == 0:
        side = int(rng.integers(1, min(3 * array.shape[axis], 30) + 1))
        keywords["origin"] = int(rng.integers(side)) - side // 2
        return pick(rng, ["correlate1d", "convolve1d"]), array, [random_kernel(rng, side), axis], keywords
    if kind == 1:
        sides = [int(rng.integers(1, min(2 * extent, [0, 20, 8, 4, 3, 2][array.ndim]) + 1)) for extent in array.shape]
        keywords["origin"] = [int(rng.integers(side)) - side // 2 for side in sides]
        return pick(rng, ["correlate", "convolve"]), array, [random_kernel(rng, sides)], keywords
    if kind == 2:
        orders = [int(order) for order in rng.integers(0, 4, array.ndim)]
        orders[axis] += 1
        return "gaussian_filter", array, [sigma, orders], keywords
    if kind == 3:
        return pick(rng, ["gaussian_laplace", "gaussian_gradient_magnitude"]), array, [sigma], keywords
    return (pick(rng, ["sobel", "prewitt"]), array, [axis], keywords) if kind == 4 else ("laplace", array, [], keywords)


def comparable(function, *arguments, **keywords):
    """Which NaN a sum of two gives depends on the order of its operands, which a compiler may swap."""

    def call():
        with np.errstate(all="ignore"):
            result = function(*arguments, **keywords)
        return np.where(np.isnan(result), np.nan, result) if result.dtype.kind == "f" else result

    return outcome(call)


@pytest.mark.parametrize("seed", range(4))
def test_scipys_bits(seed):
    rng = np.random.default_rng(seed)
    for _ in range(400):
        name, array, arguments, keywords = random_call(rng)
        expected = comparable(getattr(scipy.ndimage, name), array, *arguments, **keywords)
        actual = comparable(getattr(ndimage, name), laid_out(rng, array), *arguments, **keywords)
        assert actual == expected, (name, array.dtype, array.shape, arguments, keywords)


def test_the_patch_keeps_every_bit():
    rng = np.random.default_rng(5)
    calls = [random_call(rng) for _ in range(400)]
    for _, array, _, keywords in calls[:200]:
        plain = {"mode": keywords["mode"], "cval": keywords["cval"]}
        calls += [("uniform_filter", array, [int(rng.integers(1, 9))], plain), ("gaussian_filter", array, [1.3], plain)]
    large = rng.random((300, 5, 200))
    calls += [(name, one, [5], {}) for name in ("uniform_filter", "gaussian_filter") for one in (large, large.ravel())]
    expected = [comparable(getattr(scipy.ndimage, name), array, *more, **named) for name, array, more, named in calls]
    with patch_for_any_size():
        for (name, array, more, named), wanted in zip(calls, expected, strict=True):
            actual = comparable(getattr(scipy.ndimage, name), laid_out(rng, array), *more, **named)
            assert actual == wanted, (name, array.dtype, array.shape, more, named)


def test_missing_samples_as_in_astropy():
    rng = np.random.default_rng(6)
    image, kernel = rng.random((30, 40)), rng.random((5, 3))
    present = rng.random(image.shape) > 0.2
    holed = np.where(present, image, np.nan)
    expected = astropy_convolve(holed, kernel, "extend", normalize_kernel=False)
    assert_allclose(ndimage.convolve(holed, kernel, mode="nearest", nan_policy="omit"), expected, 1e-13)
    assert_allclose(ndimage.convolve(image, kernel, mode="nearest", mask=present), expected, 1e-13)
    expected = astropy_convolve(holed[0], kernel[:, 0], "extend", normalize_kernel=False)
    assert_allclose(ndimage.convolve1d(holed[0], kernel[:, 0], mode="nearest", nan_policy="omit"), expected, 1e-13)


def test_bad_kernels():
    ones = np.ones((4, 4))
    with pytest.raises(ValueError, match="sum of the weights is 0"):
        ndimage.correlate1d(ones, [1, -1], nan_policy="omit")
    with pytest.raises(ValueError, match="no mask"):
        ndimage.gaussian_filter(ones, 1, 1, mask=ones > 0)
    for kernel in [], [[]], [[[1]]]:
        for function in ndimage.correlate1d, ndimage.correlate:
            with pytest.raises(RuntimeError, match="weights"):
                function(ones, kernel)


def test_filters_along_one_axis_follow_our_rules():
    image = np.random.default_rng(7).integers(0, 256, (20, 30), "u1")
    assert np.array_equal(ndimage.uniform_filter1d(image, 4, 0), ndimage.uniform_filter(image, (4, 1)))
    assert np.array_equal(ndimage.gaussian_filter1d(image, 2), ndimage.gaussian_filter(image, (0, 2)))


@pytest.mark.parametrize("name", ["sobel", "prewitt", "laplace"])
@pytest.mark.parametrize("shape", [(30, 40), (6, 7, 8)])
def test_derivatives_of_booleans_are_scipys(name, shape):
    array = np.random.default_rng(0).random(shape) < 0.5
    ours, theirs = getattr(ndimage, name)(array), getattr(scipy.ndimage, name)(array)
    assert ours.tobytes() == theirs.tobytes()
