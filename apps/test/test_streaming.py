"""Pages that are filtered in bands give the results of one piece."""

import contextlib
import os
import pty
import resource
import signal
import subprocess

import numpy as np
import pytest
import tifffile
from astropy.io import fits

from command import XFILTER, load, median, peak_kilobytes, refusal, same, save, xfilter

IMAGE = np.random.default_rng(0).integers(1, 60000, (150, 70), "u2")
NODATA = [(42113, "s", 0, "7", True)]
FILTERS = [
    "median --size 5x8",
    "percentile -p 20 --disc 4",
    "max --size 3x41",
    "mean --size 7 --fill",
    "mean --size 5 --min-count 23 --fill",
    "median --propagate-nan",
    "median --separable --size 5",
    "outliers --threshold 9000",
    "hampel --size 5",
    "mad --size 5",
    "majority",
    "open --size 4x6",
    "tophat --disc 3",
    "bilateral --size 7 --sigma-color 9000",
]


def with_holes():
    return np.where(np.random.default_rng(1).random(IMAGE.shape) < 0.05, 7, IMAGE).astype("u2")


def check_bands(line, extension="tif", read=tifffile.imread, rows=(1, 23)):
    xfilter(f"{line} whole.{extension}")
    for count in rows:
        xfilter(f"{line} bands.{extension} --band-rows {count}")
        same(read(f"bands.{extension}"), read(f"whole.{extension}"))


@pytest.mark.parametrize("border", ["replicate", "reflect", "reflect101", "wrap", "constant", "shrink"])
@pytest.mark.parametrize("line", FILTERS)
def test_every_filter_and_border(line, border):
    tifffile.imwrite("in.tif", with_holes(), tile=(32, 16), extratags=NODATA)
    check_bands(f"{line} --border {border} in.tif")


@pytest.mark.parametrize("line", ["gaussian --sigma 3", "gaussian --size 9", "std --size 9", "mean --size 9"])
def test_sums_of_floats(line):
    tifffile.imwrite("in.tif", IMAGE.astype("f4"))
    xfilter(f"{line} in.tif whole.tif")
    xfilter(f"{line} in.tif bands.tif --band-rows 11")
    np.testing.assert_allclose(tifffile.imread("bands.tif"), tifffile.imread("whole.tif"), rtol=1e-5)


@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"byteorder": ">"},
        {"rowsperstrip": 7},
        {"rowsperstrip": 40, "compression": "zlib", "predictor": True},
        {"compression": "zlib", "rowsperstrip": 150},
        {"tile": (48, 32), "compression": "zlib"},
        {"planarconfig": "separate", "rowsperstrip": 16},
        {"planarconfig": "separate", "tile": (16, 16)},
    ],
    ids=str,
)
def test_every_layout_in_place(layout):
    colours = np.dstack([IMAGE, IMAGE[::-1], IMAGE[:, ::-1]])
    order = (2, 0, 1) if "planarconfig" in layout else (0, 1, 2)
    tifffile.imwrite("in.tif", colours.transpose(order), photometric="rgb", **layout)
    xfilter("median in.tif in.tif --band-rows 13")
    same(tifffile.imread("in.tif"), median(colours).transpose(order))


def test_bits_and_pages():
    tifffile.imwrite("in.tif", np.stack([IMAGE > 30000, IMAGE < 20000]))
    check_bands("median in.tif")


@pytest.mark.parametrize("name", ["mask.png", "mask.tif", "in.tif.msk"])
def test_masks(name):
    mask = (with_holes() != 7).astype("u1") * 255
    tifffile.imwrite("in.tif", IMAGE)
    save(name, mask) if name == "mask.png" else tifffile.imwrite(name, mask, tile=(32, 32))
    check_bands("median --border wrap in.tif" + (" --fill" if name.endswith("msk") else f" --mask {name}"))


def test_a_mask_in_the_file():
    with tifffile.TiffWriter("in.tif") as file:
        file.write(IMAGE, metadata=None)
        file.write(with_holes() != 7, photometric="mask", subfiletype=4, metadata=None)
    for key in 0, 1:
        check_bands("median --propagate-nan in.tif", read=lambda name, key=key: tifffile.imread(name, key=key))


def test_fits():
    fits.PrimaryHDU(np.stack([IMAGE, IMAGE[::-1]])).writeto("in.fits", checksum=True)
    check_bands("median --size 5 in.fits", "fits", lambda name: fits.getdata(name, checksum=True))
    fits.CompImageHDU(IMAGE.astype("i4")).writeto("tiled.fits")
    subprocess.run([XFILTER, "median", "tiled.fits", "out.fits", "--band-rows", "9"], check=True, capture_output=True)
    same(fits.getdata("out.fits"), median(IMAGE))


@pytest.mark.parametrize(("extension", "read"), [("tif", tifffile.imread), ("png", load)])
def test_stack(extension, read):
    frames = [IMAGE, IMAGE[::-1], IMAGE[:, ::-1]]
    for i, frame in enumerate(frames):
        tifffile.imwrite(f"{i}.tif", frame, tile=(16, 16) if i == 1 else None, metadata=None)
    xfilter(f"stack 0.tif 1.tif 2.tif out.{extension} --band-rows 20")
    same(read(f"out.{extension}"), np.median(frames, 0))


def write_sparse(side, stored, tile=32, nodata="-9999"):
    rng, across = np.random.default_rng(0), -(-side // tile)
    tiles = (rng.random((tile, tile), "f4") if divmod(i, across) in stored else None for i in range(across**2))
    tags = [(42113, "s", 0, nodata, True)] if nodata else []
    tifffile.imwrite("in.tif", tiles, shape=(side, side), dtype="f4", tile=(tile, tile), extratags=tags, bigtiff=False)


def stored_tiles(name):
    with tifffile.TiffFile(name) as file:
        return np.count_nonzero(file.pages[0].databytecounts)


@pytest.mark.parametrize("nodata", ["-9999", "nan", None])
@pytest.mark.parametrize("border", ["replicate", "wrap", "constant --border-value 5"])
@pytest.mark.parametrize("line", ["median --size 5 --fill", "close --size 7", "max --size 9"])
def test_sparse_files(line, border, nodata):
    write_sparse(300, {(0, 0), (4, 2), (4, 6), (9, 9)}, nodata=nodata)
    check_bands(f"{line} --border {border} in.tif")
    assert stored_tiles("bands.tif") == stored_tiles("whole.tif") < 70


def test_a_sparse_page_of_20_gigabytes():
    write_sparse(70000, {(0, 0), (100, 200), (273, 273)}, tile=256)
    assert peak_kilobytes("mean --size 9 in.tif out.tif") < 1_000_000
    assert stored_tiles("out.tif") == 3
    with tifffile.TiffFile("out.tif") as file:
        assert not file.is_bigtiff


def test_memory_does_not_follow_the_height():
    def peak(rows):
        tifffile.imwrite("in.tif", shape=(rows, 4096), dtype="u2")
        return peak_kilobytes("median in.tif out.tif")

    assert peak(20000) < peak(5000) + 20000


def test_what_cannot_stream_says_so():
    write_sparse(2**18, set(), tile=1024)
    assert "streamed" in refusal("median --bits 8 in.tif out.tif")


def test_a_full_disk_leaves_out_as_it_was():
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))

    tifffile.imwrite("in.tif", IMAGE)
    assert "cannot write" in refusal("median in.tif in.tif --band-rows 10", preexec_fn=limit)


def test_progress_within_a_page():
    tifffile.imwrite("in.tif", IMAGE)
    screen, terminal = pty.openpty()
    subprocess.run([XFILTER, "median", "in.tif", "out.tif", "--band-rows", "75"], stderr=terminal, check=True)
    os.close(terminal)
    shown = b""
    with contextlib.suppress(OSError):
        while part := os.read(screen, 4096):
            shown += part
    assert b"(50%)" in shown
    assert b" left" in shown
