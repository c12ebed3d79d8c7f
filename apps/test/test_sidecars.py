"""The files beside an image, judged by GDAL."""

import os
import pathlib

import numpy as np
import pytest
import rasterio
import tifffile
from PIL import Image
from rasterio.transform import Affine

from command import load, median, picture, refusal, same, save, warning, xfilter
from tiffs import PLACE, bands_of, write_geo

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
WORLD = "30\r\n0\r\n0\r\n-30\r\n500015,0\r\n3999985\r\n"
STATISTICS = """<PAMRasterBand band="1"><Histograms><HistItem><HistMin>0</HistMin></HistItem></Histograms>
<Metadata><MDI key="STATISTICS_MEAN">7</MDI></Metadata></PAMRasterBand>"""


def write(name, text):
    pathlib.Path(name).write_text(text, newline="")


def write_aux(image, *elements, prologue=""):
    write(f"{image}.aux.xml", f"{prologue}<PAMDataset>{''.join(elements)}</PAMDataset>")


def item(key, value):
    return f'<Metadata><MDI key="{key}">{value}</MDI></Metadata>'


def band(number, name, value):
    return f'<PAMRasterBand band="{number}"><{name}>{value}</{name}></PAMRasterBand>'


def ask_gdal(name, question):
    with rasterio.open(name) as file:
        return question(file)


@pytest.mark.parametrize("out", ["out.tif", "out.tiff", "out.png", "out.jpg", "out.jpeg", "out.bmp", "in.bmp"])
@pytest.mark.parametrize(
    "names", ["in.tif in.tfw", "in.tif in.tifw", "in.png in.PGW", "in.jpg in.jgw", "in.png in.wld"]
)
def test_a_world_file_goes_with_out(names, out):
    image, world = names.split()
    save(image, picture())
    write(world, WORLD)
    write("in.prj", "the projection")
    assert ask_gdal(image, lambda file: file.transform) == PLACE["transform"]
    xfilter(f"median {image} {out}")
    assert ask_gdal(out, lambda file: file.transform) == PLACE["transform"]
    assert pathlib.Path(out).with_suffix(".prj").read_text() == "the projection"


def test_an_old_world_file_is_replaced():
    save("in.png", picture())
    write("out.pngw", WORLD.replace("30", "10"))
    write("in.wld", WORLD)
    assert "out.pngw is replaced" in warning("median in.png out.png")
    assert ask_gdal("out.png", lambda file: file.transform) == PLACE["transform"]
    assert "georeferencing" in warning("median in.png out.fits")


def test_a_placed_picture_is_not_turned():
    exif = Image.Exif()
    exif[274] = 6
    Image.fromarray(picture()).save("in.png", exif=exif)
    write("in.pgw", WORLD)
    xfilter("median in.png out.png")
    same(bands_of("out.png")[0], median(picture()))
    assert Image.open("out.png").getexif()[274] == 6


@pytest.mark.parametrize("out", ["out.png", "out.tif", "in.png"])
def test_aux_xml_goes_with_out_but_for_its_statistics(out):
    with rasterio.open("in.png", "w", "PNG", 34, 21, 1, dtype="uint8", **PLACE) as file:
        file.write(picture(), 1)
    with rasterio.open("in.png") as file:
        file.statistics(1)
    assert "statistics" in warning(f"median in.png {out}")
    assert ask_gdal(out, lambda file: (file.transform, file.crs, file.tags(1))) == (
        PLACE["transform"],
        PLACE["crs"],
        {},
    )


@pytest.mark.parametrize("source", ["in.tif", "out.tif"])
def test_what_describes_the_old_pixels_goes(source):
    write_geo("in.tif", picture()[None]).close()
    with rasterio.Env(TIFF_USE_OVR=True), write_geo("out.tif", picture()[None]) as file:
        file.build_overviews([2])
    write_aux("out.tif", item("AUTHOR", "A &amp; B"), STATISTICS)
    assert ask_gdal("out.tif", lambda file: file.overviews(1) and file.tags(1))
    message = warning(f"median {source} out.tif")
    assert "out.tif.ovr" in message and ("statistics" if source == "out.tif" else "out.tif.aux.xml") in message
    assert ask_gdal("out.tif", lambda file: (file.overviews(1), file.tags(1), file.tags()["AUTHOR"])) == (
        [],
        {},
        "A & B",
    )


def test_old_facts_give_way_to_new_ones():
    write_geo("in.tif", picture()[None], nodata=3).close()
    write_aux("in.tif", item("DATE", "new"))
    place = "<GeoTransform>0, 1, 0, 0, 0, -1</GeoTransform>"
    write_aux("out.tif", item("AUTHOR", "A"), place, band(1, "NoDataValue", 9))
    assert "out.tif.aux.xml loses" in warning("median in.tif out.tif")
    facts = ask_gdal("out.tif", lambda file: (file.transform, file.nodata, file.tags()["DATE"], file.tags()["AUTHOR"]))
    assert facts == (PLACE["transform"], 3, "new", "A")
    write_aux("plain.tif", STATISTICS)
    warning("compare in.tif plain.tif")
    assert not os.path.exists("plain.tif.aux.xml")


def test_holes_that_aux_xml_declares():
    image = np.full((5, 5, 3), 200, np.uint8)
    image[2, 2] = 1, 2, 3
    save("in.png", image)
    for elements in [band(n, "NoDataValue", f"{n}.0E+00") for n in (1, 2, 3)], [item("NODATA_VALUES", "1 2 3")]:
        write_aux("in.png", *elements)
        xfilter("mean in.png out.png")
        same(load("out.png"), image)
        same(ask_gdal("out.png", lambda file: file.read_masks(2) > 0), image[..., 0] == 200)
        os.remove("out.png.aux.xml")
    warning("mean in.png out.tif --nodata 9")
    assert bands_of("out.tif")[0, 1, 1] == 178 and not os.path.exists("out.tif.aux.xml")


def test_a_mask_file():
    bands = np.full((1, 9, 9), 100, np.uint8)
    bands[0, 4, 4] = 7
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False), write_geo("in.tif", bands) as file:
        file.write_mask(bands[0] == 100)
    xfilter("mean in.tif out.tif")
    same(bands_of("out.tif"), bands)
    same(ask_gdal("out.tif", lambda file: file.read_masks() > 0), bands == 100)
    assert "out.tif.msk" in warning("mean in.tif out.tif --fill")
    same(ask_gdal("out.tif", lambda file: file.read(masked=True).filled(0)), 100)


def test_what_cannot_be_carried_is_named():
    save("in.tif", picture())
    write("in.tab", "!table")
    write("in.tif.aux.xml", "<PAMDataset><Metadata></PAMDataset>")
    message = warning("median in.tif out.tif")
    assert "in.tab" in message and "well-formed" in message


def test_stack_reads_the_place_from_sidecars():
    for name in "abc":
        tifffile.imwrite(f"{name}.tif", picture())
    write("a.tfw", WORLD)
    write_aux("b.tif", "<GeoTransform>5e5, 30, 0, 4e6, 0, -30</GeoTransform>", prologue="<?xml ?><!-- > -->")
    write_geo("c.tif", picture()[None]).close()
    xfilter("stack a.tif b.tif c.tif out.tif")
    assert ask_gdal("out.tif", lambda file: file.transform) == Affine(30, 0, 5e5, 0, -30, 4e6)
    write("a.tfw", WORLD.replace("500015", "500045"))
    assert "up to 1 pixels" in refusal("stack a.tif b.tif other.tif")


def test_blocks_that_a_file_leaves_out_hold_the_nodata_of_its_aux_xml():
    with rasterio.open(
        "in.tif",
        "w",
        "GTiff",
        64,
        48,
        1,
        dtype="uint8",
        tiled=True,
        blockxsize=16,
        blockysize=16,
        sparse_ok=True,
        **PLACE,
    ) as file:
        file.write(np.full((1, 16, 16), 100, "u1"), window=((16, 32), (16, 32)))
    write(
        "in.tif.aux.xml",
        '<PAMDataset><PAMRasterBand band="1"><NoDataValue>255</NoDataValue></PAMRasterBand></PAMDataset>',
    )
    for options, out in ("", "whole.tif"), ("--band-rows 16", "bands.tif"):
        xfilter(f"mean {options} in.tif {out}")
        same(bands_of(out)[0], np.pad(np.full((16, 16), 100), ((16, 16), (16, 32)), constant_values=255))


def test_a_mask_file_with_a_band_for_each_band():
    holes = np.zeros((2, 9, 10), bool)
    holes[0, 2, 2] = holes[1, 6, 7] = True
    bands = np.where(holes, 0, 100).astype("u1")
    write_geo("in.tif", bands).close()
    write_geo("in.tif.msk", np.where(holes, 0, 255).astype("u1")).close()
    xfilter("mean in.tif out.tif")
    same(bands_of("out.tif"), bands)
    assert pathlib.Path("out.tif.msk").read_bytes() == pathlib.Path("in.tif.msk").read_bytes()
    assert "each band" in refusal("mean --fill in.tif out.tif")


def test_rational_polynomials_are_carried_and_old_ones_removed():
    save("in.tif", picture())
    write("in_RPC.TXT", "LINE_OFF: 1\n")
    write("out.rpb", "old")
    assert "out.rpb" in warning("median in.tif out.tif")
    assert sorted(os.listdir()) == ["in.tif", "in_RPC.TXT", "out.tif", "out_RPC.TXT"]
    assert pathlib.Path("out_RPC.TXT").read_text() == "LINE_OFF: 1\n"


@pytest.mark.parametrize("name", ["out.pgw", "out.wld", "out.prj", "out.rrd"])
def test_what_placed_the_old_pixels_is_removed(name):
    save("in.png", picture())
    write(name, WORLD)
    assert name in warning("median in.png out.png")
    assert sorted(os.listdir()) == ["in.png", "out.png"]


@pytest.mark.parametrize("names", [["out.prj", "out.shp"], ["out.wld", "out.jpg"], ["out.tab"]])
def test_what_may_be_anothers_or_cannot_be_mended_is_refused(names):
    save("in.png", picture())
    for name in names:
        write(name, WORLD)
    assert names[0] in refusal("median in.png out.png")
