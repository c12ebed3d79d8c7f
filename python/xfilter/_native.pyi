from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

drop_ins: Any
VERSION: str
BORDER_CONSTANT: int
BORDER_REPLICATE: int
BORDER_REFLECT: int
BORDER_REFLECT_101: int
BORDER_WRAP: int
BORDER_SHRINK: int
MEDIAN_UPPER: int
MEDIAN_LOWER: int
MEDIAN_MEAN: int
NAN_PROPAGATE: int
KEEP_MISSING: int
METHOD_APPROXIMATE: int
SCIPY_ARITHMETIC: int
OUTLIERS_BRIGHT: int
OUTLIERS_DARK: int
OUTLIERS_BOTH: int

def filter(
    operation: str,
    numbers: Sequence[float],
    input: NDArray[Any],
    outputs: Sequence[NDArray[Any]],
    sides: Sequence[int],
    anchor: Sequence[int],
    footprint: NDArray[Any] | None,
    borders: Sequence[int],
    border_value: float,
    flags: int,
    mask: NDArray[Any] | None,
    min_count: int,
    weights: NDArray[Any] | None,
) -> None: ...
def median_of_frames(
    frames: Sequence[NDArray[Any]],
    output: NDArray[Any],
    flags: int,
    masks: Sequence[NDArray[Any] | None],
    min_count: int,
) -> None: ...
def bilateral(
    input: NDArray[Any],
    output: NDArray[Any],
    diameter: int,
    sigma_color: float,
    sigma_space: float,
    border: int,
    flags: int,
    mask: NDArray[Any] | None,
) -> None: ...
def disc(radius: float, /) -> bytes: ...
def ball(radius: float, /) -> bytes: ...
def instruction_set() -> str: ...
def get_num_threads() -> int: ...
def set_num_threads(count: int, /) -> None: ...
def before_fork() -> None: ...
def after_fork_in_parent() -> None: ...
def after_fork_in_child() -> None: ...
