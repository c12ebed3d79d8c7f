"""Damaged and unsupported files give one line that tells which they are, and change nothing."""

import gzip
import pathlib
import struct
import zlib

import numpy as np
import pytest
import tifffile
from astropy.io import fits

from command import picture, refusal, save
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


@pytest.mark.parametrize(
    ("content", "words"), [(bytes(344) + b"n+1\0" + bytes(99), "NIfTI"), (b"II*\0" * 9, "gzipped")]
)
def test_another_gzipped_format_is_not_damaged(content, words):
    pathlib.Path("in.nii.gz").write_bytes(gzip.compress(content))
    message = refusal("median in.nii.gz out.tif")
    assert words in message and "damaged" not in message


@pytest.mark.parametrize(("offset", "byte"), [(4, 12), (1, 0xC5)])
def test_another_kind_of_jpeg_is_not_damaged(offset, byte):
    save("in.jpg", picture())
    data = bytearray(pathlib.Path("in.jpg").read_bytes())
    data[data.index(b"\xff\xc0") + offset] = byte
    pathlib.Path("in.jpg").write_bytes(data)
    assert "kind that is not supported" in refusal("median in.jpg out.png")
