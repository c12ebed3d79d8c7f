"""FITS, judged by astropy."""

import gzip
import os
import pathlib
import subprocess

import numpy as np
import pytest
import tifffile
from astropy.io import fits

from command import XFILTER, exact_median, median, picture, refusal, same, warning, windows, xfilter
from tiffs import noise, tags_of


def table():
    return fits.BinTableHDU.from_columns([fits.Column("flux", "E", array=[1, 2, 3])], name="STARS")


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8"])
def test_every_type(dtype):
    cube = noise(np.dtype(dtype), 2, 3, 20, 30)
    header = fits.Header([("EXPTIME", 30.0, "seconds"), ("OBJECT", "long " * 40), ("HISTORY", "100%s")])
    fits.writeto("in.fits", cube, header)
    xfilter("median --size 1 in.fits out.fits")
    assert pathlib.Path("out.fits").read_bytes() == pathlib.Path("in.fits").read_bytes()
    expected = np.array([exact_median(plane) for plane in cube.reshape(6, 20, 30)])
    xfilter("median in.fits out.fits")
    same(fits.getdata("out.fits").reshape(6, 20, 30), expected)
    assert "FITS header" in warning("median in.fits out.tif")
    same(tifffile.imread("out.tif"), expected)
    xfilter("median --size 1 out.tif back.fit")
    same(fits.getdata("back.fit"), expected)


def test_images_in_any_hdu_and_the_others_kept():
    science, errors = fits.ImageHDU(picture(np.float32), name="SCI"), fits.ImageHDU(picture(np.int16)[:9], name="ERR")
    scale = fits.ImageHDU(noise(np.float64, 9), name="WAVE")
    fits.HDUList([fits.PrimaryHDU(), table(), science, scale, errors, table()]).writeto("in[1].fits", checksum=True)
    for options, expected_errors in [("", median(errors.data)), ("--hdu sci", errors.data), ("--hdu 2", errors.data)]:
        xfilter(f"median {options} in[1].fits !out.fits")
        with open("!out.fits", "rb") as stream, fits.open(stream) as result:
            assert [hdu.name for hdu in result] == ["PRIMARY", "STARS", "SCI", "WAVE", "ERR", "STARS"]
            assert all(hdu.verify_checksum() == 1 and hdu.verify_datasum() == 1 for hdu in result)
            same(result["SCI"].data, median(science.data))
            same(result["ERR"].data, expected_errors)
            same(result["WAVE"].data, scale.data)
            same(result[5].data["flux"], [1, 2, 3])
    assert "called STARS" in refusal("median in[1].fits out.fits --hdu STARS")


@pytest.mark.parametrize("scale", [0.5, -2])
def test_scale_zero_and_blank(scale):
    stored = picture(np.int16)
    stored[5, 5] = -7
    hdu = fits.PrimaryHDU(stored)
    hdu.header.update(BSCALE=scale, BZERO=100, BLANK=-7)
    hdu.writeto("in.fits")
    xfilter("max in.fits out.fits --border constant --border-value 10000")
    values = fits.getdata("in.fits")
    expected = 10000 + np.nanmax(windows(values - 10000, 3, 3, "constant"), -1)
    same(fits.getdata("out.fits"), np.where(np.isnan(values), np.nan, expected))
    xfilter("max in.fits out.fits --fill")
    same(fits.getdata("out.fits"), np.nanmax(windows(values), -1))
    warning("median in.fits out.tif")
    assert tags_of("out.tif")[42113] == "-7" and f">{scale}<" in tags_of("out.tif")[42112]


def test_blank_of_unsigned_samples():
    fits.writeto("in.fits", np.uint16([[65535, 10, 20]]))
    xfilter("max in.fits out.fits --nodata 65535")
    assert fits.getheader("out.fits")["BLANK"] == 32767
    xfilter("max out.fits out.fits --fill")
    same(fits.getdata("out.fits", ignore_blank=True), [[20, 20, 20]])


def test_nan_is_filled_and_infinity_stays():
    fits.writeto("in.fits", np.float32([[1, np.nan, 1, 1, np.inf]]), fits.Header([("DATAMAX", 1)]))
    assert "DATAMAX" in warning("max in.fits out.fits")
    same(fits.getdata("out.fits"), [[1, 1, 1, np.inf, np.inf]])
    assert "DATAMAX" not in fits.getheader("out.fits")


@pytest.mark.parametrize("dtype", [np.uint16, np.int32, np.float32])
def test_compressed_input(dtype):
    hdu = fits.CompImageHDU(picture(dtype), fits.Header([("EXPTIME", 30.0)]), name="SCI")
    fits.HDUList([fits.PrimaryHDU(), hdu, table()]).writeto("in.fits.gz", checksum=True)
    assert "tile compression" in warning("median in.fits.gz out.fits")
    with fits.open("out.fits") as result:
        np.testing.assert_allclose(result[1].data, median(fits.getdata("in.fits.gz", 1)), rtol=1e-6)
        assert (len(result), result["SCI"].header["EXPTIME"]) == (3, 30)


@pytest.mark.parametrize("length", [100, 2880, 4000, 2 * 2880 + 80, 3 * 2880 + 5])
def test_a_cut_file_is_refused(length):
    fits.HDUList([fits.PrimaryHDU(picture(np.int16)), table()]).writeto("in.fits")
    os.truncate("in.fits", length)
    assert "truncated" in refusal("median in.fits in.fits")


def test_a_file_without_an_image():
    table().writeto("in.fits")
    assert "holds an image" in refusal("median in.fits out.fits")


@pytest.mark.parametrize("name", ["DQ", "MASK", "PIXELDQ", "SCI_FLAGS", "BPM2"])
def test_flags_are_left_alone(name):
    flags = np.zeros((5, 5), np.int16)
    flags[2, 2] = 1024
    science = fits.ImageHDU(100 + flags, name="SCI")
    fits.HDUList([fits.PrimaryHDU(), science, fits.ImageHDU(flags, name=name)]).writeto("in.fits")
    assert f"{name} seems to hold flags" in warning("mean in.fits out.fits")
    same(fits.getdata("out.fits", name), flags)
    assert fits.getdata("out.fits", "SCI")[2, 2] == 214
    xfilter(f"max in.fits out.fits --hdu {name}")
    assert fits.getdata("out.fits", name).sum() == 9 * 1024
    for mask in "", "--mask in.fits":
        xfilter(f"mean in.fits out.fits --hdu SCI {mask} --mask-hdu {name} --invert-mask")
        same(fits.getdata("out.fits", "SCI"), 100)


@pytest.mark.parametrize(
    ("stored", "scale", "zero"),
    [(np.int16([-32767, 32767]), 1.52592547e-5, 0.5), (np.uint8([5, 0]), -2, 10), (np.float32([-0.1, 0]), 10, 1)],
)
def test_a_mask_with_a_scale(stored, scale, zero):
    fits.writeto("in.fits", np.float32([[1, 900, 1]]))
    mask = fits.PrimaryHDU(stored[None, [1, 0, 1]])
    mask.header.update(BSCALE=scale, BZERO=zero)
    mask.writeto("mask.fits")
    xfilter("mean in.fits out.fits --mask mask.fits")
    same(fits.getdata("out.fits"), 1)


@pytest.mark.parametrize("name", ["M31.Zband.fits.gz", "a.bz2.fits", "a.fits"])
def test_gzip_is_known_by_its_content(name):
    fits.writeto("plain.fits", picture(np.int16))
    zipped = gzip.compress(pathlib.Path("plain.fits").read_bytes())
    pathlib.Path(name).write_bytes(zipped)
    xfilter(f"median {name} out.fits")
    same(fits.getdata("out.fits"), median(picture(np.int16)))
    for damaged in zipped[:-20], zipped[:-8] + bytes(8), gzip.compress(gzip.decompress(zipped)[:3000]):
        pathlib.Path(name).write_bytes(damaged)
        assert "damaged" in refusal(f"median {name} out.fits")


@pytest.mark.parametrize("shape", [(2, 3), (2, 1, 3)])
def test_tile_compression_of_many_axes(shape):
    # Tiles are rows, so only the header tells this from a cube.
    cube = noise(np.int16, 6, 9, 11)
    fits.HDUList([fits.PrimaryHDU(), fits.CompImageHDU(cube)]).writeto("in.fits")
    with fits.open("in.fits", "update", disable_image_compression=True) as file:
        file[1].header["ZNAXIS"] = 2 + len(shape)
        for axis, length in enumerate(shape[::-1], 3):
            file[1].header.update({f"ZNAXIS{axis}": length, f"ZTILE{axis}": 1})
    warning("median in.fits out.fits")
    same(fits.getdata("out.fits"), np.reshape([exact_median(plane) for plane in cube], (*shape, 9, 11)))


@pytest.mark.parametrize(("dtype", "coding"), [(">i8", "GZIP_1"), (">i2", "NOCOMPRESS"), (">i2", "NOVEL_1")])
def test_other_tile_compressions_are_filtered_or_named(dtype, coding):
    image = picture(np.int16).astype(dtype)
    rows = [gzip.compress(row.tobytes()) if coding == "GZIP_1" else row.tobytes() for row in image]
    column = fits.Column("COMPRESSED_DATA", "PB()", array=[np.frombuffer(row, np.uint8) for row in rows])
    hdu = fits.BinTableHDU.from_columns([column])
    hdu.header.update(ZIMAGE=True, ZCMPTYPE=coding, ZBITPIX=8 * image.itemsize, ZNAXIS=2, ZNAXIS1=34, ZNAXIS2=21)
    hdu.header.update(ZTILE1=34, ZTILE2=1)
    fits.HDUList([fits.PrimaryHDU(), hdu]).writeto("in.fits")
    result = subprocess.run([XFILTER, "median", "in.fits", "out.fits"], capture_output=True, text=True)
    if result.returncode == 0:
        same(fits.getdata("out.fits"), exact_median(image))
    else:
        assert "does not support" in result.stderr and "tile compression" in result.stderr


@pytest.mark.parametrize("name", ["std", "mad", "tophat"])
def test_blanks_become_nan_in_floats(name):
    image = picture(np.int16)
    image[5, 6] = -32768
    hdu = fits.PrimaryHDU(image)
    hdu.header["BLANK"] = -32768
    hdu.writeto("in.fits")
    xfilter(f"{name} in.fits out.fits")
    same(np.isnan(fits.getdata("out.fits")), image == -32768)
    assert np.nanmin(fits.getdata("out.fits")) >= 0


def test_distortion_tables_are_left_alone():
    tables = [fits.ImageHDU(noise(np.float32, 9, 8), name=name) for name in ("WCSDVARR", "D2IMARR")]
    cube = picture(np.float32, 3).transpose(2, 0, 1)
    fits.HDUList([fits.PrimaryHDU(), fits.ImageHDU(cube, name="SCI"), *tables]).writeto("in.fits")
    xfilter("median in.fits median.fits")
    xfilter("stack in.fits stack.fits")
    same(fits.getdata("median.fits", "SCI")[1], median(cube[1]))
    same(fits.getdata("stack.fits", "SCI"), np.median(cube, 0))
    for name in "median.fits", "stack.fits":
        for hdu in tables:
            same(fits.getdata(name, hdu.name), hdu.data)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_last_padding_may_be_missing(pack):
    image = picture(np.int16)
    fits.writeto("whole.fits", image)
    whole = pathlib.Path("whole.fits").read_bytes()
    pathlib.Path("in.fits").write_bytes(pack(whole[: 2880 + image.nbytes]))
    xfilter("median in.fits out.fits")
    same(fits.getdata("out.fits"), median(image))
    pathlib.Path("in.fits").write_bytes(pack(whole[: 2880 + image.nbytes - 1]))
    assert "ends early" in refusal("median in.fits out.fits")


def test_no_checksum_of_a_compressed_image_stays_stale():
    hdu = fits.CompImageHDU(picture(np.int16), fits.Header([("XHECKSUM", "0" * 16), ("XDATASUM", "1")]))
    fits.HDUList([fits.PrimaryHDU(), hdu]).writeto("in.fits")
    data = pathlib.Path("in.fits").read_bytes()
    pathlib.Path("in.fits").write_bytes(data.replace(b"XHECKSUM", b"ZHECKSUM").replace(b"XDATASUM", b"ZDATASUM"))
    warning("median in.fits out.fits")
    assert not {"ZHECKSUM", "ZDATASUM"} & set(fits.getheader("out.fits", 1))
