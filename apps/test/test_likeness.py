"""Pages are combined only if they are alike in channels, scale and place."""

import numpy as np
import pytest
import rasterio
import tifffile
from astropy.io import fits
from rasterio.transform import Affine

from command import refusal, same, warning, xfilter
from tiffs import PLACE, bands_of

SKY = {"CTYPE1": "RA---TAN", "CTYPE2": "DEC--TAN", "CRVAL1": 10, "CRVAL2": 60, "CRPIX1": 4, "CRPIX2": 4}
SKY |= {"CDELT1": -1e-4, "CDELT2": 1e-4}


def planes(*levels):
    return np.int16(levels)[:, None, None] * np.ones((6, 8), np.int16)


def write_frame(name, level=2000, scale=1e-4, offset=0, unit="m", **place):
    with rasterio.open(name, "w", "GTiff", 8, 6, 1, dtype="int16", **(PLACE | place)) as file:
        file.write(planes(level))
        file.scales, file.offsets, file.units = [scale], [offset], [unit]


@pytest.mark.parametrize(("levels", "cards"), [((1000, 200, 30), {}), ((1, 2, 3, 4, 5), {"CTYPE3": "FREQ"})])
def test_the_channels_of_fits_frames_stay_apart(levels, cards):
    for index in range(3):
        fits.writeto(f"{index}.fits", planes(*levels) + index, fits.Header(cards))
    xfilter("stack 0.fits 1.fits 2.fits out.fits")
    same(fits.getdata("out.fits"), planes(*levels) + 1)
    xfilter("stack 0.fits 1.fits 2.fits all.fits --axis z")
    assert fits.getdata("all.fits").shape == (6, 8)


def test_cubes_of_frames_join():
    fits.writeto("0.fits", planes(1, 2, 3, 4, 5))
    fits.writeto("1.fits", planes(6, 7, 8, 9, 10, 11))
    xfilter("stack 0.fits 1.fits out.fits")
    same(fits.getdata("out.fits"), planes(6)[0])


def test_a_window_does_not_span_named_colours():
    fits.writeto("in.fits", planes(1000, 200, 30), fits.Header({"CTYPE3": "RGB"}))
    assert "separate images" in refusal("mean --size 3x3x3 in.fits out.fits")


def write_chips(name, *chips, cards=lambda version: {}):
    hdus = [fits.ImageHDU(planes(level)[0], fits.Header(cards(ver)), "SCI", ver=ver) for ver, level in chips]
    fits.HDUList([fits.PrimaryHDU(), *hdus]).writeto(name)


def test_chips_stay_apart():
    for index in range(3):
        write_chips(f"{index}.fits", (1, 99 + index), (2, 499 + index))
    xfilter("stack 0.fits 1.fits 2.fits out.fits")
    same([fits.getdata("out.fits", "SCI", version) for version in (1, 2)], planes(100, 500))
    write_chips("swapped.fits", (2, 500), (1, 100))
    assert "the HDU SCI,2" in refusal("stack 0.fits swapped.fits other.fits")
    write_chips("named.fits", (1, 100), (2, 500), cards=lambda version: {"CCDCHIP": version})
    xfilter("stack named.fits one.fits")
    same([fits.getdata("one.fits", "SCI", version) for version in (1, 2)], planes(100, 500))


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"level": 3000, "offset": -0.1}, "the offset -0.1"),
        ({"scale": 1}, "the scale 1 "),
        ({"unit": "ft"}, "the unit ft"),
        ({"transform": Affine(30, 0, 500060, 0, -30, 4000000)}, "2 pixels from the first: its origin"),
        ({"transform": Affine(20, 0, 500000, 0, -20, 4000000)}, "size or direction"),
        ({"transform": Affine(30, 3, 500000, 3, -30, 4000000)}, "size or direction"),
        ({"crs": "EPSG:32634"}, "EPSG:32634"),
    ],
)
def test_geotiffs_that_differ(other, words):
    write_frame("a.tif")
    write_frame("b.tif", **other)
    assert words in refusal("stack a.tif b.tif b.tif out.tif")
    if "transform" in other or "crs" in other:
        xfilter("stack a.tif b.tif b.tif out.tif --ignore-place")


def test_one_grid_in_other_words():
    write_frame("a.tif", 1)
    write_frame("b.tif", 2, transform=Affine(30, 0, 500000.001, 0, -30, 4000000))
    write_frame("c.tif", 3)
    with rasterio.open("c.tif", "r+") as file:
        file.update_tags(AREA_OR_POINT="Point")
    xfilter("stack a.tif b.tif c.tif out.tif")
    same(bands_of("out.tif"), 2)


@pytest.mark.parametrize(
    ("cards", "words"),
    [
        ({"CRPIX1": 6}, "2 pixels"),
        ({"CRVAL1": 10.0006}, "3 pixels"),
        ({"CROTA2": 180}, "pixels"),
        ({"BUNIT": "electron"}, "the unit electron"),
        ({"CRVAL1": 9.9996, "CRPIX1": 6, "CD1_1": -1e-4, "CD2_2": 1e-4}, None),
    ],
)
def test_fits_frames_that_differ(cards, words):
    fits.writeto("a.fits", planes(1)[0], fits.Header(SKY | {"BUNIT": "adu"}))
    fits.writeto("b.fits", planes(1)[0], fits.Header(SKY | cards))
    line = "stack a.fits b.fits out.fits"
    assert words in refusal(line) if words else xfilter(line) == ""


@pytest.mark.parametrize("order", ["czt", "ctz", "zct", "ztc", "tcz", "tzc"])
def test_imagejs_order_of_pages(order):
    lengths = {"c": 2, "z": 3, "t": 4}
    places = dict(zip(order[::-1], np.indices([lengths[axis] for axis in order[::-1]]), strict=True))
    description = f"ImageJ=1.53\nimages=24\nchannels=2\nslices=3\nframes=4\nhyperstack=true\norder={order}\n"
    pages = planes(*(1000 * places["c"] + 100 * places["t"] + places["z"]).ravel())
    tifffile.imwrite("in.tif", pages, description=description, metadata=None)
    xfilter("max --size 1x1x5 in.tif out.tif")
    with tifffile.TiffFile("out.tif") as file:
        assert file.series[0].axes.lower() == order[::-1] + "yx"
        same(file.asarray()[..., 0, 0], 1000 * places["c"] + 100 * places["t"] + 2)


@pytest.mark.parametrize(
    ("series", "joins"), [([(0, 0, 0), (900, 900)], False), ([(0,), (900,)], False), ([(0,), (900,), (0,)], True)]
)
def test_tifffiles_series(series, joins):
    with tifffile.TiffWriter("in.tif") as file:
        for levels in series:
            file.write(planes(*levels).squeeze(), photometric="minisblack")
    if series == [(0,), (900,)]:
        assert "separate images" in refusal("mean --size 1x1x3 in.tif out.tif")
        return
    xfilter("mean --size 1x1x3 in.tif out.tif")
    with tifffile.TiffFile("out.tif") as file:
        same([page.asarray()[0, 0] for page in file.pages], 300 if joins else np.concatenate(series))


def test_two_descriptions():
    array = (
        np.int16([0, 1000])[:, None, None] + np.int16([1, 2, 3, 4])[:, None, None, None] + np.zeros((8, 8), np.int16)
    )
    tifffile.imwrite("in.tif", array, description="my own", metadata={"axes": "ZCYX"})
    xfilter("max --size 1x1x7 in.tif out.tif")
    with tifffile.TiffFile("out.tif") as file:
        assert (file.pages[0].description, file.series[0].shape) == ("my own", (4, 2, 8, 8))
        same(file.asarray(), array[[3] * 4])
    assert "description of the stack" in warning("stack in.tif flat.tif")
    with tifffile.TiffFile("flat.tif") as file:
        assert file.pages[0].description == "my own"
        same(file.asarray(), array[2])
