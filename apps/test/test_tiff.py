"""A TIFF file comes back with the same meaning."""

import io
import os
import pathlib
import struct
import zlib

import numpy as np
import pytest
import rasterio
import tifffile
from PIL import Image, ImageCms

from command import (
    exact_median,
    load,
    median,
    peak_kilobytes,
    picture,
    refusal,
    same,
    warning,
    windows,
    xfilter,
)
from tiffs import bands_of, noise, patch_entry, seen_by_gdal, tags_of, write_geo

TYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"]


def keeps_all(name="in.tif", out="out.tif"):
    xfilter(f"median --size 1 {name} {out}")
    same(tifffile.imread(out), tifffile.imread(name))
    assert tags_of(out) == tags_of(name)


@pytest.mark.parametrize("byteorder", "<>")
@pytest.mark.parametrize("dtype", TYPES)
def test_every_type_and_layout(dtype, byteorder):
    image = noise(np.dtype(dtype), 37, 45, 3)
    layouts = [
        {},
        {"tile": (16, 32), "bigtiff": True},
        {"planarconfig": "separate", "rowsperstrip": 5, "compression": "zlib"},
        {"planarconfig": "separate", "tile": (32, 16)},
        {"compression": "zlib", "predictor": dtype[0] != "f" and dtype[1] != "8"},
    ]
    for layout in layouts:
        axes = (2, 0, 1) if "planarconfig" in layout else (0, 1, 2)
        tifffile.imwrite("in.tif", image.transpose(axes), photometric="rgb", byteorder=byteorder, **layout)
        keeps_all()
        xfilter("median in.tif out.tif")
        same(tifffile.imread("out.tif"), exact_median(image).transpose(axes))
        with tifffile.TiffFile("out.tif") as file:
            assert (file.byteorder, file.is_bigtiff) == (byteorder, "bigtiff" in layout)


@pytest.mark.parametrize("options", [{"imagej": True}, {}], ids=["ImageJ", "tifffile"])
@pytest.mark.parametrize("byteorder", "<>")
def test_a_stack_with_one_directory_survives_in_place(options, byteorder):
    stack = noise(np.uint16, 10, 20, 30)
    tifffile.imwrite("in.tif", stack, truncate=True, byteorder=byteorder, **options)
    xfilter("median in.tif in.tif")
    same(tifffile.imread("in.tif"), [median(page) for page in stack])


def test_a_cut_stack_with_one_directory_is_refused():
    tifffile.imwrite("in.tif", noise(np.uint16, 10, 20, 30), truncate=True, imagej=True)
    assert "10 pages" in refusal("median in.tif out.png")
    os.truncate("in.tif", os.path.getsize("in.tif") - 1)
    assert "10 frames" in refusal("median in.tif in.tif")


def test_imagej_axes_units_and_labels():
    metadata = {"axes": "ZCYX", "unit": "um", "spacing": 2.5, "Labels": list("abcdefgh"), "Info": "größe"}
    tifffile.imwrite("in.tif", noise(np.uint16, 4, 2, 20, 30), imagej=True, resolution=(3.1, 2.7), metadata=metadata)
    keeps_all()
    with tifffile.TiffFile("in.tif") as before, tifffile.TiffFile("out.tif") as after:
        assert after.imagej_metadata == before.imagej_metadata
        # ImageJ reads the first directory alone, and then frame after frame.
        assert set(np.diff([page.dataoffsets[0] for page in after.pages])) == {20 * 30 * 2}


def test_ome_axes_and_units():
    metadata = {"axes": "TZCYX", "PhysicalSizeX": 0.3}
    tifffile.imwrite("in.ome.tif", noise(np.uint16, 2, 3, 2, 20, 30), metadata=metadata)
    keeps_all("in.ome.tif", "out.ome.tif")


def test_ome_names_the_new_file():
    xml = '<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06"><UUID FileName="%s">urn:uuid:1</UUID></OME>'
    tifffile.imwrite("in.tif", picture(), description=xml % "in.tif", metadata=None)
    xfilter("median in.tif a&b.tif")
    assert tags_of("a&b.tif")[270] == xml % "a&amp;b.tif"
    tifffile.imwrite("in.tif", picture(), description=xml % "other.tif", metadata=None)
    assert "other files" in refusal("median in.tif out.tif")


@pytest.mark.parametrize("is_flagged", [True, False])
def test_the_image_behind_a_thumbnail(is_flagged):
    with tifffile.TiffWriter("in.tif") as file:
        file.write(picture()[:8, :8], subfiletype=int(is_flagged), subifds=1, metadata=None)
        file.write(picture(np.uint16), metadata=None)
    assert "thumbnails" in warning("median in.tif out.tif")
    same(tifffile.imread("out.tif"), median(picture(np.uint16)))


@pytest.mark.parametrize(
    ("channels", "options"),
    [
        (4, {"photometric": "rgb", "extrasamples": ["assocalpha"]}),
        (4, {"photometric": "rgb", "extrasamples": ["unspecified"]}),
        (4, {"photometric": "separated"}),
        (3, {"photometric": "cielab"}),
        (3, {"photometric": "ycbcr", "subsampling": (1, 1)}),
        (1, {"photometric": "miniswhite"}),
        *[(n, {"photometric": "minisblack", "planarconfig": "contig"}) for n in (2, 3, 4, 7)],
    ],
)
def test_channels_keep_their_meaning(channels, options):
    image = picture(np.uint8, channels).squeeze()
    tifffile.imwrite("in.tif", image, **options)
    keeps_all()
    xfilter("median in.tif out.tif")
    signs = np.uint8([0, 128, 128]) if options["photometric"] == "cielab" else np.uint8(0)
    same(tifffile.imread("out.tif").view(np.uint8) ^ signs, median(image ^ signs))


def test_the_minimum_of_a_picture_is_its_darkest():
    tifffile.imwrite("in.tif", picture(), photometric="miniswhite")
    xfilter("min in.tif out.tif")
    xfilter("min in.tif out.png")
    same(tifffile.imread("out.tif"), windows(picture()).max(-1))
    same(load("out.png"), load("out.tif"))


def test_other_formats_convert_with_a_warning_or_refuse():
    inks = np.uint8([[[0, 255, 0, 0], [255, 0, 0, 51]]])
    tifffile.imwrite("in.tif", inks, photometric="separated")
    assert "CMYK" in warning("median --size 1 in.tif out.png")
    same(load("out.png"), [[[255, 0, 255], [0, 204, 204]]])
    tifffile.imwrite("in.tif", np.uint8([[[51, 0, 10, 51]]]), photometric="rgb", extrasamples=["assocalpha"])
    assert "premultiplied" in warning("median --size 1 in.tif out.png")
    same(load("out.png"), [[[255, 0, 50, 51]]])
    tifffile.imwrite("in.tif", inks, photometric="rgb", extrasamples=["unspecified"])
    assert "bands" in refusal("median in.tif out.png")
    write_geo("geo.tif", picture()[None]).close()
    assert "georeferencing" in warning("median geo.tif out.png")


def test_measurements_keep_their_colour_table():
    table = np.uint16([np.arange(256) * 257, np.arange(256)[::-1] * 257, np.full(256, 257)])
    tifffile.imwrite("in.tif", picture(), imagej=True, colormap=table)
    keeps_all()
    xfilter("mean in.tif out.tif")
    means = np.rint(windows(picture()).mean(-1)).astype(int)
    same(tifffile.imread("out.tif"), means)
    assert "ImageJ" in warning("mean in.tif out.png")
    same(load("out.png"), means)
    same(Image.open("out.png").getpalette(), table.T.ravel() >> 8)
    assert "colour table" in warning("mean in.tif out.bmp")
    same(load("out.bmp"), table.T[means] >> 8)
    tifffile.imwrite("in.tif", picture(), colormap=table)
    xfilter("median in.tif out.tif")
    same(tifffile.imread("out.tif"), median(table.T[picture()] >> 8))


def test_profile_resolution_exif_and_private_tags():
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    extra = [
        (34675, 7, len(profile), profile),
        (65000, "s", 0, "%s%n\x1b[2J"),
        (65001, "2I", 1, (1, 3)),
        (271, "s", 0, "Maker"),
    ]
    tifffile.imwrite("in.tif", picture(np.uint8, 3), resolution=(300, 150), extratags=extra)
    keeps_all()
    assert "tag 65000" in warning("median in.tif out.png")
    result = Image.open("out.png")
    assert (result.info["icc_profile"], result.getexif()[271]) == (profile, "Maker")
    np.testing.assert_allclose(result.info["dpi"], (300, 150), atol=0.02)


@pytest.mark.parametrize(
    ("dtype", "count", "options"),
    [
        ("float32", 1, {"nodata": -9999, "compress": "lzw", "predictor": 3}),
        ("float64", 2, {"nodata": np.nan, "compress": "zstd", "predictor": 3, "interleave": "band"}),
        ("int16", 3, {"compress": "packbits", "endianness": "big"}),
        ("uint32", 1, {"compress": "lzma", "tiled": True, "blockxsize": 16, "blockysize": 16}),
        ("uint8", 4, {"photometric": "rgb", "alpha": "unspecified", "bigtiff": "yes"}),
        ("uint8", 4, {"photometric": "rgb", "alpha": "yes", "compress": "deflate", "predictor": 2}),
        *[
            ("uint16", n, {"nbits": bits, "compress": "lzw" if n > 1 else None})
            for bits in (10, 12, 14)
            for n in (1, 3)
        ],
        *[("uint8", 1, {"nbits": bits, "tiled": True, "blockxsize": 16, "blockysize": 16}) for bits in (1, 2, 4)],
        ("uint32", 1, {"nbits": 20}),
    ],
)
def test_geotiff(dtype, count, options):
    bands = noise(np.dtype(dtype), count, 37, 45)
    if "nbits" in options:
        bands >>= bands.itemsize * 8 - options["nbits"]
    with write_geo("in.tif", bands, **options) as file:
        file.scales, file.offsets, file.units = [0.5] * count, [-3] * count, ["m"] * count
        file.update_tags(source="survey")
    xfilter("median --size 1 in.tif out.tif")
    assert seen_by_gdal("out.tif") == seen_by_gdal("in.tif")
    xfilter("median in.tif out.tif")
    same(bands_of("out.tif"), [exact_median(band) for band in bands])


def test_a_constant_border_stays_within_packed_samples():
    write_geo("in.tif", np.zeros((1, 5, 5), np.uint16), nbits=12).close()
    xfilter("max in.tif out.tif --border constant --border-value 5000")
    assert bands_of("out.tif")[0, 0, 0] == 4095


@pytest.mark.parametrize(
    "options",
    [{"compress": "jpeg", "photometric": "ycbcr"}, {"compress": "jpeg"}, {"compress": "webp"}, {"compress": "lerc"}],
)
def test_a_compression_that_may_lose_becomes_deflate(options):
    write_geo("in.tif", noise(np.uint8, 3, 37, 45), **options).close()
    xfilter("median --size 1 in.tif out.tif")
    same(bands_of("out.tif"), bands_of("in.tif"))
    assert seen_by_gdal("out.tif")["compress"] == "deflate"


@pytest.mark.parametrize("name", ["none", "deflate", "lzw", "packbits", "zstd", "lzma", "jpeg"])
def test_compression_on_all_threads(name):
    ramp = np.indices((3, 600, 700)).sum(0) // 6
    write_geo("in.tif", ramp.astype(np.uint8)).close()
    xfilter(f"median --size 1 in.tif out.tif --compression {name}" + " --quality 99" * (name == "jpeg"))
    np.testing.assert_allclose(bands_of("out.tif"), ramp, atol=3 * (name == "jpeg"))
    assert str(seen_by_gdal("out.tif")["compress"]).lower() == name


def test_one_bit_stays_one_bit_unless_it_is_averaged():
    bits = picture() > 100
    Image.fromarray(bits).save("in.tif", compression="group4")
    xfilter("median in.tif out.tif")
    same(load("out.tif"), median(bits.astype(int)))
    assert Image.open("out.tif").info["compression"] == "group4"
    xfilter("mean in.tif out.tif")
    same(load("out.tif"), np.rint(windows(bits * 255).mean(-1)))


def test_overviews_and_statistics_go_with_a_warning():
    with write_geo("in.tif", noise(np.float32, 1, 64, 64)) as file:
        file.update_tags(1, STATISTICS_MAXIMUM="3", kind="height")
        file.build_overviews([2, 4])
    message = warning("median in.tif out.tif")
    assert "overviews" in message and "statistics" in message
    with rasterio.open("out.tif") as file, tifffile.TiffFile("out.tif") as pages:
        assert (file.overviews(1), file.tags(1), len(pages.pages)) == ([], {"kind": "height"}, 1)


def test_tags_that_libtiff_complains_of():
    tifffile.imwrite("in.tif", picture(), extratags=[(274, "H", 1, 9), (65000, "s", 0, "some long text")])
    patch_entry("in.tif", 296, value=77)
    xfilter("median in.tif out.tif")
    same(tifffile.imread("out.tif"), median(picture()))
    for damage in [{"value": 1 << 30}, {"kind": 99}]:
        tifffile.imwrite("in.tif", picture(), extratags=[(65000, "s", 0, "some long text")])
        patch_entry("in.tif", 65000, **damage)
        assert "tag 65000" in warning("median in.tif out.tif")
        same(tifffile.imread("out.tif"), median(picture()))


def test_five_channels_are_turned():
    image = picture(np.uint16, 5)
    options = {"photometric": "minisblack", "planarconfig": "contig", "resolution": (300, 100)}
    tifffile.imwrite("in.tif", image, extratags=[(274, "H", 1, 6)], **options)
    xfilter("median --size 1 in.tif out.tif")
    same(tifffile.imread("out.tif"), np.rot90(image, -1))
    tags = tags_of("out.tif")
    assert (274 in tags, tags[282], tags[283]) == (False, "(100, 1)", "(300, 1)")


def test_btf_is_bigtiff():
    tifffile.imwrite("in.tif", picture())
    xfilter("median --size 1 in.tif out.btf")
    assert pathlib.Path("out.btf").read_bytes()[2] == 43
    keeps_all("out.btf", "again.btf")


def test_pages_of_different_kinds():
    with tifffile.TiffWriter("in.tif") as file:
        file.write(picture(np.float32), metadata=None)
        file.write(picture(np.uint8, 3)[:9], metadata=None, compression="zlib")
    xfilter("median in.tif out.tif")
    same(tifffile.imread("out.tif", key=0), median(picture(np.float32)))
    same(tifffile.imread("out.tif", key=1), median(picture(np.uint8, 3)[:9]))


def test_memory_does_not_grow_with_the_pages():
    def peak_for(pages):
        tifffile.imwrite("in.tif", shape=(pages, 512, 512), dtype=np.uint16, photometric="minisblack")
        peak = peak_kilobytes(f"median in.tif out{pages}.tif")
        assert tifffile.memmap(f"out{pages}.tif").shape == (pages, 512, 512)
        return peak

    assert peak_for(200) < peak_for(5) + 8 * 512


def test_old_jpeg_that_is_tagged_rgb():
    stream = io.BytesIO()
    Image.new("RGB", (32, 16), (200, 40, 40)).save(stream, "JPEG", quality=100)
    jpeg = stream.getvalue()
    start = 8 + 2 + 11 * 12 + 4
    tags = {
        256: 32,
        257: 16,
        258: 8,
        259: 6,
        262: 2,
        273: start,
        277: 3,
        278: 16,
        279: len(jpeg),
        513: start,
        514: len(jpeg),
    }
    entries = b"".join(struct.pack("<HHII", code, 4, 1, value) for code, value in tags.items())
    pathlib.Path("in.tif").write_bytes(b"II*\0\x08\0\0\0" + struct.pack("<H", len(tags)) + entries + bytes(4) + jpeg)
    for name in "out.tif", "out.png":
        xfilter(f"median in.tif {name}")
        assert np.abs(load(name) - np.array([200, 40, 40])).max() <= 2


def test_floats_made_of_integers_lose_the_integers_predictor():
    tifffile.imwrite("in.tif", picture(np.uint16), compression="zlib", predictor=2)
    xfilter("std --compression lzw in.tif out.tif")
    assert 317 in tags_of("in.tif") and 317 not in tags_of("out.tif")


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_a_palette_of_greys_stays_one_channel(dtype):
    levels = np.linspace(0, 65535, np.iinfo(dtype).max + 1).astype(np.uint16)
    tifffile.imwrite("in.tif", picture(dtype), photometric="palette", colormap=[levels] * 3, metadata=None)
    for name in "out.tif", "out.png":
        xfilter(f"median in.tif {name}")
        same(load(name), median(picture(dtype)))


def test_a_large_stack_that_compresses_well_is_no_bigtiff():
    shape = (41, 8192, 8192)
    tile = zlib.compress(bytes(1024 * 1024))
    tiles = (tile for _ in range(41 * 64))
    with tifffile.TiffWriter("in.tif") as file:
        file.write(
            tiles,
            shape=shape,
            dtype="u1",
            tile=(1024, 1024),
            compression="zlib",
            metadata=None,
            description="ImageJ=1.53t\nimages=41\nslices=41\n",
        )
    xfilter("median --size 1 --compression packbits in.tif out.tif")
    with tifffile.TiffFile("out.tif") as file:
        assert (file.is_bigtiff, len(file.pages), file.pages[40].asarray().any()) == (False, 41, False)


def test_a_file_is_not_replaced_by_one_that_lacks_its_layers():
    tifffile.imwrite("in.tif", picture(), extratags=[(37724, "B", 8, b"8BIMLayr", True)])
    assert "would lose Photoshop's layers" in refusal("median in.tif in.tif")
    assert "Photoshop's layers" in warning("median in.tif out.tif")
    tifffile.imwrite("in.tif", picture(), extratags=[(281, "H", 1, 255, True)])
    assert "the statistics" in warning("median in.tif in.tif")
    same(load("in.tif"), median(picture()))
