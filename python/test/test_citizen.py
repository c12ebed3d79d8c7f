"""Memory, threads, processes and documentation."""

import doctest
import importlib
import importlib.metadata
import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.ndimage
import scipy.signal
import threadpoolctl
from numpy.testing import assert_array_equal

import xfilter
from xfilter import ndimage

IMAGE = np.random.default_rng(0).random((600, 700), "f4")
MEDIAN = ndimage.median_filter(IMAGE, 9)
FUNCTIONS = [
    getattr(module, name)
    for module in (xfilter, ndimage, xfilter.signal, xfilter.rolling)
    for name in module.__all__
    if name not in ("cv", "ndimage", "rolling", "signal", "ScipyPatch")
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


def test_cropped_views_are_not_copied():
    parent, output = np.pad(IMAGE, 3, constant_values=9), np.zeros((700, 800), "f4")
    tracemalloc.start()
    ndimage.median_filter(parent[3:-3, 3:-3], 9, output=output[50:650, :700])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < IMAGE.nbytes / 10
    assert_array_equal(output, np.pad(MEDIAN, [(50, 50), (0, 100)]))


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


def run_python(code, **environment):
    environment = {**os.environ, **environment}
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120, env=environment)
    assert result.returncode == 0, result.stderr
    return result.stdout.split()


@pytest.mark.skipif(sys.platform == "win32", reason="no fork")
@pytest.mark.parametrize("filters", [False, True])
def test_threads_that_fork_at_once(filters):
    # The other hook gives up the GIL between ours and the fork, as logging's does when its lock is taken.
    run_python(f"""
import os, threading, time
os.register_at_fork(before=lambda: time.sleep(0.001))
import numpy, xfilter
image = numpy.ones((300, 300), "f4")
def work():
    for _ in range(10):
        if {filters}:
            xfilter.set_num_threads(2)
            xfilter.ndimage.median_filter(image, 21)
        if (child := os.fork()) == 0:
            os._exit(int({filters} and xfilter.ndimage.median_filter(image, 21).min() != 1))
        statuses.append(os.waitpid(child, 0)[1])
statuses, threads = [], [threading.Thread(target=work) for _ in range(7)]
[thread.start() for thread in threads]
work()
[thread.join() for thread in threads]
assert statuses == [0] * 80
""")


@pytest.mark.skipif(sys.platform == "win32", reason="no timer signal")
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    "call",
    [
        "ndimage.median_filter(image, 101, output=output)",
        "ndimage.median_filter(image, footprint=rng.random((201, 201)) > 0.5, output=output)",
        "ndimage.median_filter(image.reshape(30, 30, 100, 100), 5, output=output.reshape(30, 30, 100, 100))",
        "ndimage.uniform_filter(image.reshape(30, 30, 100, 100), 15, output=output.reshape(30, 30, 100, 100))",
        "ndimage.minimum_filter(image, footprint=rng.random((201, 201)) > 0.5, output=output)",
        "ndimage.gaussian_filter(image, 600, output=output)",
        "output[...] = xfilter.bilateral_filter(image, 1001, 0.5, 300)",
    ],
)
def test_ctrl_c_ends_a_call(call, threads):
    # The output stays unfinished, so the exception did not wait for the end.
    run_python(f"""
import signal, numpy, xfilter
from xfilter import ndimage
xfilter.set_num_threads({threads})
rng = numpy.random.default_rng(0)
image = rng.random((3000, 3000), "f4")
output = numpy.full_like(image, -1)
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.05)
try:
    {call}
except KeyboardInterrupt:
    assert (output == -1).any()
else:
    raise SystemExit("it was not interrupted")
assert ndimage.median_filter(numpy.ones((500, 500)), 9).min() == 1
""")


@pytest.mark.skipif(sys.platform == "win32", reason="no timer signal")
def test_a_signal_handler_may_filter_and_fork_during_a_call():
    run_python("""
import os, signal, numpy, xfilter
image = numpy.random.default_rng(0).random((2000, 2000), "f4")
seen, output = [], numpy.full_like(image, -1)
def handle(*_):
    seen.append(((output == -1).any(), xfilter.ndimage.median_filter([1, 9, 2], 3)[1]))
    if (child := os.fork()) == 0:
        os._exit(0)
    os.waitpid(child, 0)
signal.signal(signal.SIGALRM, handle)
signal.setitimer(signal.ITIMER_REAL, 0.02)
xfilter.ndimage.median_filter(image, 301, output=output)
assert seen == [(True, 2)] and output[1000, 1000] == numpy.median(image[850:1151, 850:1151])
""")


@pytest.mark.parametrize("setting", ["OMP_NUM_THREADS=1", "OMP_NUM_THREADS=1,4", "OPENCV_FOR_THREADS_NUM=1"])
def test_the_environment_limits_the_threads(setting):
    code = "import xfilter\nfor n in 2, None, 1: print(xfilter.get_num_threads()); xfilter.set_num_threads(n)"
    assert run_python(code, **dict([setting.split("=")])) == ["1", "2", "1"]


def test_threadpoolctl():
    xfilter.set_num_threads(2)
    with threadpoolctl.threadpool_limits(1):
        assert xfilter.get_num_threads() == 1
    assert xfilter.get_num_threads() == 2
    xfilter.set_num_threads(None)


def test_other_names_are_scipys():
    from xfilter.ndimage import label

    assert label is scipy.ndimage.label and xfilter.signal.butter is scipy.signal.butter
    assert ndimage.median_filter is not scipy.ndimage.median_filter and not hasattr(ndimage, "no_such_filter")
    code = "import sys; sys.modules['scipy'] = None; import xfilter\ntry: xfilter.ndimage.label\n"
    assert "SciPy," in run_python(code + "except AttributeError as error: print(error)")


@pytest.mark.parametrize(("name", "holder"), [("nanobind", "Wenzel Jakob"), ("robin_map", "Goetghebuer-Planchon")])
def test_the_licences_of_what_is_linked(name, holder):
    assert holder in importlib.metadata.distribution("xfilter").read_text(f"licenses/{name}")


def test_python_exits_while_a_daemon_thread_filters():
    script = """
import threading, time, numpy, xfilter
array = numpy.zeros((60, 60), "f4")
def work():
    while True:
        xfilter.ndimage.median_filter(array, 9)
for _ in range(3):
    threading.Thread(target=work, daemon=True).start()
time.sleep(0.1)
"""
    for _ in range(5):
        assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 0


@pytest.mark.parametrize("call", [ndimage.median_filter, ndimage.gaussian_laplace, ndimage.grey_opening])
def test_an_interrupted_call_leaves_an_input_that_is_its_output_whole(call, monkeypatch):
    array = np.random.default_rng(0).random((20, 30))
    before, expected, native = array.copy(), call(array, 3), xfilter._native.filter

    def interrupted(*arguments):
        native(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(xfilter._native, "filter", interrupted)
        call(array, 3, output=array)
    assert np.array_equal(array, before)
    assert call(array, 3, output=array) is array
    assert np.array_equal(array, expected)


def test_leaving_another_librarys_limit_does_not_wait_for_a_filter():
    # It would wait for ever: a signal handler runs inside the filter, and waits for the thread that leaves.
    script = """
import signal, threading, numpy, threadpoolctl, xfilter
def leave():
    with threadpoolctl.threadpool_limits(1, user_api="blas"):
        pass
def handle(*_):
    thread = threading.Thread(target=leave)
    thread.start()
    thread.join()
    raise SystemExit
signal.signal(signal.SIGALRM, handle)
array = numpy.random.default_rng(0).random((2000, 2000))
signal.setitimer(signal.ITIMER_REAL, 0.1)
while True:
    xfilter.ndimage.median_filter(array, 101)
"""
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 0
