"""The statistics and morphology, and what their files say of results in other units."""

import pathlib

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from numpy.testing import assert_allclose
from PIL import Image

from command import load, median, picture, refusal, same, save, warning, windows, xfilter


def mad(image):
    return np.median(abs(windows(image) - median(image)[..., None]), -1)


def opening(image):
    return windows(windows(image).min(-1)).max(-1)


def closing(image):
    return windows(windows(image).max(-1)).min(-1)


@pytest.mark.parametrize("dtype", ["u1", "i2", "u4", "f4"])
def test_deviations_are_floats(dtype):
    image = picture(np.dtype(dtype))
    tifffile.imwrite("in.tif", image)
    for line, expected in (
        ("std", windows(image).std(-1, float)),
        ("std --ddof 1", windows(image).std(-1, float, ddof=1)),
        ("mad", mad(image.astype(float))),
    ):
        xfilter(f"{line} in.tif out.tif")
        result = tifffile.imread("out.tif")
        assert result.dtype == ("f8" if dtype == "u4" else "f4")
        assert_allclose(result, expected, rtol=1e-6)
    assert b"median absolute deviation" in pathlib.Path("out.tif").read_bytes()


def test_a_format_without_floats_warns():
    save("in.png", picture())
    assert "fractions" in warning("std in.png out.png")
    assert abs(load("out.png") - windows(picture()).std(-1)).max() <= 0.5001


def test_morphology():
    image = picture()
    save("in.png", image)
    results = opening(image), closing(image), image - opening(image), closing(image) - image
    for name, expected in zip(("open", "close", "tophat", "blackhat"), results, strict=True):
        xfilter(f"{name} in.png out.png")
        same(load("out.png"), expected)


def test_morphology_across_pages():
    volume = np.random.default_rng(0).integers(0, 255, (9, 8, 7), "u1")
    tifffile.imwrite("in.tif", volume)
    xfilter("open --size 1x1x3 in.tif out.tif")
    line = volume.reshape(9, -1)
    same(tifffile.imread("out.tif").reshape(9, -1), windows(windows(line, 1, 3).min(-1), 1, 3).max(-1))


def test_hampel():
    image = picture(np.float32)
    tifffile.imwrite("in.tif", image)
    xfilter("hampel --n-sigmas 1 in.tif out.tif")
    is_spike = abs(image - median(image.astype(float))) > 1.482602218505602 * mad(image.astype(float))
    assert is_spike.any()
    same(tifffile.imread("out.tif"), np.where(is_spike, median(image), image))


def test_the_majority_makes_no_new_colour():
    labels = picture() % 3
    colours = np.array([[255, 0, 0], [0, 255, 0], [0, 0, 255]], "u1")
    indexed = Image.fromarray(labels)
    indexed.putpalette(colours.ravel().tolist())
    indexed.save("in.png")
    xfilter("majority in.png out.png")
    counts = (windows(labels)[..., None] == range(3)).sum(-2)
    same(np.asarray(Image.open("out.png").convert("RGB")), colours[counts.argmax(-1)])


@pytest.mark.parametrize(("scale", "zero"), [(1, 32768), (0.5, 100), (-2, 7)])
def test_differences_in_fits_have_no_offset(scale, zero):
    stored = (picture(np.float32) * 2 - 30000).astype("i2")
    hdu = fits.PrimaryHDU(stored)
    hdu.header.update(BSCALE=scale, BZERO=zero)
    hdu.writeto("in.fits")
    values = stored * float(scale) + zero
    for name, expected in ("std", windows(values).std(-1)), ("tophat", values - opening(values)):
        xfilter(f"{name} in.fits out.fits")
        assert_allclose(fits.getdata("out.fits"), expected, rtol=1e-6)
    assert "top-hat" in str(fits.getheader("out.fits")["HISTORY"])


def test_differences_in_tiff_have_no_offset_and_keep_their_holes():
    items = '<Item name="OFFSET" sample="0" role="offset">9</Item><Item name="SCALE" sample="0" role="scale">2</Item>'
    tags = [(42112, "s", 0, f"<GDALMetadata>{items}</GDALMetadata>", True), (42113, "s", 0, "5", True)]
    image = picture()
    tifffile.imwrite("in.tif", image, extratags=tags)
    xfilter("std in.tif out.tif")
    with tifffile.TiffFile("out.tif") as file:
        metadata = file.pages[0].tags[42112].value
        same(file.asarray() == 5, image == 5)
    assert "SCALE" in metadata
    assert "OFFSET" not in metadata


@pytest.mark.parametrize("kind", ["ome", "imagej"])
def test_descriptions_follow_the_type(kind):
    tifffile.imwrite("in.tif", np.stack([picture(np.uint16)] * 2), **{kind: True})
    xfilter("std in.tif out.tif")
    with tifffile.TiffFile("out.tif") as file:
        assert "uint16" not in file.pages[0].description
        assert_allclose(file.asarray()[1], windows(picture(np.uint16)).std(-1), rtol=1e-6)


def test_min_count():
    image = np.where(picture() < 90, np.nan, picture(np.float32))
    is_enough = (~np.isnan(windows(image))).sum(-1) >= 6
    tifffile.imwrite("in.tif", image)
    xfilter("max --min-count 6 in.tif out.tif")
    same(tifffile.imread("out.tif"), np.where(is_enough, np.fmax.reduce(windows(image), -1), np.nan))
    tifffile.imwrite("in.tif", np.nan_to_num(image, nan=-1).astype("i2"))
    xfilter("max --min-count 6 --nodata -1 --fill in.tif out.tif")
    same(tifffile.imread("out.tif") != -1, is_enough)
    assert "--min-count" in refusal("mean --min-count 0 in.tif out.tif")
