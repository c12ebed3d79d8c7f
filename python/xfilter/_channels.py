"""`channel_axis=`, for the functions that SciPy lacks."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np

from ._arguments import axes_for, axis_for, is_sequence

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


def takes_channel_axis(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Turns `channel_axis` into `axes`. It comes before `windowed`, since a chunk does not show the array's shape."""
    names = list(inspect.signature(function).parameters)

    @functools.wraps(function)
    def dispatch(*arguments: Any, channel_axis: Any = None, **keywords: Any) -> Any:
        given = dict(zip(names, arguments, strict=False)) | keywords
        shape, axes = np.shape(given.get("input", 0)), given.get("axes")
        if channel_axis is not None:
            channels = axis_for(channel_axis, len(shape))
            if axes is not None and channels in axes_for(axes, len(shape)):
                raise ValueError(f"axes is {axes}; it must not hold channel_axis, {channel_axis}")
            if axes is None:
                keywords["axes"] = [axis for axis in range(len(shape)) if axis != channels]
            if (mask := given.get("mask")) is not None and np.ndim(mask) == len(shape) - 1:
                keywords["mask"] = np.expand_dims(mask, channels)
        elif axes is None and len(shape) == 3:
            size = given.get("size")
            if shape[-1] in (3, 4) and given.get("footprint") is None and size is not None and not is_sequence(size):
                raise ValueError(
                    f"input has the shape {shape}, and one size would mix its last axis, which may be colours; give "
                    "channel_axis=-1 for a picture, or axes=(0, 1, 2) for a volume"
                )
            keywords["axes"] = (0, 1, 2)
        return function(*arguments, **keywords)

    return dispatch
