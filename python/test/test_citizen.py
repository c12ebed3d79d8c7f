"""Memory, threads, processes and documentation."""

import doctest
import importlib
import importlib.metadata
import multiprocessing
import pickle
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import xfilter
from xfilter import ndimage

IMAGE = np.random.default_rng(0).random((600, 700), "f4")
MEDIAN = ndimage.median_filter(IMAGE, 9)
FUNCTIONS = [
    getattr(module, name)
    for module in (xfilter, ndimage, xfilter.signal)
    for name in module.__all__
    if name not in ("ndimage", "signal", "ScipyPatch")
]


@pytest.mark.parametrize("order", "CF")
def test_a_contiguous_array_is_not_copied(order):
    array = np.array(IMAGE, order=order)
    output = np.empty_like(array)
    tracemalloc.start()
    assert ndimage.median_filter(array, 9, output=output) is output
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < array.nbytes / 10
    assert_array_equal(output, MEDIAN)


def test_outputs_that_overlap_the_input():
    for view in (lambda a: a), (lambda a: a[::-1]), (lambda a: a.view(">f4")), (lambda a: a.reshape(700, 600).T):
        array = IMAGE.copy()
        assert_array_equal(ndimage.median_filter(array, 9, output=view(array)), MEDIAN)


def test_memory_maps(tmp_path):
    np.save(tmp_path / "in.npy", IMAGE)
    output = np.lib.format.open_memmap(tmp_path / "out.npy", "w+", ">f4", IMAGE.shape)
    ndimage.median_filter(np.load(tmp_path / "in.npy", "r"), 9, output=output)
    output.flush()
    assert_array_equal(np.load(tmp_path / "out.npy"), MEDIAN)


def test_the_gil_is_released():
    # With this interval, only a call that gives up the GIL lets the other thread run.
    interval, go, ran = sys.getswitchinterval(), threading.Event(), []
    sys.setswitchinterval(1000)
    try:
        other = threading.Thread(target=lambda: go.wait() and ran.append(True))
        other.start()
        output = np.empty_like(IMAGE)
        go.set()
        assert any(ndimage.median_filter(IMAGE, 31, output=output) is output and ran for _ in range(100))
    finally:
        sys.setswitchinterval(interval)


def test_many_threads():
    def work(index):
        xfilter.set_num_threads([None, 1, 3][index % 3])
        return ndimage.median_filter(IMAGE, 9)

    with ThreadPoolExecutor(8) as pool:
        assert all((result == MEDIAN).all() for result in pool.map(work, range(32)))
    xfilter.set_num_threads(None)


@pytest.mark.skipif(sys.platform == "win32", reason="no fork")
def test_fork_while_another_thread_filters():
    stop = threading.Event()

    def keep_filtering():
        while not stop.is_set():
            ndimage.median_filter(IMAGE, 8)

    busy, count = threading.Thread(target=keep_filtering), xfilter.get_num_threads()
    busy.start()
    try:
        for _ in range(5):
            with multiprocessing.get_context("fork").Pool(2) as pool:
                assert_array_equal(pool.apply_async(ndimage.median_filter, (IMAGE, 9)).get(60), MEDIAN)
    finally:
        stop.set()
        busy.join()
    assert xfilter.get_num_threads() == count


@pytest.mark.parametrize("function", FUNCTIONS)
def test_functions_pickle_and_have_examples(function):
    assert pickle.loads(pickle.dumps(function)) is function
    (examples,) = doctest.DocTestFinder().find(function)
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted and not result.failed


def test_only_numpy_is_imported():
    code = "import sys, xfilter; xfilter.signal.medfilt([1, 2, 3]); assert not {'scipy', 'cv2'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
    assert xfilter.__version__ == importlib.metadata.version("xfilter")
