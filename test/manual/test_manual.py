"""Compiles or runs the examples of the README and doc/, and the tutorial's samples, against build/installed."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import tifffile
import zarr
from numpy.testing import assert_array_equal
from scipy import ndimage
from skimage import data, io

REPO = Path(__file__).resolve().parents[2]
PREFIX = REPO / "build" / "installed"
PAGES = [REPO / "README.md", *sorted((REPO / "doc").glob("*.md"))]
BLOCKS = [
    block for page in PAGES for block in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
]
LINES = [line for kind, code in BLOCKS if kind == "sh" for line in code.splitlines()]
# Other steps of CI run these builds; here only their names and options are checked.
BUILDS = ("scripts/", "cmake ", "pip ", "PYTHONPATH=", "python3 build-perf/")
VOLUME = np.random.default_rng(0).integers(1, 60000, (7, 40, 50), "u2")
HEADERS = "".join(path.read_text() for path in sorted((REPO / "include").rglob("*.hpp")))
PROGRAM = """#include <iostream>
#include <opencv2/imgproc.hpp>
#include <opencv2/xfilter.hpp>
int main() {{
    cv::Mat depthMap(40, 50, CV_32F, 1.0), image(40, 50, CV_8U, 1.0), clean, background;
    cv::Mat volume(std::vector<int>(3, 9), CV_16U, 1.0), photo(40, 50, CV_8UC3, cv::Scalar::all(1));
    cv::Mat mask = image.clone(), page = mask, matte = mask, labels = mask, depth = depthMap, disparity = depthMap;
    cv::Mat sums, means, spread, slope, sharp, spots, thinner, ink, refined, filled;
    std::vector<cv::Mat> frames(3, image);
    {}
}}"""


def blocks(language):
    return [code for kind, code in BLOCKS if kind == language]


def run(command):
    (package_config,) = PREFIX.rglob("pkgconfig")
    environment = {
        **os.environ,
        "PATH": os.pathsep.join([str(PREFIX / "bin"), str(Path(sys.executable).parent), os.environ["PATH"]]),
        "PKG_CONFIG_PATH": str(package_config),
        "LD_LIBRARY_PATH": str(package_config.parent),
    }
    result = subprocess.run(["bash", "-c", command], env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("samples").symlink_to(REPO / "samples")
    Path("app.cpp").write_text(PROGRAM.format("cv::xfilter::medianBlur(image, clean, 3);"))
    for name in "in.png", "in.jpg", "valid.png":
        io.imsave(name, VOLUME[0].astype("u1"))
    for name in "in.tif", "depth.tif", "dem.tif", "night1.tif", "night2.tif":
        tifffile.imwrite(name, VOLUME[0])
    tifffile.imwrite("stack.tif", VOLUME)
    zarr.save_array("in.zarr", VOLUME)
    cards = {"SIMPLE": "T", "BITPIX": 16, "NAXIS": 2, "NAXIS1": 48, "NAXIS2": 30}
    header = "".join(f"{key:8}= {value:>20}".ljust(80) for key, value in cards.items()) + "EXTNAME = 'SCI'".ljust(80)
    Path("sky.fits").write_bytes((header + "END").ljust(2880).encode() + VOLUME.tobytes()[:2880])


def test_no_kind_of_example_is_left_out():
    assert {kind for kind, _ in BLOCKS} == {"sh", "cpp", "python", "cmake", "text"}


@pytest.mark.parametrize("code", blocks("cpp"))
def test_cpp(code):
    Path("app.cpp").write_text(code if "int main" in code else PROGRAM.format(code))
    run("c++ -std=c++11 app.cpp $(pkg-config --cflags --libs opencv_xfilter) && ./a.out")


def test_each_function_has_an_example_in_its_header():
    examples = re.findall(r"@code\{\.cpp\}\n(.*?)@endcode", HEADERS, re.DOTALL)
    for function in re.findall(r"^CV_EXPORTS_W \w+ (\w+)", HEADERS, re.MULTILINE):
        assert any(f"xfilter::{function}(" in example for example in examples), function
    test_cpp("".join(f"{{\n{example}}}\n" for example in examples))


def test_the_example_of_adding_a_filter():
    (kernel,) = (code for code in blocks("text") if "sumOfSquaresOp" in code)
    Path("squares.cpp").write_text('#define XFILTER_BASELINE\n#include "simd/target.hpp"\n' + kernel)
    run(f"c++ -std=c++17 -fsyntax-only -I'{REPO}/src' squares.cpp $(pkg-config --cflags opencv_xfilter)")


# misc/python/test has cv2.xfilter, and runs the others.
@pytest.mark.parametrize("code", [code for code in blocks("python") if "cv2.xfilter" not in code])
def test_python(code):
    Path("example.py").write_text(
        "import numpy\nimage = volume = numpy.ones((9, 9, 9), 'u2')\nvalid = image > 0\n" + code
    )
    run("python3 example.py")


@pytest.mark.parametrize("code", blocks("cmake"))
def test_cmake(code):
    Path("CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.16)\nproject(app CXX)\nadd_executable(app app.cpp)\n" + code
    )
    # Only the example's own file is compiled, since a fetched library takes minutes.
    places = f"-DCMAKE_PREFIX_PATH='{PREFIX}' -DFETCHCONTENT_SOURCE_DIR_XFILTER='{REPO}'"
    run(f"cmake -G 'Unix Makefiles' . {places} && make app.o")


@pytest.mark.parametrize("line", [line for line in LINES if not line.startswith(BUILDS)])
def test_commands(line):
    run(re.sub(r" \[.*?\]", "", line))


@pytest.mark.parametrize("line", [line for line in LINES if line.startswith("scripts/")])
def test_scripts_have_their_options(line):
    usage = run(f"'{REPO / line.split()[0]}' --help")
    assert all(option in usage for option in re.findall(r"--[a-z]+", line.split("#")[0]))


def sample(name, *arguments):
    return run(shlex.join([str(REPO / "build" / f"example_xfilter_{name}"), *arguments]))


def test_denoise():
    sample("denoise", "out.png", "in.png")
    noisy, clean = np.hsplit(io.imread("out.png"), 2)
    assert_array_equal(clean, ndimage.median_filter(noisy, (7, 7, 1), mode="nearest"))


@pytest.mark.parametrize("hole", [np.uint16(0), np.float32("nan")])
def test_fill_depth(hole):
    depth = np.full((40, 50), 900, hole.dtype)
    depth[0, 0] = 7
    tifffile.imwrite("depth.tif", np.where(np.eye(40, 50, 3, bool), hole, depth))
    sample("fill_depth", "depth.tif", "out.png" if hole == 0 else "out.tif", "3")
    assert_array_equal(io.imread("out.png" if hole == 0 else "out.tif"), depth)


def test_subtract_background():
    sample("subtract_background", "in.tif", "out.png", "1.5", "0")
    assert_array_equal(io.imread("out.png"), VOLUME[0] - ndimage.minimum_filter(VOLUME[0], 3))
    sample("subtract_background", "in.tif", "out.png", "1.5")
    assert_array_equal(io.imread("out.png"), ndimage.white_tophat(VOLUME[0], 3))


def test_remove_spikes():
    photograph = data.camera()
    is_spike = (np.random.default_rng(0).random(photograph.shape) < 0.01) & (photograph < 60)
    tifffile.imwrite("spiked.tif", np.where(is_spike, 255, photograph).astype("u1"))
    sample("remove_spikes", "spiked.tif", "out.png")
    clean = io.imread("out.png")
    assert (clean[is_spike] < 255).mean() > 0.95
    assert (clean == photograph).mean() > 0.9


def test_sequence_background():
    for index, frame in enumerate(VOLUME):
        tifffile.imwrite(f"{index}.tif", frame)
    sample("sequence_background", "out.png", *(f"{index}.tif" for index in range(len(VOLUME))))
    assert_array_equal(io.imread("out.png"), np.median(VOLUME, 0))


def test_background_of_a_live_stream():
    frames = np.random.default_rng(0).integers(0, 255, (7, 20, 30), np.uint8)
    for index, frame in enumerate(frames):
        io.imsave(f"frame{index}.png", np.dstack([frame] * 3))
    sample("sequence_background", "out.png", "--live", "frame%d.png", "3")
    assert_array_equal(io.imread("out.png")[..., 0], np.median(frames[-3:], 0))


def test_binarize_page():
    ink = np.zeros((120, 400), bool)
    ink[10::20, 5:-5] = True
    io.imsave("page.png", (np.linspace(50, 250, 400) * np.where(ink, 0.3, 1)).astype("u1"))
    sample("binarize_page", "page.png", "out.png")
    assert_array_equal(io.imread("out.png") == 0, ink)
    sample("binarize_page", "drawn.png")
    assert 0.05 < (io.imread("drawn.png") == 0).mean() < 0.3


def test_refine_disparity():
    before, holes, after, left = map(float, re.findall(r"\d+\.\d+", sample("refine_disparity")))
    assert after < before / 4
    assert left < holes / 10


def test_filter_volume():
    sample("filter_volume", "stack.tif", "out.tif")
    run("xfilter median out.tif plain.tif --size 1 --compression none")  # tifffile alone reads no LZW
    assert_array_equal(tifffile.imread("plain.tif"), ndimage.median_filter(VOLUME, 3, mode="nearest"))
