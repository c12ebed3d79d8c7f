"""The command's filters and options, as a user meets them."""

import contextlib
import os
import pty
import subprocess

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps

from command import XFILTER, load, median, picture, refusal, same, save, windows, xfilter


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("median --size 15", lambda a: median(a, 15, 15)),
        ("median --size=5 --border wrap --threads 1", lambda a: median(a, 5, 5, "wrap")),
        ("median --size 15x3 --border REFLECT_101 --method constant-time", lambda a: median(a, 15, 3, "reflect")),
        ("median --separable --size 5", lambda a: median(median(a, 5, 1), 1, 5)),
        ("median --bits 16", median),
        ("median --disc 1", lambda a: np.median(windows(a)[..., [1, 3, 4, 5, 7]], -1)),
        ("median --ring 1,1.2", lambda a: np.sort(windows(a)[..., [1, 3, 5, 7]])[..., 2]),
        ("max --ring 1.2,1.5", lambda a: windows(a)[..., [0, 2, 6, 8]].max(-1)),
        ("min --footprint corner.png", lambda a: windows(a)[..., [0, 1, 3]].min(-1)),
        ("percentile --percentile 25", lambda a: np.sort(windows(a))[..., 2]),
        ("rank --rank -2", lambda a: np.sort(windows(a))[..., -2]),
        ("min --radius 2", lambda a: windows(a, 5, 5).min(-1)),
        (
            "max --border constant --border-value 200",
            lambda a: 200 + windows(a.astype(int) - 200, 3, 3, "constant").max(-1),
        ),
        ("mean --radius 2 --method summed-area", lambda a: np.rint(windows(a, 5, 5).mean(-1))),
        ("bilateral --size 5 --sigma-color 0.01", lambda a: a),
    ],
)
def test_filters(line, expected):
    save("in.png", picture())
    save("corner.png", np.uint8([[9, 255, 0], [1, 0, 0], [0, 0, 0]]))
    xfilter(line + " in.png out.png")
    same(load("out.png"), expected(picture()))


@pytest.mark.parametrize(("options", "side"), [("--sigma 1", 9), ("--sigma 1 --size 5", 5)])
def test_gaussian(options, side):
    tifffile.imwrite("in.tif", picture(np.float64))
    xfilter("gaussian in.tif out.tif " + options)
    kernel = np.exp(-0.5 * (np.arange(side) - side // 2) ** 2)
    expected = windows(picture(np.float64), side, side) @ np.outer(kernel, kernel).ravel() / kernel.sum() ** 2
    np.testing.assert_allclose(tifffile.imread("out.tif"), expected)


@pytest.mark.parametrize("options", ["--sigma 1x0", "--sigma 1.0X0 --size 9"])
def test_gaussian_along_rows_only(options):
    tifffile.imwrite("in.tif", picture(np.float64))
    xfilter("gaussian in.tif out.tif " + options)
    kernel = np.exp(-0.5 * (np.arange(9) - 4) ** 2)
    np.testing.assert_allclose(tifffile.imread("out.tif"), windows(picture(np.float64), 9, 1) @ kernel / kernel.sum())


def test_mask_and_keep_missing():
    image = np.full((9, 9), 50, np.uint8)
    image[4, 4] = 255
    save("in.png", image)
    save("mask.png", image == 50)
    xfilter("max in.png out.png --mask mask.png")
    same(load("out.png"), 50)
    xfilter("max in.png out.png --mask mask.png --keep-missing")
    same(load("out.png"), image)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.int16, np.int32, np.float16, np.float32, np.float64])
@pytest.mark.parametrize("channels", [(), (3,), (4,)])
def test_tiff_keeps_depth_alpha_and_pages(dtype, channels):
    pages = np.stack([picture(dtype, *channels), picture(dtype, *channels)[::-1]])
    tifffile.imwrite("in.tif", pages, photometric="rgb" if channels else "minisblack", tile=(16, 16))
    xfilter("median in.tif out.tif")
    result = tifffile.imread("out.tif")
    assert result.dtype == dtype
    same(result, [median(page) for page in pages])


def test_planar_big_endian_tiff_to_png():
    tifffile.imwrite(
        "in.tif", picture(np.uint8, 4).transpose(2, 0, 1), photometric="rgb", planarconfig="separate", byteorder=">"
    )
    xfilter("median in.tif out.png")
    same(load("out.png"), median(picture(np.uint8, 4)))


@pytest.mark.parametrize("extension", ["png", "TIF", "bmp"])
@pytest.mark.parametrize(("mode", "shown"), [("L", "L"), ("P", "RGB"), ("1", "L")])
def test_grey_palette_and_one_bit(extension, mode, shown):
    image = Image.fromarray(picture(np.uint8, 3)).convert(mode)
    image.save(f"größe-图.{extension}")
    xfilter(f"median größe-图.{extension} résultat.PNG")
    same(load("résultat.PNG"), median(np.asarray(image.convert(shown))))


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize(("name", "channels"), [("in.jpg", 3), ("in.png", 4), ("in.tif", 3)])
def test_way_up(orientation, name, channels):
    image = Image.fromarray(picture(np.uint8, channels))
    exif = image.getexif()
    exif[0x112] = orientation
    image.save(name, exif=exif)
    xfilter(f"median {name} out.png --size 1")
    same(load("out.png"), np.asarray(ImageOps.exif_transpose(Image.open(name) if name == "in.jpg" else image)))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("median missing.png out.jpg", "No such file"),
        ("median text.png out.jpg", "not an image"),
        ("median cut.png out.jpg", "truncated"),
        ("median cut.jpg out.jpg", "truncated"),
        ("median cut.bmp out.jpg", "truncated"),
        ("median cut.tif out.tif", "truncated"),
        ("median float.tif out.jpg", "cannot hold 32-bit float"),
        ("median deep.tif out.jpg", "cannot hold 16-bit"),
        ("median alpha.png out.jpg", "alpha"),
        ("median stack.tif out.jpg", "3 pages"),
        ("median in.png out.xyz", "no known format"),
        ("median in.png nowhere/out.jpg", "No such file"),
        ("median in.png out.jpg --size 0", "--size"),
        ("median in.png out.jpg --size 3x", "--size"),
        ("median in.png out.jpg --size 2.5", "--size"),
        ("median in.png out.jpg --size 5000", "the window is 5000x5000"),
        ("gaussian in.png out.jpg --sigma 1e7", "--sigma is"),
        ("bilateral in.png out.jpg --sigma-color 1 --sigma-space 500", "--sigma-space is"),
        ("median in.png out.jpg --invert-mask", "needs --mask"),
        ("median in.png out.jpg --mask-hdu DQ", "for FITS"),
        ("median in.png out.jpg --size 3 --disc 2", "excludes"),
        ("median in.png out.jpg --border mirror", "none of"),
        ("median in.png out.jpg --colour", "--colour"),
        ("median float.tif out.tif --method huang", "--method huang cannot take IN"),
        ("percentile in.png out.jpg -p 101", "101"),
        ("compare in.png out.jpg --size 4", "odd"),
        ("median in.png out.jpg --ring 3,2", "rising"),
        ("median in.png out.jpg --ring 1.1,1.2", "no pixel"),
        ("median in.png out.jpg --ring 1,2 --size 3", "excludes"),
        ("median in.png out.jpg --footprint stack.tif", "3 pages"),
        ("median in.png out.jpg --footprint missing.png", "missing.png"),
        ("median in.png out.jpg --compression lzw", "for TIFF"),
        ("median in.png out.tif --quality 80", "lossless"),
        ("median deep.tif out.tif --compression jpeg", "8 bits"),
        ("median in.png out.tif --nodata 256", "no sample"),
        ("median in.png out.tif --nodata none", "no sample"),
        ("median in.png out.tif --fill --keep-missing", "excludes"),
        ("median in.png out.tif --hdu 1", "for FITS"),
        ("gaussian in.png out.jpg --sigma 0x0", "--sigma"),
        ("sharpen in.png out.jpg", "sharpen"),
    ],
)
def test_failure_is_one_line_and_changes_nothing(tmp_path, line, cause):
    for name in ["in.png", "cut.png", "cut.jpg", "cut.bmp", "out.jpg", "out.tif"]:
        save(name, picture())
    save("alpha.png", picture(np.uint8, 4))
    tifffile.imwrite("float.tif", picture(np.float32))
    tifffile.imwrite("deep.tif", picture(np.uint16))
    for name in ["stack.tif", "cut.tif"]:
        tifffile.imwrite(name, np.stack([picture()] * 3), photometric="minisblack")
    (tmp_path / "text.png").write_text("not a picture")
    for path in tmp_path.glob("cut.*"):
        os.truncate(path, path.stat().st_size * 3 // 4)

    assert cause in refusal(line)


def test_in_place_keeps_the_mode_and_reports_time():
    save("in.png", picture())
    os.chmod("in.png", 0o640)
    assert " ms" in xfilter("median in.png in.png --time")
    same(load("in.png"), median(picture()))
    assert os.stat("in.png").st_mode & 0o777 == 0o640


def test_input_from_a_pipe():
    save("in.png", picture())
    with open("in.png", "rb") as file:
        subprocess.run([XFILTER, "median", "/dev/stdin", "out.png"], input=file.read(), check=True)
    same(load("out.png"), median(picture()))


def test_progress_on_a_terminal():
    tifffile.imwrite("in.tif", np.stack([picture()] * 5))
    screen, terminal = pty.openpty()
    subprocess.run([XFILTER, "median", "in.tif", "out.tif"], stderr=terminal, check=True)
    os.close(terminal)
    shown = b""
    with contextlib.suppress(OSError):
        while part := os.read(screen, 4096):
            shown += part
    assert b"Page 5/5" in shown


def test_help():
    assert "bilateral" in xfilter("--help")
    assert "--size" in xfilter("median --help")


def test_contact_sheet_has_three_rows_for_each_size():
    save("in.png", picture())
    xfilter("compare in.png two.png")
    xfilter("compare in.png one.png --size 7")
    one, two = load("one.png"), load("two.png")
    assert one.shape[1] == two.shape[1]
    assert 2 * (one.shape[0] - 8) == two.shape[0] - 8
    same(one[52:73, 8:42, 0], picture())


@pytest.mark.parametrize("name", ["OMP_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"])
def test_the_environment_limits_the_threads(name, monkeypatch):
    save("in.png", picture())
    monkeypatch.setenv(name, "1")
    assert "threads: 1)" in xfilter("median in.png out.png --time")


@pytest.mark.parametrize("options", ["--sigma 1", "--sigma 1 --size 9", "--size 5"])
def test_a_gaussian_skips_nan(options):
    image = np.full((21, 34), 7, "f4")
    image[9, 9] = np.nan
    save("in.tif", image)
    xfilter(f"gaussian {options} in.tif out.tif")
    np.testing.assert_allclose(load("out.tif"), 7, 1e-6)


@pytest.mark.parametrize(
    "call", ["median --method heap", "max --method huang", "rank --rank 2 --method sort", "mean --method running-sum"]
)
def test_methods_take_a_least_count(call):
    save("in.png", picture(np.uint8, 3))
    save("mask.png", (picture() > 180) * np.uint8(255))
    xfilter(f"{call} --min-count 2 --mask mask.png in.png out.png")
    xfilter(f"{call.partition(' --method')[0]} --min-count 2 --mask mask.png in.png auto.png")
    same(load("out.png"), load("auto.png"))
