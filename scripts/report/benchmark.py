"""The Python half of scripts/benchmark. Each round of a suite is a process of its own, for each instruction set."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import algorithms
import beside_opencv
import contenders
import cv2
import libraries
import random_calls
import resources
from pages import MAIN_PAGE, Results, processor, replace_section

import xfilter


class Suite(NamedTuple):
    measure: Callable[[], dict[str, Any]]
    write: Callable[[Results], None]
    on_avx2_too: bool = True


SUITES = {
    "opencv": Suite(beside_opencv.measure, beside_opencv.write),
    "libraries": Suite(libraries.measure, libraries.write),
    "random": Suite(random_calls.measure, random_calls.write),
    "memory": Suite(resources.measure, resources.write, on_avx2_too=False),
    "algorithms": Suite(algorithms.measure, algorithms.write, on_avx2_too=False),
    "engines": Suite(algorithms.measure_engines, algorithms.print_engines),
}


def run_suite(name: str, rounds: int, folder: Path) -> None:
    widest = xfilter.get_instruction_set().replace("512", "-512")
    settings: dict[str, dict[str, str]] = {widest: {}}
    if widest == "AVX-512" and SUITES[name].on_avx2_too:
        settings["AVX2"] = {"OPENCV_CPU_DISABLE": "AVX512-SKX", "OPENCV_IPP": "avx2"}
    results: Results = {isa: {} for isa in settings}
    report = folder / "round.json"
    for _ in range(rounds):
        for isa, setting in settings.items():
            print(f"{name} on {isa}", file=sys.stderr)
            environment = {**os.environ, **setting, "LD_LIBRARY_PATH": str(folder)}
            subprocess.run([sys.executable, "-B", __file__, name, "--report", report], env=environment, check=True)
            for key, value in json.loads(report.read_text()).items():
                results[isa].setdefault(key, []).append(value)
    SUITES[name].write(results)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark")
    parser.add_argument("suites", nargs="*", metavar="SUITE")
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--report", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"unknown suite {unknown.pop()}; there are {', '.join(SUITES)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    image = os.environ.get("XFILTER_PERF_IMAGE")
    if image and not Path(image).is_file():
        parser.error(f"cannot read {image}: no such file")
    if arguments.report:
        xfilter.set_num_threads(1)
        cv2.setNumThreads(1)
        arguments.report.write_text(json.dumps(SUITES[arguments.suites[0]].measure()))
        return

    suites = arguments.suites or ["opencv"]
    with tempfile.TemporaryDirectory() as folder:
        contenders.link_ipp(Path(folder))
        for suite in suites:
            run_suite(suite, arguments.rounds, Path(folder))
    if set(suites) - {"engines", "algorithms", "random"}:
        picture = f"`{Path(image).name}`" if image else "scikit-image's astronaut"
        replace_section(
            MAIN_PAGE, "setup", f"Measured on {processor()}, with {picture}.\nBeside {contenders.versions()}."
        )


if __name__ == "__main__":
    main()
