"""PNG, JPEG, Netpbm and OpenCV's formats."""

import io
import pathlib
import struct

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, PngImagePlugin

from command import load, median, picture, refusal, same, save, warning, xfilter
from tiffs import bands_of, noise

PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def exif(orientation=1):
    tags = Image.Exif()
    tags.update({271: "Maker", 274: orientation, 34665: {36867: "2020:01:02 03:04:05", 40962: 34, 40963: 21}})
    return tags


@pytest.mark.parametrize("target", ["png", "jpg", "tif"])
@pytest.mark.parametrize("source", ["png", "jpg"])
def test_profile_resolution_and_exif_travel(source, target):
    image = Image.fromarray(picture(np.uint8, 3))
    image.save(f"in.{source}", icc_profile=PROFILE, dpi=(300, 200), exif=exif(6))
    xfilter(f"median in.{source} out.{target}")
    result = Image.open(f"out.{target}")
    tags = result.getexif()
    assert (result.size, result.info["icc_profile"], tags[271], tags.get(274, 1)) == ((21, 34), PROFILE, "Maker", 1)
    assert tags.get_ifd(34665) == {36867: "2020:01:02 03:04:05", 40962: 21, 40963: 34}
    np.testing.assert_allclose(np.array(result.info["dpi"], float), (200, 300), atol=0.02)


def test_a_resolution_that_only_exif_states():
    tags = exif()
    tags.update({282: 240, 283: 120, 296: 2})
    Image.fromarray(picture()).save("in.jpg", exif=tags)
    xfilter("median in.jpg out.tif")
    assert Image.open("out.tif").info["dpi"] == (240, 120)


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA", "I;16"])
def test_png_keeps_its_chunks(mode):
    chunks = PngImagePlugin.PngInfo()
    chunks.add_text("Title", "100%s \x1b")
    chunks.add_text("Comment", "long " * 99, zip=True)
    chunks.add_itxt("XML:com.adobe.xmp", "<x>图</x>")
    chunks.add(b"gAMA", struct.pack(">I", 100000))
    image = Image.fromarray(picture(np.uint16) if mode == "I;16" else picture(np.uint8, len(mode)).squeeze(), mode)
    image.save("in.png", pnginfo=chunks, dpi=(300, 300))
    xfilter("median in.png out.png")
    before, after = Image.open("in.png"), Image.open("out.png")
    assert (after.mode, after.info) == (before.mode, before.info)
    same(load("out.png"), median(load("in.png")))
    message = warning("median in.png out.tif")
    assert "the gamma" in message and "the text" in message


@pytest.mark.filterwarnings("ignore:Dataset has no geotransform")
def test_a_png_of_several_bands_of_rows():
    image = noise(np.uint16, 400, 500, 3)
    tifffile.imwrite("in.tif", image)
    xfilter("median --size 1 in.tif out.png")
    same(bands_of("out.png"), image.transpose(2, 0, 1))


@pytest.mark.parametrize("extension", ["png", "webp", "mpo"])
def test_frames_are_never_lost(extension):
    frames = [Image.fromarray(picture(np.uint8, 3) // n) for n in (1, 2)]
    frames[0].save(f"in.{extension}", save_all=True, append_images=frames[1:])
    if extension == "mpo":
        assert "follows the picture" in warning("median in.mpo out.jpg")
        data = bytearray(pathlib.Path("in.mpo").read_bytes())
        first_entry = data.index(b"MPF\0") + 4 + 50
        struct.pack_into("<I", data, first_entry + 16, 0x020002)  # one of a stereo pair
        pathlib.Path("in.mpo").write_bytes(data)
    assert "frame" in refusal(f"median in.{extension} out.png")


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK"])
def test_jpeg_is_not_compressed_again_for_nothing(mode):
    image = Image.fromarray(picture(np.uint8, len(mode)).squeeze(), mode)
    image.save("in.jpg", dpi=(300, 300), comment="a note", exif=exif(), icc_profile=PROFILE * 200, progressive=True)
    xfilter("median --size 1 in.jpg out.jpg")
    same(load("out.jpg"), load("in.jpg"))
    xfilter("mean --size 9 in.jpg out.jpg")
    before, after = Image.open("in.jpg"), Image.open("out.jpg")
    assert after.mode == mode
    for key in ["dpi", "comment", "exif", "icc_profile"]:
        assert after.info[key] == before.info[key]
    assert "comment" in warning("mean --size 9 in.jpg exact.tif")
    assert np.abs(load("out.jpg").astype(int) - load("exact.tif")).mean() < 3


@pytest.mark.parametrize("extension", ["jpg", "webp"])
def test_quality(extension):
    save("in.png", picture(np.uint8, 3))
    for quality in (10, 90):
        xfilter(f"median in.png {quality}.{extension} --quality {quality}")
    assert pathlib.Path(f"10.{extension}").stat().st_size < pathlib.Path(f"90.{extension}").stat().st_size


def test_the_exif_thumbnail_goes():
    thumbnail = io.BytesIO()
    Image.fromarray(picture()).save(thumbnail, "jpeg")
    entry = struct.Struct("<HHII").pack
    first = b"II*\0" + struct.pack("<IH", 8, 1) + entry(274, 3, 1, 1) + struct.pack("<I", 26)
    second = struct.pack("<H", 2) + entry(513, 4, 1, 56) + entry(514, 4, 1, thumbnail.tell()) + bytes(4)
    Image.fromarray(picture()).save("in.jpg", exif=b"Exif\0\0" + first + second + thumbnail.getvalue())
    assert "thumbnail" in warning("median in.jpg out.jpg")
    assert Image.open("out.jpg").info["exif"] == b"Exif\0\0" + first[:-4] + bytes(4) + second


@pytest.mark.parametrize("top", [100, 255, 4095, 65535])
@pytest.mark.parametrize(("kind", "name", "channels"), [(5, "pgm", ()), (6, "ppm", (3,))])
def test_netpbm_keeps_its_maxval(top, kind, name, channels):
    image = (picture(np.uint16, *channels) % top).astype(">u2" if top > 255 else "u1")
    header = f"\n# a note\n34 21\n{top}\n".encode()
    expected = b"P%d" % kind + header + median(image).astype(image.dtype).tobytes()
    for magic, raster in [(kind, image.tobytes()), (kind - 3, " ".join(map(str, image.ravel())).encode())]:
        pathlib.Path("in.pnm").write_bytes(b"P%d" % magic + header + raster)
        xfilter(f"median in.pnm out.{name}")
        assert pathlib.Path(f"out.{name}").read_bytes() == expected
    assert (str(top) in warning("median in.pnm out.png")) == (top in (100, 4095))


def test_pam_holds_alpha():
    save("in.png", picture(np.uint8, 2))
    xfilter("median --size 1 in.png out.pam")
    assert pathlib.Path("out.pam").read_bytes().endswith(b"GRAYSCALE_ALPHA\nENDHDR\n" + picture(np.uint8, 2).tobytes())
    xfilter("median --size 1 out.pam out.png")
    same(load("out.png"), load("in.png"))


def test_jpeg_2000_keeps_16_bits():
    image = noise(np.uint16, 64, 64)
    tifffile.imwrite("in.tif", image)
    xfilter("median --size 1 in.tif out.jp2")
    same(load("out.jp2"), image)


def test_one_warning_names_all_that_a_format_lacks():
    Image.fromarray(picture(np.uint8, 3)).save("in.png", icc_profile=PROFILE, dpi=(300, 300), exif=exif())
    message = warning("median in.png out.bmp")
    assert all(name in message for name in ["colour profile", "resolution", "EXIF"])


def test_pbm():
    bits = picture() > 127
    save("in.pbm", bits)
    pathlib.Path("text.pbm").write_text(
        "P1\n# a scan\n34 21\n" + "\n".join("".join(row) for row in np.where(bits, "0", "1"))
    )
    for name in "in", "text":
        xfilter(f"median {name}.pbm out.pbm")
        same(load("out.pbm"), median(bits * 1))
    assert "grey levels" in refusal("mean in.pbm out.pbm")


def test_bmp_keeps_its_alpha():
    image = picture(np.uint8, 4)
    save("in.png", image)
    xfilter("median --size 1 in.png in.bmp")
    xfilter("median in.bmp out.bmp")
    same(load("out.bmp"), median(image))
