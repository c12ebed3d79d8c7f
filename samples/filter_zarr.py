#!/usr/bin/env python3
"""Takes the median of a chunked Zarr array on a Dask cluster. The result equals that of the array in one piece.

Needs dask[array,distributed] and zarr. Every worker must have the xfilter package, and reach both stores.
"""

import argparse
from pathlib import Path
from typing import cast

import dask.array as da
from dask.distributed import Client

from xfilter import ndimage


def odd_sides(text: str) -> list[int]:
    sides = [int(side) for side in text.split(",")]
    if any(side < 1 or side % 2 == 0 for side in sides):
        raise argparse.ArgumentTypeError(f"{text} is given; each side must be odd and positive")
    return sides


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", help="a Zarr array of any number of dimensions")
    parser.add_argument("output", help="a Zarr array that does not exist yet")
    parser.add_argument(
        "--size",
        type=odd_sides,
        default=[15],
        help="the window's odd side on the first two axes (default 15), or one for each axis, such as 5,9,9",
    )
    parser.add_argument("--scheduler", help="a Dask scheduler's address; by default a local cluster is started")
    parser.add_argument("--workers", type=int, help="the local cluster's number of processes")
    arguments = parser.parse_args()
    if Path(arguments.output).exists():
        parser.error(f"{arguments.output} exists already")
    array = da.from_zarr(arguments.input)
    sides = arguments.size
    if len(sides) == 1:
        sides = [sides[0] if axis < 2 else 1 for axis in range(array.ndim)]
    if len(sides) != array.ndim:
        parser.error(f"--size has {len(sides)} sides, and {arguments.input} has {array.ndim} dimensions")

    local = {"n_workers": arguments.workers, "host": "127.0.0.1", "dashboard_address": None}
    with Client(arguments.scheduler) if arguments.scheduler else Client(**local) as client:
        print(f"Filtering {array.npartitions} chunks on {len(client.nthreads())} workers")
        median = cast(da.Array, ndimage.median_filter(array, sides, mode="nearest"))
        median.to_zarr(arguments.output)


if __name__ == "__main__":
    main()
