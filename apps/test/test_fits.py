"""FITS, judged by astropy."""

import os
import pathlib

import numpy as np
import pytest
import tifffile
from astropy.io import fits

from command import exact_median, median, picture, refusal, same, warning, windows, xfilter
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
