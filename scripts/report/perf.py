"""Turns the XML of opencv_perf_xfilter into the table and the chart of scripts/perf."""

import platform
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import charts
from pages import processor, two_digits

Properties = dict[str, str]
LIBRARIES = ("OPENCV", "XFILTER")


@dataclass
class Row:
    """One call, and its times in milliseconds."""

    function: str
    size: str
    type: str
    side: int
    details: str
    ours: float | None = None
    theirs: float | None = None
    is_refused: bool = False


def properties_of(element: ElementTree.Element) -> Properties:
    """GoogleTest writes them as attributes or as children, depending on its version."""
    children = element.findall("./properties/property")
    return {**element.attrib, **{child.attrib["name"]: child.attrib["value"] for child in children}}


def milliseconds(case: Properties) -> float:
    return 1000 * float(case["median"]) / float(case["frequency"])


def rows_of(cases: list[Properties]) -> list[Row]:
    """Joins the cases that differ only in their library."""
    rows: dict[tuple[str, ...], Row] = {}
    for case in cases:
        size, type_, picture, side, *others = case["value_param"].strip("()").split(", ")
        library = others.pop() if others and others[-1] in LIBRARIES else "XFILTER"
        details = " ".join(word.lower().removeprefix("xf::") for word in (picture, *others) if word != "PHOTO")
        suite = case["classname"].split("/")[-1]
        row = rows.setdefault((suite, size, type_, side, details), Row(suite, size, type_, int(side), details))
        if library == "XFILTER":
            row.ours = milliseconds(case)
        else:
            row.function = case["opencv_function"]
            row.is_refused = "refused" in case
            row.theirs = None if row.is_refused else milliseconds(case)
    return list(rows.values())


def table_of(rows: list[Row]) -> str:
    def cells(row: Row) -> list[str]:
        ours, theirs = (f"{time:.3f}" if time else "" for time in (row.ours, row.theirs))
        ratio = two_digits(row.theirs / row.ours) if row.ours and row.theirs else ""
        image = f"{row.size} {row.type} {row.details}".strip()
        return [row.function, image, str(row.side), ours, "refuses" if row.is_refused else theirs, ratio]

    lines = [["Function", "Image", "Window", "xfilter ms", "OpenCV ms", "Ratio"], *map(cells, rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width if i < 2 else "-" * (width - 1) + ":" for i, width in enumerate(widths)])
    formats = [f"{{:{'<' if i < 2 else '>'}{width}}}" for i, width in enumerate(widths)]
    return "\n".join(("| " + " | ".join(formats) + " |").format(*line) for line in lines)


def draw(rows: list[Row], path: Path) -> None:
    """A panel for each function, on its first image."""
    panels: dict[str, dict[str, dict[int, float]]] = {}
    for row in sorted(rows, key=lambda row: row.side):
        first = next(other for other in rows if other.function == row.function)
        if (row.size, row.details) != (first.size, first.details):
            continue
        lines = panels.setdefault(f"{row.function}, {row.size}", {})
        for label, time in (row.type, row.ours), (f"OpenCV {row.type}", row.theirs):
            if time:
                lines.setdefault(label, {})[row.side] = time
    charts.draw(path, panels, "milliseconds")


def keep_library(results: Path, library: str) -> None:
    """OpenCV's summary.py compares files, so each library's cases get one of their own."""
    tree = ElementTree.parse(results / "perf.xml")
    for suite in tree.getroot().iter("testsuite"):
        for case in suite.findall("testcase"):
            if not case.get("value_param", "").endswith(f" {library})"):
                suite.remove(case)
    tree.write(results / f"by_{library.lower()}.xml")


def accelerators(configure_log: str) -> str:
    """Which of the libraries that speed up OpenCV's filters on this CPU it was built with."""
    patterns = {"Intel IPP": r"Intel IPP: +\d"}
    if platform.machine().lower().startswith(("arm", "aarch")):
        patterns = {name: f"Custom HAL:.*{name}" for name in ("KleidiCV", "Carotene")}
    return " and ".join(
        f"with {name}" if re.search(pattern, configure_log, re.IGNORECASE) else f"without {name}"
        for name, pattern in patterns.items()
    )


def main() -> None:
    results, image = Path(sys.argv[1]), sys.argv[2]
    root = ElementTree.parse(results / "perf.xml").getroot()
    run = properties_of(root)
    cases = [case for case in map(properties_of, root.iter("testcase")) if "isa" in case]
    if not cases:
        raise SystemExit("perf: no test matches that filter")
    rows = rows_of(cases)
    threads = run["cv_num_threads"]
    text = (
        f"OpenCV {run['cv_version']} {accelerators((results / 'tree' / 'configure.log').read_text())}; "
        f"{processor()}, {cases[0]['isa']}, {threads} thread{'s' * (threads != '1')}; {image or 'a drawn scene'}.\n"
        f"Times are medians. The ratio is OpenCV's time over xfilter's.\n\n{table_of(rows)}\n"
    )
    (results / "table.md").write_text(text)
    print(text)
    draw(rows, results / "chart.png")
    for library in LIBRARIES:
        keep_library(results, library)
    print(f"This table, chart.png and the XML files are in {results}")


if __name__ == "__main__":
    main()
