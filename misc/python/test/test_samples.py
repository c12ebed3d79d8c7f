import re
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np

SAMPLES = Path(__file__).resolve().parents[3] / "samples"


def run(name, *arguments):
    command = [sys.executable, SAMPLES / name, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


def test_fill_holes(tmp_path):
    image = np.full((30, 40), 2.5, np.float32)
    image[10:14, 20:24] = np.nan
    image[0, 0] = 7
    cv2.imwrite(str(tmp_path / "in.tiff"), image)
    result = run("fill_holes.py", tmp_path / "in.tiff", tmp_path / "out.tiff", "--radius", 5)
    assert result.returncode == 0, result.stderr
    np.testing.assert_array_equal(
        cv2.imread(str(tmp_path / "out.tiff"), cv2.IMREAD_UNCHANGED), np.nan_to_num(image, nan=2.5)
    )


def test_the_manuals_examples():
    page = (SAMPLES.parent / "doc" / "install.md").read_text()
    (code,) = [block for block in re.findall(r"```python\n(.*?)```", page, re.DOTALL) if "cv2" in block]
    names = {"cv2": cv2, "image": np.full((40, 50), 2, np.float32), "valid": np.eye(40, 50, dtype=np.uint8)}
    exec(code, names)
    assert names["clean"][0, 5] == names["rough"][0, 5] == 2
