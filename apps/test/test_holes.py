"""Nodata, masks and alpha."""

import numpy as np
import pytest
import rasterio
import tifffile
from PIL import Image

from command import load, picture, refusal, same, save, warning, xfilter
from tiffs import bands_of, seen_by_gdal, write_geo

FILTERS = [
    "mean",
    "median",
    "min",
    "max --disc 1",
    "median --separable",
    "median --bits 8",
    "gaussian --sigma 0.3",
    "gaussian --size 3",
    "bilateral --size 3 --sigma-color 1e5",
]


def ground(dtype, hole):
    """100s, with a hole of one pixel and one that no small window fills."""
    bands = np.full((1, 20, 24), 100, dtype)
    bands[0, 2, 2] = bands[0, 8:17, 8:17] = hole
    return bands


@pytest.mark.parametrize("line", FILTERS)
@pytest.mark.parametrize(("dtype", "hole"), [("float32", -9999), ("float32", np.nan), ("int16", -32768), ("uint8", 0)])
def test_nodata_stays_out_and_stays(line, dtype, hole):
    write_geo("in.tif", ground(dtype, hole), nodata=hole).close()
    xfilter(f"{line} in.tif out.tif")
    assert seen_by_gdal("out.tif") == seen_by_gdal("in.tif")
    xfilter(f"{line} in.tif out.tif --fill")
    result = bands_of("out.tif")[0]
    same(result[[2, 8, 12], [2, 12, 12]], np.array([100, 100, hole], dtype))
    same(np.unique(result), np.unique(ground(dtype, hole)))


@pytest.mark.parametrize("dtype", ["u4", "i8", "u8", "f2"])
def test_the_option_declares_nodata(dtype):
    hole = 65504 if dtype == "f2" else np.iinfo(dtype).max
    image = ground(dtype, hole)[0]
    if dtype != "f2":
        image[image == 100] = hole - 1
    tifffile.imwrite("in.tif", image)
    for line in ["mean", "max"]:
        xfilter(f"{line} in.tif out.tif --nodata {hole}")
        same(tifffile.imread("out.tif"), image)
    with tifffile.TiffFile("out.tif") as file:
        assert file.pages[0].tags[42113].value == str(hole)


def test_the_option_overrides_nodata():
    write_geo("in.tif", np.int16([[[-1, 5, 7, 7]]]), nodata=-1).close()
    xfilter("min in.tif out.tif --nodata=7")
    same(bands_of("out.tif"), [[[-1, -1, 7, 7]]])
    assert seen_by_gdal("out.tif")["nodata"] == "7.0"


def test_each_band_has_its_own_holes():
    write_geo("in.tif", np.uint8([[[0, 10, 20]], [[10, 20, 0]]]), nodata=0).close()
    xfilter("mean --border shrink in.tif out.tif")
    same(bands_of("out.tif"), [[[0, 15, 15]], [[15, 15, 0]]])


def test_a_result_never_becomes_nodata():
    write_geo("in.tif", np.int16([[[-2, 1, 1]]]), nodata=0).close()
    xfilter("mean in.tif out.tif")
    same(bands_of("out.tif"), [[[-1, 1, 1]]])


def test_undeclared_nan_is_filled():
    tifffile.imwrite("in.tif", np.float32([[1, np.nan, 1]]))
    xfilter("median in.tif out.tif")
    same(tifffile.imread("out.tif"), 1)


@pytest.mark.parametrize("nodata", [-9999, None])
def test_tiles_without_bytes(nodata):
    bands = np.full((1, 32, 48), 100, np.float32)
    bands[0, :16, 16:] = nodata or 0
    write_geo("in.tif", bands, nodata=nodata, tiled=True, blockxsize=16, blockysize=16, sparse_ok=True).close()
    with tifffile.TiffFile("in.tif") as file:
        assert 0 in file.pages[0].databytecounts
    xfilter("median --size 1 in.tif out.tif")
    same(bands_of("out.tif"), bands)


@pytest.mark.parametrize("tiling", [{}, {"tiled": True, "blockxsize": 16, "blockysize": 16}])
def test_inner_mask(tiling):
    bands = ground("uint8", 7).repeat(3, 0)
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), write_geo("in.tif", bands, **tiling) as file:
        file.write_mask(bands[0] == 100)
    xfilter("mean in.tif out.tif")
    assert seen_by_gdal("out.tif") == seen_by_gdal("in.tif")
    xfilter("mean in.tif out.tif --fill")
    with rasterio.open("out.tif") as file:
        same(file.read_masks(1) > 0, file.read(1) == 100)
        assert (file.read_masks(1) == 0).sum() == 7 * 7
    assert "the mask" in warning("mean in.tif out.png")


def test_a_stack_masks_page_by_page():
    pages = np.uint16([[[1000, 0, 1000]], [[0, 1000, 0]]])
    tifffile.imwrite("in.tif", pages, photometric="minisblack")
    xfilter("mean --size 3x1 in.tif out.tif --mask in.tif")
    same(tifffile.imread("out.tif"), 1000)
    tifffile.imwrite("three.tif", pages[[0, 1, 1]], photometric="minisblack")
    assert "the mask has 3 pages" in refusal("mean --size 3x1 in.tif out.tif --mask three.tif")
    save("large.png", picture())
    assert "mask is 34x21" in refusal("mean in.tif out.tif --mask large.png")


def test_bilateral_takes_a_mask():
    image = np.full((9, 9), 50, np.uint8)
    image[4, 4] = 60
    save("in.png", image)
    save("mask.png", image == 50)
    xfilter("bilateral in.png out.png --size 3 --sigma-color 100 --mask mask.png")
    same(load("out.png"), 50)
    xfilter("bilateral in.png out.png --size 3 --sigma-color 100 --mask mask.png --keep-missing")
    same(load("out.png"), image)


def test_averages_weigh_colour_by_alpha():
    image = np.uint8([[[255, 0, 0, 255]] * 4 + [[0, 255, 0, 0]] * 4])
    save("in.png", image)
    xfilter("gaussian --sigma 1 in.png out.png")
    same(load("out.png")[0, 3], [255, 0, 0, 178])
    xfilter("mean in.png out.png")
    same(load("out.png")[0, 3:6], [[255, 0, 0, 170], [255, 0, 0, 85], [0, 255, 0, 0]])
    for extra in ["assocalpha", "unspecified"]:
        tifffile.imwrite("in.tif", image, photometric="rgb", extrasamples=[extra])
        xfilter("mean in.tif out.tif")
        same(tifffile.imread("out.tif")[0, 3], [170, 85, 0, 170])


@pytest.mark.parametrize("key", [7, (7, 100, 100)])
def test_a_transparent_level_or_colour(key):
    image = np.full((9, 9, 3), 100, np.uint8)
    image[4, 4, 0] = 7
    image = image[..., 0] if key == 7 else image
    Image.fromarray(image).save("in.png", transparency=key)
    xfilter("mean in.png out.png")
    same(load("out.png"), image)
    assert Image.open("out.png").info["transparency"] == key
    assert "transparent" in warning("mean in.png out.jpg") if key == 7 else "alpha" in refusal("mean in.png out.jpg")


def write_with_nodata_tag(name, image, text):
    tifffile.imwrite(name, image, extratags=[(42113, "s", 0, text, True)])


def masks_of(name):
    with rasterio.open(name) as file:
        return file.read_masks() > 0


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    ("dtype", "hole", "text"),
    [
        ("f4", np.finfo("f4").min, "-3.40282e+38"),
        ("f4", np.finfo("f4").min, "-3.39999999999999996e+38"),
        ("f4", -np.inf, "-1.#INF"),
        ("f4", np.nan, "-1.#IND"),
        ("f4", np.nan, "1.#QNAN"),
        ("f4", -9999.5, "-9999,5"),
        ("f8", np.float32(-99.9), "-99.9"),
        ("i2", -9999, "-9999,0 "),
    ],
)
def test_nodata_as_gdal_reads_it(dtype, hole, text):
    image = ground(dtype, hole)
    write_with_nodata_tag("in.tif", image[0], text)
    same(masks_of("in.tif"), image == 100)
    xfilter("mean in.tif out.tif")
    same(bands_of("out.tif"), image)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("hole", [5, -5, 0])
def test_a_float_result_is_no_hole_to_gdal(dtype, hole):
    write_geo("in.tif", np.tile(np.array([hole - 1, hole + 1], dtype), (1, 2, 4)), nodata=hole).close()
    xfilter("mean --size 2x1 --border wrap in.tif out.tif")
    assert masks_of("out.tif").all()
    np.testing.assert_allclose(bands_of("out.tif"), hole, 1e-6, 1e-40)


@pytest.mark.parametrize(("dtype", "hole"), [("u1", (0, 0, 0)), ("i2", (-1, 200, 5)), ("f4", (-1.5, 0, 0))])
def test_gdals_nodata_values(dtype, hole):
    bands = np.full((3, 5, 9), 200, dtype)
    bands[:, 2, 2] = hole
    with write_geo("in.tif", bands) as file:
        file.update_tags(NODATA_VALUES=" ".join(map(str, hole)))
    xfilter("mean in.tif out.tif")
    assert seen_by_gdal("out.tif") == seen_by_gdal("in.tif")
    assert not masks_of("out.tif")[:, 2, 2].any()


@pytest.mark.parametrize(
    "line", ["mean --size 3x1", "median --size 3x1", "gaussian --sigma 0.25x0", "max --size 3x1x1"]
)
@pytest.mark.parametrize(("dtype", "hole"), [("f4", np.nan), ("f4", -9999), ("i2", -9999), ("u1", None)])
def test_holes_spread(line, dtype, hole):
    bands = np.array([[[1, 2, 3, hole or 0, 5, 6, 7]]], dtype)
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), write_geo("in.tif", bands, nodata=hole) as file:
        if hole is None:
            file.write_mask(bands[0] > 0)
    xfilter(f"{line} --propagate-nan --border constant in.tif out.tif")
    same(masks_of("out.tif"), [[[1, 1, 0, 0, 0, 1, 1]]])


def test_integers_near_nodata_are_no_holes_once_they_are_floats():
    image = np.full((1, 5, 6), 2**31 - 2, "i4")
    image[0, 2, 2] = 2**31 - 1
    write_geo("in.tif", image, nodata=2**31 - 1).close()
    xfilter("std in.tif out.tif")
    same(tifffile.imread("out.tif"), np.where(image[0] == 2**31 - 1, 2**31 - 1, 0))


def test_integers_that_no_double_holds_are_refused_where_they_would_become_doubles():
    tifffile.imwrite("in.tif", 17 * 10**17 + np.arange(30).reshape(5, 6))
    assert "above 2^53" in refusal("std in.tif out.tif")
    tifffile.imwrite("in.tif", np.arange(30).reshape(5, 6))
    xfilter("std in.tif out.tif")
