import inspect
import warnings

import numpy as np
import pytest
import scipy.ndimage
import scipy.signal
from calls import MODES, TYPES, laid_out, outcome, pick, random_array, random_rank_call, random_window

import xfilter
from xfilter import ndimage, signal

IMAGE = np.arange(20.0).reshape(4, 5)


@pytest.mark.parametrize("ours, theirs", [(ndimage, scipy.ndimage), (signal, scipy.signal)])
def test_signatures(ours, theirs):
    for name in ours.__all__:
        mine, other = (inspect.signature(getattr(module, name)).parameters.values() for module in (ours, theirs))
        mine, other = ([(p.name, p.kind, p.default) for p in parameters] for parameters in (mine, other))
        assert mine[: len(other)] == other
        assert all(kind == inspect.Parameter.KEYWORD_ONLY for _, kind, _ in mine[len(other) :])


@pytest.mark.parametrize("seed", range(10))
def test_ranks_bit_for_bit(seed):
    rng = np.random.default_rng(seed)
    for _ in range(400):
        name, array, arguments, keywords = random_rank_call(rng)
        expected = outcome(getattr(scipy.ndimage, name), array, *arguments, **keywords)
        actual = outcome(getattr(ndimage, name), laid_out(rng, array), *arguments, **keywords)
        assert actual == expected, (name, array.dtype, array.shape, arguments, keywords)


@pytest.mark.parametrize("seed", range(4))
def test_averages(seed):
    rng = np.random.default_rng(seed)
    for _ in range(250):
        array = random_array(rng, pick(rng, ["u1", "i1", "u2", "i2", "i4", "u4", "f2", "f4", "f4", "f8", "f8"]))
        keywords, axes = random_window(rng, array.shape, footprints=False)
        name = pick(rng, ["uniform_filter", "gaussian_filter"])
        if name == "gaussian_filter":
            keywords.pop("origin", None)
            keywords["sigma"] = [(side - 1) / 6 for side in keywords.pop("size")]
            keywords.update(pick(rng, [{}, {"truncate": 2.5}, {"radius": 1}]))
        if rng.random() < 0.3:
            keywords["mode"] = [pick(rng, MODES) for _ in range(axes)]
        keywords["cval"] = min(keywords["cval"], 300)
        expected = getattr(scipy.ndimage, name)(array.astype(float), **keywords)
        actual = getattr(ndimage, name)(laid_out(rng, array), output=pick(rng, [None, None, "f8", "i8"]), **keywords)
        scale = max(np.abs(array.astype(float)).max(), 300)
        if actual.dtype.kind == "f":
            tolerance = scale * {2: 1e-3, 4: 1e-5, 8: 1e-12}[actual.itemsize]
        else:
            expected = expected.clip(np.iinfo(actual.dtype).min, np.iinfo(actual.dtype).max)
            tolerance = 0.501 if name == "uniform_filter" else 1
        assert np.abs(actual - expected).max() <= tolerance, (name, array.dtype, array.shape, keywords)


@pytest.mark.parametrize("name", ["uniform_filter", "gaussian_filter"])
def test_complex_averages(name):
    array = IMAGE + 1j * IMAGE[::-1]
    ours, theirs = (getattr(one, name)(array, 2, mode="constant", cval=1 + 2j) for one in (ndimage, scipy.ndimage))
    np.testing.assert_allclose(ours, theirs, 1e-12)


@pytest.mark.filterwarnings("ignore:kernel_size exceeds")
def test_medfilt():
    rng = np.random.default_rng(0)
    for _ in range(300):
        name = pick(rng, signal.__all__)
        array = random_array(rng, pick(rng, TYPES), 2 if name == "medfilt2d" else pick(rng, [1, 2, 3]))
        size = pick(rng, [None, 1, 5, 4, tuple(2 * rng.integers(0, 4, array.ndim) + 1)])
        assert outcome(getattr(signal, name), array, size) == outcome(getattr(scipy.signal, name), array, size)


@pytest.mark.parametrize("name", ["median_filter", "minimum_filter", "uniform_filter"])
@pytest.mark.parametrize(
    "array",
    [3, np.float32(2), [], np.zeros((0, 3), "u1"), [[1, 5], [4, 2]], IMAGE.astype("g"), IMAGE.astype(object)],
    ids=repr,
)
def test_unusual_arrays(name, array):
    assert outcome(getattr(ndimage, name), array, 1 + (np.size(array) != 4)) == outcome(
        getattr(scipy.ndimage, name), array, 1 + (np.size(array) != 4)
    )


@pytest.mark.parametrize("name", ["median_filter", "maximum_filter"])
@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"size": 0},
        {"size": -1},
        {"size": 2.5},
        {"size": (3, 3, 3)},
        {"size": 3, "origin": 2},
        {"size": 3, "origin": (0,)},
        {"size": 3, "mode": "other"},
        {"size": 3, "mode": ["wrap", "mirror"]},
        {"size": 3, "axes": (0, 0)},
        {"size": 3, "axes": (2,)},
        {"size": 3, "axes": 1.5},
        {"size": 3, "axes": ()},
        {"size": 3, "output": np.empty(3)},
        {"size": 3, "output": complex},
        {"size": 3, "output": np.broadcast_to(0.0, (4, 5))},
        {"footprint": np.zeros((3, 3))},
        {"footprint": [1, 0, 1]},
        {"footprint": np.eye(3), "size": 3},
    ],
    ids=str,
)
def test_bad_arguments(name, keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert outcome(getattr(ndimage, name), IMAGE, **keywords) == outcome(
            getattr(scipy.ndimage, name), IMAGE, **keywords
        )


def test_our_own_refusals():
    with pytest.raises(ValueError, match="takes no mask"):
        ndimage.gaussian_filter(IMAGE, 1, order=(0, 1), mask=IMAGE > 0)
    for size in 5000, 2**40:
        with pytest.raises(ValueError, match="cells"):
            ndimage.median_filter(IMAGE, size)
    for keywords in {"even": "middle"}, {"nan_policy": "raise"}, {"mask": [1, 0]}:
        with pytest.raises(ValueError, match=next(iter(keywords))):
            ndimage.median_filter(IMAGE, 3, **keywords)
    with pytest.raises(ValueError, match="NaN"):
        ndimage.uniform_filter([np.nan], output=int)
    with pytest.raises(ValueError, match="count"):
        xfilter.set_num_threads(-1)
