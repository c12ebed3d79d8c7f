"""Damaged files, full disks and interrupts give one line, and change nothing."""

import os
import pathlib
import resource
import signal
import struct
import subprocess
import time
import zlib

import numpy as np
import pytest
import tifffile
from astropy.io import fits

from command import XFILTER, files, picture, refusal, save
from tiffs import noise, patch_entry


@pytest.mark.parametrize("name", ["in.tif", "in.png", "in.jpg", "in.pgm"])
def test_a_file_cut_anywhere(name):
    save(name, picture())
    whole = pathlib.Path(name).read_bytes()
    for length in [*range(0, len(whole), 37), len(whole) - 1]:
        pathlib.Path(name).write_bytes(whole[:length])
        assert "cannot read" in refusal(f"median {name} {name}")


@pytest.mark.parametrize("compression", [None, "zlib"])
@pytest.mark.parametrize(("width", "height"), [(34, 2000), (2**31 - 1, 21), (2**32 - 1, 2**32 - 1), (0, 21)])
def test_a_tiff_that_claims_too_much(width, height, compression):
    tifffile.imwrite("in.tif", picture(), compression=compression)
    patch_entry("in.tif", 256, value=width)
    patch_entry("in.tif", 257, value=height)
    assert "cannot read" in refusal("median in.tif out.tif")


def test_others_that_claim_too_much():
    save("in.png", picture())
    data = bytearray(pathlib.Path("in.png").read_bytes())
    struct.pack_into(">II", data, 16, 60000, 60000)
    struct.pack_into(">I", data, 29, zlib.crc32(data[12:29]))
    pathlib.Path("in.png").write_bytes(data)
    pathlib.Path("in.pgm").write_bytes(b"P5 60000 60000 255 abc")
    header = fits.Header([("SIMPLE", True), ("BITPIX", 8), ("NAXIS", 2), ("NAXIS1", 60000), ("NAXIS2", 60000)])
    pathlib.Path("in.fits").write_text(header.tostring())
    for name in ["in.png", "in.pgm", "in.fits"]:
        assert "truncated" in refusal(f"median {name} out.tif")


def test_directories_in_a_loop():
    tifffile.imwrite("in.tif", picture())
    data = bytearray(pathlib.Path("in.tif").read_bytes())
    struct.pack_into("<I", data, 10 + 12 * data[8], 8)
    pathlib.Path("in.tif").write_bytes(data)
    assert "loop" in refusal("median in.tif out.tif")


def test_damage_in_a_late_page():
    tifffile.imwrite("in.tif", noise(np.uint16, 6, 300, 300), compression="zlib", photometric="minisblack")
    with tifffile.TiffFile("in.tif") as file:
        start = file.pages[4].dataoffsets[0]
    with open("in.tif", "r+b") as file:
        file.seek(start)
        file.write(bytes(64))
    assert "damaged" in refusal("median in.tif in.tif")


def test_a_name_cannot_steer_the_terminal():
    assert "\x1b" not in refusal("median \x1b[2J%s%n.png out.png")


@pytest.mark.parametrize("name", ["out.tif", "out.png", "out.jpg", "out.pgm", "out.fits", "out.bmp"])
def test_a_full_disk(name):
    save("in.png", noise(np.uint8, 300, 300))
    pathlib.Path(name).write_text("the old one")
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))  # noqa: E731
    assert f"cannot write {name}" in refusal(f"median --size 1 in.png {name}", preexec_fn=limit)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interrupt(number):
    tifffile.imwrite("in.tif", noise(np.float32, 5, 500, 500))
    before = files()
    process = subprocess.Popen(
        [XFILTER, "median", "in.tif", "in.tif", "--size", "101", "--method", "sort"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    )
    while len(os.listdir()) == 1 and process.poll() is None:
        time.sleep(0.01)
    process.send_signal(number)
    assert process.communicate(timeout=60)[1] == "xfilter: interrupted; no file was changed\n"
    assert (process.returncode, files()) == (-number, before)
