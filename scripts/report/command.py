"""Times the command, whose path is the argument, on an uncompressed stack beside its filter and a copy of the file."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

import numpy as np
import tifffile


def write_stack(pages: int) -> None:
    page = np.random.default_rng(0).integers(0, 4096, (2048, 2048), np.uint16)
    tifffile.imwrite("in.tif", (page for _ in range(pages)), shape=(pages, *page.shape), dtype=page.dtype)
    os.sync()


def seconds_for(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True)
    seconds = time.perf_counter() - start
    os.remove("out.tif")
    return seconds


def main() -> None:
    median = [os.path.abspath(sys.argv[1]), "median", "in.tif", "out.tif"]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        write_stack(20)
        # On one thread nothing overlaps the filter, so this is its own time.
        filtering = float(subprocess.check_output([*median, "--time", "--threads", "1"]).split()[0]) / 1000
        os.remove("out.tif")
        pairs = [(seconds_for(median), seconds_for(["cp", "in.tif", "out.tif"])) for _ in range(11)]
        whole, copy = (statistics.median(column) for column in zip(*pairs, strict=True))
        ratio = statistics.median(ours / (filtering + copying) for ours, copying in pairs)
        print(f"20 pages: command {whole:.3f} s, filter {filtering:.3f} s, cp {copy:.3f} s; ratio {ratio:.1f}")
        for pages in (20, 200):
            write_stack(pages)
            # From a small process, whose size the child starts with.
            peak = "import os, sys; print(os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)[2].ru_maxrss)"
            print(f"{pages} pages: {int(subprocess.check_output([sys.executable, '-c', peak, *median])) // 1024} MB")


if __name__ == "__main__":
    main()
