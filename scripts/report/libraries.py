"""The Python half of scripts/compare-libraries.

usage: libraries.py OUR_PYTHON OUR_PYTHONPATH [IMAGE]
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np
from contenders import LIBRARIES
from pages import figure, processor, replace_section, speed_page, table
from skimage import data

WIDTH, HEIGHT = 1024, 512
ROUNDS = 3
SLOW = {"DIPlib", "scikit-image", "SciPy"}


def link_ipp(folder: Path) -> None:
    """IPP loads its code for the CPU by a name with a minor version, which the files in its wheel lack."""
    for library in Path(sys.prefix, "lib").glob("libipp*.so.*"):
        for minor in ["", *(f".{digit}" for digit in range(10))]:
            if not (link := folder / (library.name + minor)).exists():
                link.symlink_to(library)


def main() -> None:
    our_python, our_path, *images = sys.argv[1:]
    colour = cv2.imread(images[0]) if images else data.astronaut()
    if colour is None:
        raise SystemExit(f"cannot read {images[0]} as an image")
    grey = cv2.cvtColor(colour.astype(np.float32) / 255, cv2.COLOR_BGR2GRAY)
    grey = np.pad(grey, [(0, HEIGHT), (0, WIDTH)], "reflect")[:HEIGHT, :WIDTH].copy()
    inputs = {"8U": np.rint(grey * 255).astype(np.uint8), "16U": np.rint(grey * 65535).astype(np.uint16), "32F": grey}

    versions = {}
    seconds: dict[str, dict[str, float]] = {}
    checksums: dict[str, int] = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "inputs.npz")
        np.savez(path, **inputs)
        link_ipp(Path(folder))
        for name in [*LIBRARIES] + [name for name in LIBRARIES if name not in SLOW] * (ROUNDS - 1):
            python = our_python if name == "xfilter" else sys.executable
            extra = {"PYTHONPATH": our_path} if name == "xfilter" else {"LD_LIBRARY_PATH": folder}
            command = [python, "-B", str(Path(__file__).with_name("contenders.py")), name, str(path)]
            output = subprocess.run(command, env=os.environ | extra, stdout=subprocess.PIPE, text=True, check=True)
            versions[name], report = json.loads(output.stdout.splitlines()[-1])
            for case, (best, checksum) in report.items():
                if checksums.setdefault(case, checksum) != checksum:
                    raise SystemExit(f"{name} and xfilter disagree on {case}")
                row = seconds.setdefault(case, {})
                row[name] = min(best, row.get(name, best))

    rows = []
    for case, row in sorted(seconds.items(), key=lambda item: item[0].startswith("mean")):
        cells = {name: figure(WIDTH * HEIGHT / best / 1e6) for name, best in row.items()}
        winner = min(row, key=row.__getitem__)
        cells[winner] = f"**{cells[winner]}**"
        rows.append([case, *(cells.get(name, "-") for name in LIBRARIES)])
    replace_section(
        speed_page(versions["xfilter"]),
        "libraries",
        f"`{' '.join(['scripts/compare-libraries', *(Path(image).name for image in images)])}` on {processor()}.",
        table(["MPix/s", *(f"{name} {version}" for name, version in versions.items())], rows),
    )


if __name__ == "__main__":
    main()
