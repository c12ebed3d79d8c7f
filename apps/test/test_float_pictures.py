"""EXR, PFM and Radiance HDR. The EXR files are uncompressed, and are written and read here by the format's own text."""

import pathlib
import struct

import numpy as np
import pytest
import tifffile

from command import median, picture, refusal, same, warning, xfilter
from tiffs import write_geo

TYPES = [np.dtype(name) for name in ("<u4", "<f2", "<f4")]


def write_exr(name, channels, corner=(0, 0), owner=b"survey"):
    def attribute(key, kind, value):
        return key + b"\0" + kind + b"\0" + struct.pack("<i", len(value)) + value

    names = sorted(channels)
    height, width = channels[names[0]].shape
    box = struct.pack("<4i", *corner, corner[0] + width - 1, corner[1] + height - 1)
    listed = [one.encode() + b"\0" + struct.pack("<4i", TYPES.index(channels[one].dtype), 0, 1, 1) for one in names]
    header = b"v/1\x01\x02\0\0\0" + b"".join(
        [
            attribute(b"channels", b"chlist", b"".join(listed) + b"\0"),
            attribute(b"compression", b"compression", b"\0"),
            attribute(b"dataWindow", b"box2i", box),
            attribute(b"displayWindow", b"box2i", box),
            attribute(b"lineOrder", b"lineOrder", b"\0"),
            attribute(b"owner", b"string", owner) if owner else b"",
            attribute(b"pixelAspectRatio", b"float", struct.pack("<f", 1)),
            attribute(b"screenWindowCenter", b"v2f", bytes(8)),
            attribute(b"screenWindowWidth", b"float", struct.pack("<f", 1)),
            b"\0",
        ]
    )
    rows = [b"".join(channels[one][y].tobytes() for one in names) for y in range(height)]
    rows = [struct.pack("<2i", corner[1] + y, len(row)) + row for y, row in enumerate(rows)]
    places = [len(header) + 8 * height + y * len(rows[0]) for y in range(height)]
    pathlib.Path(name).write_bytes(header + struct.pack(f"<{height}Q", *places) + b"".join(rows))


@pytest.mark.parametrize(
    "types",
    [
        {"Z": "f4"},
        {"Z": "f2"},
        {"R": "f2", "G": "f2", "B": "f2", "Z": "f4"},
        {"R": "f4", "G": "f4", "B": "f4", "A": "f2", "depth.Z": "f4", "normal.X": "f2"},
        {"id": "u4"},
    ],
)
def test_exr_keeps_every_channel_and_attribute(types):
    planes = dict(zip(types, np.moveaxis(picture(np.uint16, len(types)), -1, 0), strict=True))
    planes = {name: planes[name].astype(kind) for name, kind in types.items()}
    write_exr("in.exr", planes, (-3, 7))
    write_exr("expected.exr", {name: median(plane).astype(plane.dtype) for name, plane in planes.items()}, (-3, 7))
    xfilter("median in.exr out.exr")
    assert pathlib.Path("out.exr").read_bytes() == pathlib.Path("expected.exr").read_bytes()


def test_exr_to_and_from_other_formats():
    bands = picture(np.float32, 4)
    write_exr("in.exr", {name: bands[..., i].copy() for i, name in enumerate("RGBZ")}, owner=None)
    assert "names of the channels" in warning("median in.exr out.tif")
    same(tifffile.imread("out.tif"), median(bands))
    assert "cannot hold" in refusal("median in.exr out.pfm")

    tifffile.imwrite("straight.tif", np.full((5, 6, 4), [8, 4, 2, 0.5], "f4"), extrasamples=["unassalpha"])
    xfilter("median straight.tif premultiplied.exr")
    xfilter("median premultiplied.exr back.tif")
    with tifffile.TiffFile("back.tif") as file:
        assert file.pages[0].extrasamples == (tifffile.EXTRASAMPLE.ASSOCALPHA,)
        assert file.asarray()[2, 2].tolist() == [4, 2, 1, 0.5]

    pathlib.Path("cut.exr").write_bytes(pathlib.Path("in.exr").read_bytes()[:-100])
    assert "truncated" in refusal("median cut.exr out.exr")


@pytest.mark.parametrize("extension", ["exr", "pfm", "fits"])
def test_holes_become_nan_where_floats_have_no_nodata(extension):
    heights = np.full((1, 6, 7), 50, "f4")
    heights[0, 2, 3] = -9999
    write_geo("in.tif", heights, nodata=-9999).close()
    assert "nodata" not in warning(f"mean in.tif out.{extension}")
    (warning if extension == "fits" else xfilter)(f"median --size 1 --keep-missing out.{extension} back.tif")
    same(tifffile.imread("back.tif"), np.where(heights[0] < 0, np.nan, 50))


@pytest.mark.parametrize(("scale", "order"), [("-2.5", "<f4"), ("2.5", ">f4")])
def test_pfm_keeps_its_scale_out_of_the_samples(scale, order):
    image = picture(np.float32)
    pathlib.Path("in.pfm").write_bytes(f"Pf\n34 21\n{scale}\n".encode() + image.astype(order).tobytes())
    xfilter("median in.pfm out.pfm")
    assert pathlib.Path("out.pfm").read_bytes() == b"Pf\n34 21\n-2.5\n" + median(image).astype("<f4").tobytes()
    assert "scale of 2.5" in warning("median in.pfm out.tif")


def test_hdr_keeps_its_exposure():
    mantissas = picture(np.uint8, 3)[:, :7] | 128  # rows this short are not run-length coded
    pixels = np.dstack([mantissas, np.full((21, 7), 130, np.uint8)])
    header = b"#?RADIANCE\nEXPOSURE=2\nFORMAT=32-bit_rle_rgbe\n\n-Y 21 +X 7\n"
    pathlib.Path("in.hdr").write_bytes(header + pixels.tobytes())
    xfilter("median in.hdr out.hdr")
    assert pathlib.Path("out.hdr").read_bytes() == header + median(pixels).astype(np.uint8).tobytes()
    tifffile.imwrite("negative.tif", -picture(np.float32, 3), photometric="rgb")
    assert "negative" in refusal("median negative.tif out.hdr")
