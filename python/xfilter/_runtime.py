"""Threads and instruction sets."""

import operator
import os
from typing import Any

from . import _native

if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_native.before_fork,
        after_in_parent=_native.after_fork_in_parent,
        after_in_child=_native.after_fork_in_child,
    )


def set_num_threads(count: int | None) -> None:
    """Sets how many threads a filter may use; None or 0 is the default.

    That is one for each core, or fewer if OMP_NUM_THREADS, OPENCV_FOR_THREADS_NUM or a cgroup's quota says so.

    >>> set_num_threads(1)
    >>> get_num_threads()
    1
    >>> set_num_threads(None)
    """
    if count is not None and operator.index(count) < 0:
        raise ValueError(f"count is {count}; it must be at least 1, or 0 or None for the default")
    _native.set_num_threads(operator.index(count) if count else -1)


def get_num_threads() -> int:
    """Returns how many threads a filter may use.

    >>> get_num_threads() >= 1
    True
    """
    return _native.get_num_threads()


def get_instruction_set() -> str:
    """Names the instruction set that the filters use.

    >>> get_instruction_set() in ("AVX512", "AVX2", "baseline")
    True
    """
    return _native.instruction_set()


def _register_with_threadpoolctl() -> None:
    try:
        from threadpoolctl import LibController, register
    except ImportError:  # it is optional, and takes other libraries from version 3.2 on
        return

    class Controller(LibController):  # type: ignore[misc]
        user_api = internal_api = "xfilter"
        filename_prefixes = (os.path.basename(_native.__file__).lower(),)
        check_symbols = ("PyInit__native",)
        dynlib: Any

        def set_additional_attributes(self) -> None:
            if not os.path.samefile(self.filepath, _native.__file__):  # another package's module of that name
                self.dynlib = None

        def get_num_threads(self) -> int:
            return get_num_threads()

        def set_num_threads(self, num_threads: int) -> None:
            set_num_threads(num_threads)

        def get_version(self) -> str:
            return _native.VERSION

    register(Controller)


_register_with_threadpoolctl()
