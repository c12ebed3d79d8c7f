"""Seeded random arrays and calls."""

import numpy as np

TYPES = ["?", "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8"]
MODES = ["reflect", "constant", "nearest", "mirror", "wrap", "grid-mirror", "grid-constant", "grid-wrap"]


def pick(rng, options):
    return options[rng.integers(len(options))]


def random_array(rng, dtype, dimensions=None):
    dimensions = dimensions or pick(rng, [1, 2, 2, 3, 3, 4, 5])
    shape = rng.integers(1, [0, 200, 50, 14, 7, 5][dimensions], dimensions)
    dtype = np.dtype(dtype)
    if dtype.kind == "b":
        return rng.random(shape) < 0.5
    if dtype.kind == "f":
        return rng.normal(0, 100, shape).astype(dtype)
    limits = np.iinfo(dtype)  # SciPy is exact up to 2**53
    return rng.integers(max(limits.min, -(2**52)), min(limits.max, 2**52), shape, dtype, endpoint=True)


def laid_out(rng, array):
    """The same values, somewhere else in memory."""
    kind = rng.integers(8)
    if kind == 0:
        return np.asfortranarray(array)
    if kind == 1:
        return np.flip(np.flip(array).copy())
    if kind == 2:
        return np.repeat(array, 2, -1)[..., ::2]
    if kind == 3:
        return array.astype(array.dtype.newbyteorder())
    if kind == 4:  # read-only, and not aligned
        return np.frombuffer(b"0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)
    return array


def random_window(rng, shape, footprints=True):
    """SciPy's borders go wrong far beyond an array, and on a signal it overlooks gaps, so neither occurs."""
    axes = list(range(len(shape)))
    keywords = {}
    if rng.random() < 0.3:
        axes = list(rng.permutation(axes)[: rng.integers(1, len(shape) + 1)])
        keywords["axes"] = [int(axis - len(shape) * rng.integers(2)) for axis in axes]
    longest = min([0, 40, 12, 6, 4, 3][len(shape)], min(shape[axis] for axis in axes) * (3 if len(shape) > 1 else 1))
    sides = rng.integers(1, longest + 1, len(axes))
    if footprints and len(shape) > 1 and rng.random() < 0.4:
        keywords["footprint"] = rng.random(sides) < 0.7
        keywords["footprint"].flat[0] = True
    else:
        keywords["size"] = tuple(sides)
    if rng.random() < 0.4:
        keywords["origin"] = [int(rng.integers(side)) - side // 2 for side in sides]
    keywords["mode"] = pick(rng, MODES)
    keywords["cval"] = pick(rng, [0, 1, 1.0, 0.1, 7.9, -1, -2.5, 300, 70000])
    return keywords, len(axes)


def random_rank_call(rng):
    array = random_array(rng, pick(rng, TYPES))
    keywords, axes = random_window(rng, array.shape)
    name = pick(rng, ["median", "median", "percentile", "rank", "minimum", "maximum"]) + "_filter"
    arguments = {"percentile_filter": [rng.uniform(-100, 100)], "rank_filter": [int(rng.integers(-6, 6))]}.get(name, [])
    if name.startswith("m") and name != "median_filter" and rng.random() < 0.5:
        if rng.random() < 0.5:
            keywords["mode"] = [pick(rng, MODES) for _ in range(axes)]
        else:
            name += "1d"
            arguments = [int(rng.integers(1, 20)), int(rng.integers(-array.ndim, array.ndim))]
            keywords = {"mode": keywords["mode"], "cval": keywords["cval"], "origin": int(rng.integers(-1, 2))}
    # On a signal of its three native types, SciPy writes any output as if it had the input's.
    if rng.random() < 0.25 and array.ndim > 1:
        keywords["output"] = pick(rng, ["f8", "f4", "i8"] + (["u1", "i2"] if array.itemsize < 4 else []))
    if array.dtype == bool:  # else SciPy makes bools that are neither 0 nor 1
        keywords["cval"] = int(rng.integers(2))
    if array.dtype == np.uint64:
        keywords["cval"] = abs(keywords["cval"])
    return name, array, arguments, keywords


def outcome(function, *arguments, **keywords):
    try:
        result = function(*arguments, **keywords)
    except Exception as error:
        return type(error)
    return result.dtype, result.shape, result.tobytes()
