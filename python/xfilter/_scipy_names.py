"""Lets a module that stands in for one of SciPy's hand on the names that it lacks."""

import importlib
from typing import Any


def from_scipy(module: str, name: str) -> Any:
    """`scipy.module.name`, imported only now."""
    missing = f"module 'xfilter.{module}' has no attribute {name!r}"
    if name.startswith("_"):  # tools probe for these, and SciPy's private names are no part of its interface
        raise AttributeError(missing)
    try:
        theirs = importlib.import_module(f"scipy.{module}")
    except ImportError as error:
        raise AttributeError(f"{missing}; it takes such names from SciPy, which cannot be imported") from error
    return getattr(theirs, name)
