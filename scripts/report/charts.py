from collections.abc import Mapping
from pathlib import Path

import matplotlib
from matplotlib import pyplot

Lines = Mapping[str, Mapping[int, float]]


def draw(path: Path, panels: Mapping[str, Lines], label: str) -> None:
    """Draws panels of lines against the window's side. OpenCV's are dashed, in the colour of ours."""
    matplotlib.use("Agg")
    chart, axes = pyplot.subplots(1, len(panels), figsize=(4 * len(panels) + 2, 3), sharey=True, squeeze=False)
    for axis, (title, lines) in zip(axes[0], panels.items(), strict=True):
        colours = list(dict.fromkeys(line.removeprefix("OpenCV ") for line in lines))
        for line, points in lines.items():
            style = f"C{colours.index(line.removeprefix('OpenCV '))}" + ("--" if line.startswith("OpenCV") else "-o")
            axis.loglog(list(points), list(points.values()), style, markersize=3, label=line)
        sides = sorted({side for points in lines.values() for side in points})
        ticks = [side for side in sides if side in (3, 5, 7, 11, 15, 21, 31, 51, 101, 201, 301)]
        axis.set_xticks(ticks, [str(side) for side in ticks])
        axis.set_xticks([], minor=True)
        axis.set(title=title, xlabel="window side")
        axis.grid(alpha=0.3)
    axes[0][0].set_ylabel(label)
    axes[0][-1].legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    chart.tight_layout()
    chart.savefig(path, dpi=90)
