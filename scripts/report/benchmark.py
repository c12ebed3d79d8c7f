"""The Python half of scripts/benchmark."""

import argparse
import os
from pathlib import Path

import filters
from algorithms import write_algorithms
from pages import MAIN_PAGE, processor, replace_section, speed_page
from results import Results

SUITES = ["filters", "mean", "engines", "memory", "algorithms"]


def instruction_sets(program: str) -> list[Results]:
    """The widest; and AVX2, which most users have, if that is not it."""
    probe = Results(program)
    probe.run("Copy_*/0")
    return [Results(program)] + ([Results(program, "AVX512-SKX")] if probe.common("isa") == "AVX512" else [])


def describe(results: Results, suite: str, rounds: int) -> None:
    image = os.environ.get("XFILTER_PERF_IMAGE")
    picture = f"XFILTER_PERF_IMAGE={Path(image).name} " if image else ""
    compiler = results.common("cv_compiler").split("(ver ")[-1].rstrip(")")
    versions = f"OpenCV {results.common('cv_version')}, compiler version {compiler}"
    line = f"`{picture}scripts/benchmark --rounds {rounds} {suite}` on {processor()}, {versions}."
    page = {"algorithms": "algorithms.md", "memory": MAIN_PAGE}.get(suite, speed_page(results.common("isa")))
    replace_section(page, f"{suite}-setup", line)


def run_suite(suite: str, program: str, rounds: int) -> None:
    runs = instruction_sets(program)
    threaded = Results(program, threads=2)
    # Rounds lie minutes apart, so that a busy spell of the machine cannot spoil all samples of a test.
    for _ in range(1 if suite == "memory" else rounds):
        if suite == "filters":
            for run in runs:
                run.run("Copy_*:Median_*:Rank_*:Minimum_*:Gaussian_*:Bilateral_*")
        elif suite == "mean":
            for run in runs:
                run.run("Copy_*:Mean_*", samples=5)
            threaded.run("Mean_*", samples=5)
        elif suite == "engines":
            for run in runs:
                run.run("Engines_*", samples=1)
        else:
            runs[0].run("Scale_*" if suite == "memory" else "Methods_*:Quantized_*", samples=1)

    describe(runs[0], suite, rounds)
    if suite == "filters":
        filters.write_median(runs)
        filters.write_others(runs)
    elif suite == "mean":
        filters.write_mean(runs, threaded)
    elif suite == "engines":
        filters.write_engines(runs)
    elif suite == "memory":
        filters.write_memory(runs[0])
    else:
        write_algorithms(runs[0])


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark")
    parser.add_argument("program")
    parser.add_argument("suites", nargs="*", metavar="SUITE")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"unknown suite {unknown.pop()}; there are {', '.join(SUITES)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    if image := os.environ.get("XFILTER_PERF_IMAGE"):
        os.environ["XFILTER_PERF_IMAGE"] = os.path.abspath(image)
    for suite in arguments.suites or ["filters", "mean"]:
        run_suite(suite, arguments.program, arguments.rounds)


if __name__ == "__main__":
    main()
