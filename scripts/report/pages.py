"""Writes measured sections into the pages in doc/."""

import math
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import Any

DOC = Path(__file__).resolve().parents[2] / "doc"

MAIN_PAGE = "performance.md"

# For each instruction set, each measurement's value in each round.
Results = dict[str, dict[str, list[Any]]]


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def two_digits(value: float) -> str:
    rounded = float(f"{value:.2g}")
    return f"{rounded:.{max(1 - math.floor(math.log10(rounded)), 0)}f}"


def figure(rounds: Sequence[float]) -> str:
    """Two digits where the rounds agree within 5%, and otherwise their range."""
    least, most = two_digits(min(rounds)), two_digits(max(rounds))
    return (
        two_digits(geometric_mean(rounds)) if max(rounds) <= 1.05 * min(rounds) or least == most else f"{least}-{most}"
    )


def replace_section(page: str, name: str, *paragraphs: str) -> None:
    path = DOC / page
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    body = "\n\n".join([start, *paragraphs, end])
    text, count = re.subn(f"{start}.*?{end}", lambda _: body, path.read_text(), flags=re.DOTALL)
    if count != 1:
        raise SystemExit(f"{path} must hold {start} and {end} once")
    path.write_text(text)
    print(*paragraphs, sep="\n\n", end="\n\n")


def processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.machine()
