import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import zarr

from xfilter import ndimage

SAMPLE = Path(__file__).resolve().parents[2] / "samples" / "filter_zarr.py"


def run(folder, *arguments):
    command = [sys.executable, SAMPLE, folder / "in.zarr", folder / "out.zarr", "--workers", "2", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize(
    "shape, chunks, dtype, size, sides",
    [
        ((300, 263), (99, 64), "<f4", "21", (21, 21)),  # the last chunks are narrower than the halo
        ((40, 50, 3), (7, 6, 2), ">u2", "21", (21, 21, 1)),  # all are; one number leaves the channels alone
        ((2, 20, 3, 30), (1, 2, 2, 16), ">i8", "1,7,9,3", (1, 7, 9, 3)),
    ],
)
def test_two_workers_equal_one_piece(tmp_path, shape, chunks, dtype, size, sides):
    array = np.random.default_rng(0).uniform(0, 60000, shape).astype(dtype)
    if array.dtype.kind == "f":
        array[array < 3000] = np.nan
    zarr.open(str(tmp_path / "in.zarr"), mode="w", shape=shape, chunks=chunks, dtype=dtype, zarr_format=2)[:] = array
    result = run(tmp_path, "--size", size)
    assert result.returncode == 0, result.stderr
    assert "2 workers" in result.stdout
    stored = zarr.open(str(tmp_path / "out.zarr"), mode="r")
    np.testing.assert_array_equal(stored[:], ndimage.median_filter(array, sides, mode="nearest"))
    assert stored.chunks == chunks


def test_refusals(tmp_path):
    zarr.open(str(tmp_path / "in.zarr"), mode="w", shape=(4, 4), dtype="u1")
    for size, words in ("4", "odd"), ("3,3,3", "2 dimensions"), ("3x", "--size"):
        assert words in run(tmp_path, "--size", size).stderr
    (tmp_path / "out.zarr").mkdir()
    assert "exists" in run(tmp_path).stderr
