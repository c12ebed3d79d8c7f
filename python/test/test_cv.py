"""xfilter.cv beside the cv2 wheel."""

import ast
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from xfilter import cv

STUBS = ast.parse(Path(cv.__file__).with_suffix(".pyi").read_text()).body


def draw(rng):
    """Returns a function's name, its arguments after the image, its keywords, and the tolerance."""

    def one_of(*options):
        return options[rng.integers(len(options))]

    side = one_of(3, 5, 7)
    border = {"borderType": one_of(cv.BORDER_CONSTANT, cv.BORDER_REPLICATE, cv.BORDER_REFLECT, cv.BORDER_DEFAULT)}
    anchor = one_of({}, {"anchor": (0, 1)})
    element = one_of(None, np.ones((3, side), np.uint8), cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (side, side)))
    steps = (
        border | anchor | {"iterations": one_of(0, 1, 2)} | one_of({}, {"borderValue": 9}, {"borderValue": (1, 2, 3)})
    )
    row = rng.uniform(-1, 1, side)
    return one_of(
        ("medianBlur", (one_of(3, 5),), {}, 0),
        ("blur", ((side, 2),), border | anchor, 1),
        ("boxFilter", (cv.CV_32F, (side, 3)), border | {"normalize": one_of(False, True, 0)}, 1e-2),
        ("GaussianBlur", ((side, 3), 1.2), border | {"sigmaY": 2}, 2),
        ("erode", (element,), steps, 0),
        ("dilate", (element,), steps, 0),
        ("morphologyEx", (int(rng.integers(7)), element), steps, 0),
        ("filter2D", (one_of(-1, cv.CV_32F), rng.uniform(-1, 1, (side, 3))), border | anchor | {"delta": 4}, 1),
        ("filter2D", (-1, np.array([[0, -1, 0], [-1, 5, -1], [0, -1, 0]])), {}, 1e-3),
        ("sepFilter2D", (cv.CV_32F, row, row[:3]), border | anchor | {"delta": -2}, 1e-2),
    )


@pytest.mark.parametrize("seed", range(300))
def test_random_calls(seed):
    rng = np.random.default_rng(seed)
    name, arguments, keywords, tolerance = draw(rng)
    shape = [(21, 34), (21, 34, 1), (21, 34, 3), (21, 34, 4)][seed % 4]
    image = rng.uniform(0, 100, shape).astype(["u1", "u2", "f4"][seed % 3])
    image = [image, image[::-1], image[2:, 3:], image[:, ::2], np.asfortranarray(image)][seed % 5]
    expected = getattr(cv2, name)(image, *arguments, **keywords)
    actual = getattr(cv, name)(image, *arguments, **keywords)
    assert (actual.shape, actual.dtype) == (expected.shape, expected.dtype)
    assert_allclose(actual.astype(float), expected, atol=tolerance, rtol=0)


def test_thresholds_and_filters_with_a_guide():
    rng = np.random.default_rng(1)
    guide = np.kron(rng.integers(0, 200, (4, 5, 3)), np.ones((10, 10, 1))).astype(np.uint8)
    image = guide[..., 0] + rng.integers(0, 30, guide.shape[:2], np.uint8)
    arguments = (image, 255, cv.ADAPTIVE_THRESH_MEAN_C, cv.THRESH_BINARY_INV, 7, 2)
    assert_array_equal(cv.adaptiveThreshold(*arguments), cv2.adaptiveThreshold(*arguments))
    for ours, theirs, arguments in [
        (cv.bilateralFilter, cv2.bilateralFilter, (image, 5, 20, 2)),
        (cv.guidedFilter, cv2.ximgproc.guidedFilter, (guide, image, 3, 100)),
        (cv.jointBilateralFilter, cv2.ximgproc.jointBilateralFilter, (guide, image, 5, 20, 2)),
    ]:
        assert_allclose(ours(*arguments).astype(int), theirs(*arguments), atol=1)
    for method in range(4):
        arguments = (image, 255, cv.THRESH_TRUNC, 9, 0.2, None, method, 100)
        assert_allclose(cv.niBlackThreshold(*arguments).astype(int), cv2.ximgproc.niBlackThreshold(*arguments), atol=1)
    plain = cv.weightedMedianFilter(guide, image, 2, weightType=cv.WMF_OFF, mask=np.ones(image.shape, bool))
    assert_array_equal(plain[2:-2, 2:-2], cv2.medianBlur(image, 5)[2:-2, 2:-2])


def test_dst_is_filled_if_it_fits():
    image = np.random.default_rng(2).integers(0, 255, (30, 40, 3), np.uint8)
    expected = cv2.medianBlur(image[5:20, 4:30], 3)
    small = np.zeros((2, 2), np.uint8)
    assert_array_equal(cv.medianBlur(image[5:20, 4:30], 3, small), expected)
    assert not small.any()
    part = image[5:20, 4:30]
    assert cv.medianBlur(part, 3, dst=part) is part
    assert_array_equal(image[5:20, 4:30], expected)
    part.flags.writeable = False
    for dst in (part, image[:, ::2]):
        with pytest.raises(TypeError, match="dst"):
            cv.medianBlur(image, 3, dst)


def test_other_arrays():
    signal = np.array([1, 2, 90, 4, 5], ">u2")
    assert cv.medianBlur(signal, 3).tolist() == [1, 2, 4, 5, 5]
    with pytest.raises(cv.error, match="ksize is 4"):
        cv.medianBlur(signal, 4)
    for bad in (None, np.zeros((0, 3)), np.zeros((2, 2, 2, 2))):
        with pytest.raises((TypeError, cv.error)):
            cv.blur(bad, (3, 3))
    for bad in (np.zeros((3, 3), complex), "picture.png"):
        with pytest.raises(TypeError, match="src has a type"):
            cv.blur(bad, (3, 3))


def test_constants_are_those_of_cv2():
    names = [line.target.id for line in STUBS if isinstance(line, ast.AnnAssign) and line.target.id.isupper()]
    assert sorted(names) == sorted(name for name in vars(cv) if name.isupper())
    for name in set(names) - {"BORDER_SHRINK", "KEEP_MISSING", "METHOD_APPROXIMATE"}:
        assert getattr(cv, name) == getattr(cv2 if hasattr(cv2, name) else cv2.ximgproc, name), name


def test_stubs_and_functions_have_the_arguments_of_cv2():
    for stub in (line for line in STUBS if isinstance(line, ast.FunctionDef)):
        names = [argument.arg for argument in stub.args.args]
        own = ast.parse(f"def {getattr(cv, stub.name).__doc__.splitlines()[0]}: ...").body[0]
        assert names == [argument.arg for argument in own.args.args]
        listed = (
            getattr(cv2 if hasattr(cv2, stub.name) else cv2.ximgproc, stub.name).__doc__.split("(")[1].split(")")[0]
        )
        theirs = [name.strip(" []_") for name in listed.split(",") if name.strip(" []") != "scale"]
        assert names[: len(theirs)] == theirs


def test_needs_no_cv2():
    script = (
        "import sys; sys.modules['cv2'] = None; from xfilter import cv; print(cv.erode([[1.0, 2.0]], None).tolist())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[[1.0, 1.0]]"
