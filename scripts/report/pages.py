"""Writes measured sections into the pages in doc/."""

import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOC = Path(__file__).resolve().parents[2] / "doc"

MAIN_PAGE = "performance.md"


def suffix(isa: str) -> str:
    """A CPU without AVX-512 has a page and charts of its own, so that it cannot erase columns that it cannot fill."""
    return "" if isa == "AVX512" else "-no-avx512"


def speed_page(isa: str) -> str:
    return f"performance{suffix(isa)}.md"


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def figure(value: float | None) -> str:
    """Three significant digits, without an exponent."""
    if value is None:
        return "-"
    return f"{value:.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else f"{value:.2f}"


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
