"""Runs the xfilter command, whose path is in XFILTER, and filters by brute force."""

import os
import pathlib
import subprocess
import sys

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image

XFILTER = os.path.abspath(os.environ["XFILTER"])
same = np.testing.assert_array_equal


def xfilter(line):
    result = subprocess.run([XFILTER, *line.split()], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def peak_kilobytes(line):
    # From a small process, whose size the child starts with.
    script = """import os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print(usage.ru_maxrss)
sys.exit(status != 0)"""
    return int(subprocess.check_output([sys.executable, "-c", script, XFILTER, *line.split()]))


def picture(dtype=np.uint8, *channels):
    return (np.random.default_rng(0).random((21, 34, *channels)) * (255 if dtype == np.uint8 else 30000)).astype(dtype)


def windows(image, width=3, height=3, mode="edge"):
    """Each pixel's window, along the last axis."""
    padding = [(height // 2,) * 2, (width // 2,) * 2] + [(0, 0)] * (image.ndim - 2)
    return sliding_window_view(np.pad(image, padding, mode), (height, width), (0, 1)).reshape(*image.shape, -1)


def median(image, *arguments):
    return np.median(windows(image, *arguments), -1)


def save(name, image):
    Image.fromarray(image).save(name)


def load(name):
    return np.asarray(Image.open(name))


def warning(line):
    """Runs a command that succeeds with one warning, and returns that."""
    result = subprocess.run([XFILTER, *line.split()], capture_output=True, text=True)
    assert (result.returncode, result.stderr.count("\n")) == (0, 1), result.stderr
    assert result.stderr.startswith("xfilter: warning: ")
    return result.stderr


def files():
    return {path: path.read_bytes() for path in pathlib.Path().iterdir()}


def refusal(line, **settings):
    """Runs a command that fails with one line and changes no file, and returns the line."""
    before = files()
    result = subprocess.run([XFILTER, *line.split()], capture_output=True, text=True, timeout=60, **settings)
    assert result.returncode in (1, 2)
    assert result.stderr.count("\n") == 1, result.stderr
    assert files() == before
    return result.stderr


def exact_median(image):
    """Of 3x3, without a detour through floats."""
    return np.sort(windows(image))[..., 4]
