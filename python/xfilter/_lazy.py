"""Lets every windowed function take a Dask array, and write to a Zarr or HDF5 array.

A function's halo is found by a trial call on one sample, in which its filters only report their windows.
"""

import contextvars
import functools
import inspect
import math
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Any, ParamSpec, TypeVar

import numpy as np

from . import _native
from ._arguments import Array

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


class Trial:
    """How far each array of a trial call reaches into the input, along each axis."""

    def __init__(self, sample: Array) -> None:
        self.halo: list[float] = [0] * sample.ndim
        self.wraps: list[set[bool]] = [set() for _ in sample.shape]
        self.whole_axes: set[int] = set()
        self._reaches = [(sample, self.halo)]

    def report(self, array: Array, outputs: Sequence[Array], reaches: Sequence[float], borders: Sequence[Any]) -> None:
        # An array that NumPy has made on the way may stem from any before it.
        before = next((reach for known, reach in reversed(self._reaches) if known is array), self.halo)
        after = [earlier + reach for earlier, reach in zip(before, reaches, strict=True)]
        self.halo = list(map(max, self.halo, after))
        for axis, reach in enumerate(reaches):
            if reach:
                self.wraps[axis].add(borders[axis] == _native.BORDER_WRAP)
        for output in outputs:
            output[...] = 0
            self._reaches.append((output, after))


trial: contextvars.ContextVar[Trial | None] = contextvars.ContextVar("trial", default=None)


def windowed(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    signature = inspect.signature(function)
    names = list(signature.parameters)
    place = names.index("output") if "output" in names else len(names)

    @functools.wraps(function)
    def dispatch(*arguments: Any, **keywords: Any) -> Any:
        array = arguments[0] if arguments else keywords.get(names[0])
        output = arguments[place] if len(arguments) > place else keywords.get("output")
        is_stored = output is not None and type(output) is not np.ndarray and _is_store(output)
        if not is_stored and (type(array) is np.ndarray or not is_dask(array)):
            if not (isinstance(output, np.ndarray) and _overlaps(array, output)):
                return function(*arguments, **keywords)
            # The input is replaced at once, so that Ctrl-C leaves it whole.
            separate = np.empty_like(output)
            bound = signature.bind(*arguments, **keywords)
            bound.arguments["output"] = separate
            found = function(*bound.args, **bound.kwargs)
            output[...] = separate
            return (output, *found[1:]) if isinstance(found, tuple) else None if found is None else output
        options = dict(signature.bind(*arguments, **keywords).arguments)
        options.update(options.pop("kwargs", {}))
        del options[names[0]]
        return _run_into(dispatch, array, options)

    return dispatch


def is_dask(array: Any) -> bool:
    dask = sys.modules.get("dask.array")
    return dask is not None and isinstance(array, dask.Array)


def _overlaps(array: Any, output: Array) -> bool:
    return isinstance(array, np.ndarray) and output.flags.writeable and np.may_share_memory(array, output)


def _check_workers_reach(output: Any, result: Any) -> None:
    """A worker in another process would fill its own copy of a Zarr array that lives in memory."""
    if not type(getattr(output, "store", None)).__name__.endswith(("MemoryStore", "KVStore")):
        return
    dask = sys.modules["dask"]
    if dask.base.get_scheduler(collections=[result]) not in (dask.threaded.get, dask.local.get_sync):
        raise ValueError(
            "output is a Zarr array in memory, which Dask's workers in other processes cannot write; give it a store "
            "on disk, or use the threaded scheduler"
        )


def _is_store(output: Any) -> bool:
    return not isinstance(output, np.ndarray | type) and hasattr(output, "shape") and hasattr(output, "__setitem__")


def _run_into(function: Callable[..., Any], array: Any, options: dict[str, Any]) -> Any:
    output = options.get("output")
    is_array = isinstance(output, np.ndarray) or _is_store(output)
    if is_dask(output):
        raise TypeError("output is a Dask array, which cannot be written; give a dtype, and use what is returned")
    if output is None or not is_array:
        return _lazily(function, array, options)
    dtype = np.dtype(output.dtype.char)
    if is_dask(array):
        found = _lazily(function, array, options, dtype)
    else:
        found = _one_piece(function, np.asanyarray(array), options, dtype)
    result, *others = found if isinstance(found, tuple) else (found,)
    if result.shape != tuple(output.shape):
        raise RuntimeError(f"output shape not correct: it is {output.shape}, and the result's is {result.shape}")
    if not is_dask(array):
        output[...] = result
    elif type(output).__module__.startswith("zarr"):  # whose chunks may be written by any worker, but each by one
        _check_workers_reach(output, result)
        result.rechunk(getattr(output, "shards", None) or output.chunks).store(output, lock=False)
    else:  # which lives in this process
        result.store(output, lock=True, scheduler="threads")
    return (output, *others) if others else output


def _one_piece(function: Callable[..., Any], array: Array, options: dict[str, Any], dtype: Any) -> Any:
    if dtype is None:
        return function(array, **options)
    output = np.empty((*np.shape(options.get("q", 0)), *array.shape), dtype)
    result = function(array, **{**options, "output": output})
    return output if result is None else result


def _filter_block(function: Callable[..., Any], options: dict[str, Any], dtype: Any, array: Array, *mask: Array) -> Any:
    return _one_piece(function, array, {**options, "mask": mask[0]} if mask else options, dtype)


def _as_records(work: Callable[..., Any], *arrays: Array) -> Array:
    """Several results as the fields of one array, so that one task makes them all."""
    return np.asarray(np.rec.fromarrays(list(work(*arrays))))


def _lazily(function: Callable[..., Any], array: Any, options: dict[str, Any], dtype: Any = None) -> Any:
    dask = sys.modules["dask.array"]
    if any(map(math.isnan, array.shape)):
        raise ValueError("the sizes of the Dask array's chunks are unknown; call its compute_chunk_sizes()")
    mask = options.pop("mask", None)
    options = {name: value for name, value in options.items() if name != "output" or dtype is None}
    sample = np.zeros((1,) * array.ndim, array.dtype)
    found = Trial(sample)
    token = trial.set(found)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "kernel_size exceeds")
            example = _filter_block(function, options, dtype, sample, *[sample == 0] * (mask is not None))
    finally:
        trial.reset(token)
    if math.inf in found.halo:
        raise ValueError("iterating until nothing changes has no bound on its reach, so it cannot go chunk by chunk")

    # Outer edges get no halo, so that the filter's own border applies there; only a wrapped one needs the far end.
    depth, boundary, whole = {}, {}, {}
    for axis, (halo, wraps) in enumerate(zip(found.halo, found.wraps, strict=True)):
        if halo >= array.shape[axis] or len(wraps) > 1 or axis in found.whole_axes or array.numblocks[axis] == 1:
            whole[axis] = -1
        depth[axis] = 0 if axis in whole else int(halo)
        boundary[axis] = "periodic" if depth[axis] and wraps == {True} else "none"
    arrays = [array.rechunk(whole)]
    if mask is not None:
        mask = dask.asarray(mask)
        mask = mask[..., None] if found.whole_axes and mask.ndim < array.ndim else mask  # a pixel's, for its channels
        arrays.append(dask.broadcast_to(mask, array.shape).rechunk(arrays[0].chunks))

    def lazy(work: Callable[..., Any], like: Array) -> Any:
        meta = np.empty((0,) * array.ndim, like.dtype)
        return dask.map_overlap(work, *arrays, depth=depth, boundary=boundary, meta=meta).rechunk(array.chunks)

    work = functools.partial(_filter_block, function, options, dtype)
    if not isinstance(example, tuple) and example.ndim == array.ndim:
        return lazy(work, example)
    records = lazy(functools.partial(_as_records, work), _as_records(lambda: example))
    parts = [records[name].map_blocks(np.ascontiguousarray) for name in records.dtype.names]
    return tuple(parts) if isinstance(example, tuple) else dask.stack(parts)
