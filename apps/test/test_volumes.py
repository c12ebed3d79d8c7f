"""Windows across pages, `outliers` and `stack`."""

import os
import subprocess

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from numpy.lib.stride_tricks import sliding_window_view

from command import XFILTER, exact_median, load, picture, refusal, same, save, warning, xfilter

PADDING = {"replicate": "edge", "reflect": "symmetric", "reflect101": "reflect", "wrap": "wrap", "constant": "constant"}


def noise(*shape, dtype=np.uint16):
    return np.random.default_rng(0).integers(1, 250, shape).astype(dtype)


def cells(array, size, mode="edge"):
    padded = np.pad(array, [(side // 2, (side - 1) // 2) for side in size], mode)
    return sliding_window_view(padded, size).reshape(*array.shape, -1)


def median(array, size, mode="edge"):
    return np.sort(cells(array, size, mode))[..., np.prod(size) // 2]


@pytest.mark.parametrize("border", PADDING)
def test_slabs_join_without_a_seam(border):
    # Pages of 2 MB make slabs of 8.
    stack = noise(19, 512, 512, dtype=np.float64)
    tifffile.imwrite("in.tif", stack)
    xfilter(f"median in.tif out.tif --size 1x1x4 --border {border}")
    same(tifffile.imread("out.tif"), median(stack, (4, 1, 1), PADDING[border]))


def test_each_filter():
    stack = noise(7, 9, 11, dtype=np.float32)
    tifffile.imwrite("in.tif", stack)
    box = cells(stack, (5, 2, 3))
    ball = (np.indices((5, 5, 5)) - 2).reshape(3, -1)
    weights = np.exp(-0.5 * (np.arange(9) - 4) ** 2)
    for line, expected in {
        "median --size 3x2x5": np.sort(box)[..., 15],
        "percentile -p 10 --size 3x2x5": np.sort(box)[..., 3],
        "rank --rank -2 --size 3x2x5": np.sort(box)[..., -2],
        "min --size 3x2x5": box.min(-1),
        "mean --size 3x2x5": box.mean(-1),
        "max --ball 2": cells(stack, (5, 5, 5))[..., (ball**2).sum(0) <= 4].max(-1),
        "gaussian --sigma 0x0x1": cells(stack, (9, 1, 1)) @ weights / weights.sum(),
        "median --size 3": median(stack, (1, 3, 3)),
    }.items():
        xfilter(f"{line} in.tif out.tif")
        np.testing.assert_allclose(tifffile.imread("out.tif"), expected, rtol=1e-5, err_msg=line)


@pytest.mark.parametrize(
    ("kind", "axes"), [("imagej", "TZCYX"), ("imagej", "TCYX"), ("ome", "TZCYX"), ("ome", "CTZYX"), ("shaped", "ZCYX")]
)
def test_hyperstacks_keep_their_channels_apart(kind, axes):
    stack = noise(*(5, 4, 3)[: len(axes) - 2], 8, 9)
    tifffile.imwrite("in.tif", stack, metadata={"axes": axes}, photometric="minisblack", **{kind: True})
    for option, axis in [("", "Z" if "Z" in axes else "T"), ("--axis t", "T")]:
        if axis in axes:
            xfilter(f"median in.tif out.tif --size 3x1x3 {option}")
            same(tifffile.imread("out.tif"), median(stack, [3 if name in (axis, "X") else 1 for name in axes]))
        else:
            assert "no pages along t" in refusal(f"median in.tif out.tif --size 3x1x3 {option}")


def test_fits_cubes():
    first, second = noise(6, 8, 9, dtype=np.int16), noise(4, 8, 9, dtype=np.float32)
    fits.HDUList([fits.PrimaryHDU(first, fits.Header({"OBJECT": "M31"})), fits.ImageHDU(second)]).writeto("in.fits")
    xfilter("median in.fits out.fits --size 3x3x3")
    same(fits.getdata("out.fits", 0), median(first, (3, 3, 3)))
    same(fits.getdata("out.fits", 1), median(second, (3, 3, 3)))
    xfilter("stack in.fits flat.fits")
    same(fits.getdata("flat.fits", 0), np.sort(first, 0)[3])
    same(fits.getdata("flat.fits", 1), np.sort(second, 0)[2])
    assert fits.getval("flat.fits", "OBJECT") == "M31"


def test_holes_and_masks_across_pages():
    stack = np.full((5, 6, 7), 100, np.uint8)
    stack[1:4, 2, 3] = 0
    tifffile.imwrite("in.tif", stack)
    xfilter("mean in.tif out.tif --size 1x1x3 --nodata 0 --fill")
    same(tifffile.imread("out.tif")[:, 2, 3], [100, 100, 0, 100, 100])
    xfilter("mean in.tif out.tif --size 3x3x3 --mask in.tif")
    assert (tifffile.imread("out.tif") == 100).all()


def test_memory_does_not_follow_the_length():
    def peak(pages):
        tifffile.imwrite("in.tif", np.zeros((pages, 1024, 1024), np.uint8))
        process = subprocess.Popen([XFILTER, "median", "in.tif", "out.tif", "--size", "3x3x3"])
        most = 0
        while process.poll() is None:
            with open(f"/proc/{process.pid}/status") as status:
                most = max([most, *(int(line.split()[1]) for line in status if line.startswith("VmHWM"))])
        assert process.returncode == 0
        return most

    assert 0 < peak(300) < peak(50) + 30_000


def test_refusals():
    with tifffile.TiffWriter("in.tif") as file:
        file.write(noise(8, 9), metadata=None)
        file.write(noise(8, 7), metadata=None)
    assert "page 2 is 7x8" in refusal("median in.tif out.tif --size 3x3x3")
    assert "page 2 of in.tif is 7x8" in refusal("stack in.tif out.tif")
    for options in ["--size 3x3x0", "--size 3x3x3x3", "--size 3x3x3 --separable", "--axis z", "--ball 2 --disc 2"]:
        assert "--help" in refusal(f"median in.tif out.tif {options}")
    assert "--help" in refusal("stack in.tif")
    assert "--threshold" in refusal("outliers in.tif out.tif --threshold -1")


@pytest.mark.parametrize(("option", "signs"), [("", (1, -1)), ("--bright", (1,)), ("--dark", (-1,))])
def test_outliers(option, signs):
    image = picture()
    save("in.png", image)
    xfilter(f"outliers in.png out.png --threshold 60 {option}")
    excess = image.astype(int) - exact_median(image)
    same(load("out.png"), np.where(np.any([sign * excess > 60 for sign in signs], 0), exact_median(image), image))


def test_outliers_fill_holes():
    image = np.full((6, 7), 5, np.float32)
    image[1, 1], image[3, 4], image[5, 0] = np.nan, -9999, 1e6
    tifffile.imwrite("in.tif", image)
    xfilter("outliers in.tif out.tif --threshold inf --nodata -9999")
    same(tifffile.imread("out.tif"), np.where(image > 0, image, 5))


def test_stack_of_files():
    frames = noise(4, 8, 9, 3, dtype=np.uint8)
    for i, frame in enumerate(frames):
        save(f"{i}.png", frame)
    assert "--force" in refusal("stack 0.png 1.png 2.png 3.png")
    xfilter("stack 0.png 1.png 2.png 3.png out.png --even mean")
    same(load("out.png"), np.floor(np.median(frames, 0)))
    xfilter("stack 0.png 1.png 2.png out.png --force")
    same(load("out.png"), np.median(frames[:3], 0))


def test_stack_of_a_hyperstack_and_of_holes():
    stack = noise(5, 2, 8, 9)
    tifffile.imwrite("in.tif", stack, imagej=True, metadata={"axes": "TCYX", "unit": "um"})
    xfilter("stack in.tif out.tif")
    with tifffile.TiffFile("out.tif") as file:
        assert (file.series[0].axes, file.imagej_metadata["unit"]) == ("CYX", "um")
        same(file.asarray(), np.median(stack, 0))

    tifffile.imwrite("ome.tif", stack, ome=True, metadata={"axes": "TCYX"})
    assert "description" in warning("stack ome.tif out.tif --force")

    frames = np.array([[0, 0, 7], [0, 4, 0], [0, 0, 0], [0, 0, 9], [0, 0, 8]], np.int16)[:, None]
    tifffile.imwrite("in.tif", frames, photometric="minisblack")
    os.remove("out.tif")
    xfilter("stack in.tif out.tif --nodata 0")
    same(tifffile.imread("out.tif"), [[0, 4, 8]])


def write_ome(name, planes, inside="", after=""):
    xml = f"""<?xml version="1.0"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06"><Image ID="Image:0">
<Pixels ID="Pixels:0" DimensionOrder="XYZCT" Type="uint16" SizeX="{planes.shape[2]}" SizeY="{planes.shape[1]}"
SizeZ="{len(planes)}" SizeC="1" SizeT="1">{inside}</Pixels></Image>{after}</OME>"""
    tifffile.imwrite(name, planes, description=xml, metadata=None, photometric="minisblack")


@pytest.mark.parametrize(
    "modulo",
    [
        '<ModuloAlongZ Type="angle" Start="0" Step="45" End="90"/>',
        '<ModuloAlongZ Type="phase"><Label>a</Label><Label>b</Label><Label>c</Label></ModuloAlongZ>',
    ],
)
def test_omes_modulo_axes_are_kept_apart(modulo):
    planes = noise(12, 8, 9)
    write_ome("in.tif", planes, after=f"<StructuredAnnotations><Modulo>{modulo}</Modulo></StructuredAnnotations>")
    xfilter("median --size 3x3x3 in.tif out.tif")
    result = tifffile.imread("out.tif", key=range(12))
    for angle in range(3):
        same(result[angle::3], median(planes[angle::3], (3, 3, 3)))


@pytest.mark.parametrize(
    ("inside", "after"),
    [
        ('<TiffData><UUID FileName="other.tif">urn:uuid:2</UUID></TiffData>', ""),
        ("", '<BinaryOnly MetadataFile="set.companion.ome" UUID="urn:uuid:1"/>'),
    ],
)
def test_ome_that_leads_to_other_files_must_keep_its_name(inside, after):
    write_ome("in.tif", noise(2, 8, 9), inside, after)
    assert "unfiltered planes" in refusal("median in.tif out.tif")
    os.mkdir("results")
    xfilter("median in.tif results/in.tif")


def test_a_mask_has_one_page_or_all():
    tifffile.imwrite("in.tif", noise(5, 8, 9))
    tifffile.imwrite("mask.tif", noise(6, 8, 9))
    assert "the mask has 6 pages" in refusal("median --mask mask.tif in.tif out.tif")
