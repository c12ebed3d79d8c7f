"""Sums up a folder's reports of opencv_perf_imgproc, without the HAL and with it, in doc/hal.md."""

import re
import sys
from pathlib import Path
from statistics import geometric_mean

from pages import figure, processor, replace_section, table
from results import read_report


def best_of_rounds(tree: str) -> list[tuple[dict[str, str], float]]:
    rounds = [read_report(path) for path in Path(sys.argv[1]).glob(f"{tree}-*.xml")]
    return [min(runs, key=lambda run: run[1]) for runs in zip(*rounds, strict=True)]


def main() -> None:
    plain, hal = best_of_rounds("plain"), best_of_rounds("hal")
    groups: dict[tuple[str, str], list[tuple[float, float]]] = {}
    for (properties, before), (_, after) in zip(plain, hal, strict=True):
        _, depth, last = re.findall(r"[\w|]+", properties["value_param"])[:3]
        name = properties["name"].split("/")[0] + (f" {last}" if last.isdigit() else "")
        groups.setdefault((name, depth), []).append((before * 1e3, after * 1e3))
    rows = []
    for (name, depth), times in groups.items():
        means = [f"{geometric_mean(column):.3f}" for column in zip(*times, strict=True)]
        gains = [before / after for before, after in times]
        rows.append([name, depth, *means, figure(geometric_mean(gains)), figure(min(gains))])
    replace_section(
        "hal.md",
        "hal",
        f"`scripts/test-hal` on {processor()}, OpenCV {plain[0][0].get('cv_version')}, one thread.",
        table(["test", "type", "before, ms", "after, ms", "gain", "least gain"], rows),
    )


if __name__ == "__main__":
    main()
