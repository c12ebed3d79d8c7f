"""Sums up a folder's reports of opencv_perf_imgproc, taken in turn without the HAL and with it."""

import re
import sys
from pathlib import Path
from statistics import geometric_mean, median
from xml.etree import ElementTree

from pages import figure, processor, table

TYPES = ["8UC1", "8UC4", "16UC1", "16SC1", "32FC1"]


def read_report(path: Path) -> dict[tuple[str, str, str], float]:
    """The best time of each test that ran, by its family, type and other parameters."""
    times = {}
    for case in ElementTree.parse(path).iter("testcase"):
        properties = case.attrib | {p.attrib["name"]: p.attrib["value"] for p in case.iter("property")}
        if "min" in properties:
            _, type, last = re.findall(r"[\w|]+", properties["value_param"])[:3]
            name = properties["name"].split("/")[0] + (f" {last}" if last.isdigit() else "")
            times[name, type, properties["value_param"]] = float(properties["min"])
    return times


def main() -> None:
    paths = sorted(Path(sys.argv[1]).glob("plain-*.xml"))
    pairs = [(read_report(path), read_report(path.with_name(path.name.replace("plain", "hal")))) for path in paths]
    halves = pairs[: len(pairs) // 2], pairs[len(pairs) // 2 :]

    def gain(name: str, type: str) -> str:
        keys = [key for key in pairs[0][0] if key[:2] == (name, type)]
        if not keys:
            return ""
        return figure(
            [geometric_mean(median(plain[key] / hal[key] for plain, hal in half) for key in keys) for half in halves]
        )

    rows = [[name, *(gain(name, type) for type in TYPES)] for name in dict.fromkeys(key[0] for key in pairs[0][0])]
    version = ElementTree.parse(paths[0]).getroot().get("cv_version")
    print(f"Measured on {processor()}, with OpenCV {version} and one thread.")
    print(table(["Gain", *TYPES], rows))


if __name__ == "__main__":
    main()
