"""Times the command, whose path is the argument, on an uncompressed stack, on large pages and on a sparse one."""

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


def measure(name: str, command: list[str]) -> None:
    # From a small process, whose size the child starts with.
    peak = "import os, sys; print(os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)[2].ru_maxrss)"
    start = time.perf_counter()
    kilobytes = int(subprocess.check_output([sys.executable, "-c", peak, *command]))
    print(f"{name}: {kilobytes // 1024} MB, {time.perf_counter() - start:.1f} s")
    os.remove("out.tif")


def write_tiles(width: int, height: int, dtype: str, share: float = 1) -> None:
    """Stores that share of the tiles, at random."""
    rng = np.random.default_rng(0)
    tile = rng.integers(0, 4096, (256, 256)).astype(dtype)
    tiles = (tile if dice < share else None for dice in rng.random(-(-width // 256) * -(-height // 256)))
    tags = [(42113, "s", 0, "-9999", True), (33550, "d", 3, (1, 1, 0), True), (33922, "d", 6, (0,) * 6, True)]
    geo = tags if share < 1 else []  # nodata, the pixels' size and a tie point
    tifffile.imwrite("in.tif", tiles, shape=(height, width), dtype=dtype, tile=tile.shape, extratags=geo, bigtiff=True)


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
            measure(f"{pages} pages", median)
        for height in (16384, 163840):
            write_tiles(16384, height, "u2")
            measure(f"16384x{height}", [*median, "--size", "5"])
        write_tiles(70000, 70000, "f4", 0.001)
        measure("70000x70000, sparse", [median[0], "mean", *median[2:], "--size", "5"])


if __name__ == "__main__":
    main()
