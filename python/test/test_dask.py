import dask
import dask.array as da
import h5py
import numpy as np
import pytest
import zarr
from dask.distributed import Client
from numpy.testing import assert_allclose, assert_array_equal

import xfilter
from xfilter import ndimage, rolling, signal

rng = np.random.default_rng(0)
IMAGE = rng.normal(0, 50, (37, 41)).astype("f4")
MASK = rng.random(IMAGE.shape) < 0.8
CALLS = [
    lambda a, mode: ndimage.median_filter(a, (6, 9), mode=mode, origin=(2, -3), mask=MASK),
    lambda a, mode: ndimage.minimum_filter(a, 5, mode=(mode, "wrap")),
    lambda a, mode: ndimage.maximum_filter1d(a, 90, mode=mode),
    lambda a, mode: ndimage.uniform_filter(a, 7, "f8", mode, 3),
    lambda a, mode: ndimage.gaussian_filter(a, (2, 0.5), mode=mode),
    lambda a, mode: ndimage.convolve(a, np.ones((4, 3)), mode=mode),
    lambda a, mode: ndimage.white_tophat(a, footprint=np.tri(4), mode=mode),
    lambda a, mode: ndimage.morphological_laplace(a, 3, mode=mode),
    lambda a, mode: ndimage.gaussian_laplace(a, 1, mode=(mode.replace("shrink", "mirror"), "wrap")),
    lambda a, mode: ndimage.sobel(a, mode=mode.replace("shrink", "mirror")),
    lambda a, mode: ndimage.binary_closing(a > 40, iterations=3, mask=MASK),
    lambda a, mode: ndimage.binary_hit_or_miss(a > 0, [[1, 0]]),
    lambda a, mode: signal.medfilt2d(a, 5, mode=mode),
    lambda a, mode: xfilter.std_filter(a, 5, mode=mode, mask=MASK[0], min_count=15),
    lambda a, mode: xfilter.quantile_filter(a, [0.2, 0.7], 4, mode=mode),
    lambda a, mode: xfilter.hampel_filter(a, 3, mode=mode, n_sigmas=1, return_outliers=True)[1],
    lambda a, mode: xfilter.remove_outliers(a, 3, 20, mode=mode),
    lambda a, mode: xfilter.bilateral_filter(a[..., None] * np.ones(3, "f4"), 7, 30, 2, mode=mode, mask=MASK),
    lambda a, mode: xfilter.rolling_ball(a, 6),
    lambda a, mode: rolling.move_median(a, 12, None if mode == "wrap" else 2, 0),
]


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("mode", ["reflect", "wrap", "shrink", "constant"])
def test_chunks_equal_one_piece(call, mode):
    expected, lazy = call(IMAGE, mode), call(da.from_array(IMAGE, (3, 17)), mode)
    assert (lazy.dtype, lazy.shape) == (expected.dtype, expected.shape)
    assert_allclose(lazy.compute(scheduler="sync"), expected, 0, 1e-4, strict=True)


def test_nothing_is_computed_until_asked_and_the_halo_is_the_windows():
    def fail(block):
        raise AssertionError("computed")

    huge = da.zeros((10**5, 10**5), chunks=10**4).map_blocks(fail, meta=np.empty((0, 0)))
    assert ndimage.median_filter(huge, 5).chunks == huge.chunks
    read = []
    source = da.zeros(100, chunks=10).map_blocks(lambda x, block_id: read.append(block_id[0]) or x, meta=np.empty(0))
    ndimage.binary_dilation(source, iterations=4)[50:60].compute(scheduler="sync")
    assert sorted(read) == [4, 5, 6]


def test_refusals():
    lazy = da.from_array(IMAGE, 10)
    with pytest.raises(ValueError, match="no bound"):
        ndimage.binary_erosion(lazy, iterations=0)
    with pytest.raises(RuntimeError, match="mode"):
        ndimage.median_filter(lazy, 3, mode="sideways")
    with pytest.raises(TypeError, match="Dask"):
        ndimage.median_filter(IMAGE, 3, output=lazy)
    with pytest.raises(RuntimeError, match="shape"):
        ndimage.median_filter(lazy, 3, output=zarr.zeros((3, 3)))


@pytest.mark.parametrize("source", [IMAGE, da.from_array(IMAGE, 10)])
def test_stored_outputs_are_written(source):
    for output in zarr.zeros(IMAGE.shape, chunks=(7, 9), dtype="f8"), np.zeros(IMAGE.shape):
        assert ndimage.median_filter(source, 5, output=output) is output
        assert_array_equal(output[...], ndimage.median_filter(IMAGE, 5))


def test_on_a_cluster_of_two_workers(tmp_path):
    lazy, expected = da.from_array(IMAGE, 10), xfilter.mad_filter(IMAGE, 5, mode="wrap")
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None):
        assert_array_equal(xfilter.mad_filter(lazy, 5, mode="wrap").compute(), expected)
        with h5py.File(tmp_path / "out.h5", "w") as file:
            stored = xfilter.mad_filter(lazy, 5, output=file.create_dataset("mad", IMAGE.shape, "f4"), mode="wrap")
            assert_array_equal(stored[...], expected)


@pytest.mark.parametrize("scheduler", ["processes", "distributed"])
def test_a_zarr_array_in_memory_is_refused_where_workers_cannot_reach_it(scheduler, tmp_path):
    lazy = da.from_array(IMAGE, 20)
    if scheduler == "processes":
        context = dask.config.set(scheduler=scheduler, num_workers=2)
    else:
        context = Client(n_workers=1, host="127.0.0.1", dashboard_address=None)
    with context:
        with pytest.raises(ValueError, match="in memory"):
            ndimage.median_filter(lazy, 3, output=zarr.zeros(IMAGE.shape, dtype="f4"))
        stored = zarr.open(str(tmp_path / "out"), mode="w", shape=IMAGE.shape, dtype="f4")
        assert_array_equal(ndimage.median_filter(lazy, 3, output=stored)[...], ndimage.median_filter(IMAGE, 3))


def test_several_results_come_from_one_call_for_each_chunk(monkeypatch):
    calls, native = [], xfilter._native.filter
    monkeypatch.setattr(xfilter._native, "filter", lambda name, *rest: calls.append(name) or native(name, *rest))
    lazy = da.from_array(IMAGE, (37, 21))
    xfilter.quantile_filter(lazy, np.linspace(0, 1, 10), 3).compute(scheduler="sync")
    dask.compute(*xfilter.hampel_filter(lazy, 3, return_outliers=True), scheduler="sync")
    assert calls == ["quantile"] * 2 + ["hampel"] * 2
