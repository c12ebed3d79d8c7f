"""A pytest plugin for SciPy's own tests: our functions take the place of SciPy's, whose engines throw."""

import dataclasses
import importlib
import inspect
import re
from unittest import mock

import pytest
import scipy.ndimage
import scipy.signal

import xfilter

# Our means and Gaussians round integers once, where SciPy's tests expect them truncated after each axis.
REPLACED = [name for name in xfilter.ndimage.__all__ if not name.startswith(("uniform_filter", "gaussian_filter"))]
ENGINES = [
    ("scipy.ndimage._nd_image", "rank_filter"),
    ("scipy.ndimage._nd_image", "min_or_max_filter"),
    ("scipy.ndimage._nd_image", "min_or_max_filter1d"),
    ("scipy.ndimage._nd_image", "correlate"),
    ("scipy.ndimage._nd_image", "correlate1d"),
    ("scipy.ndimage._nd_image", "binary_erosion"),
    ("scipy.ndimage._nd_image", "binary_erosion2"),
    ("scipy.ndimage._rank_filter_1d", "rank_filter"),
    ("scipy.signal._sigtools", "_medfilt2d"),
]
MENTION = re.compile(r"\b(" + "|".join(REPLACED + xfilter.signal.__all__) + r")\b")


def forbidden(*arguments):
    pytest.fail("one of SciPy's engines ran")


def patch_for_any_size():
    from xfilter import _patch

    with mock.patch.object(_patch, "_HOOKS", [dataclasses.replace(hook, least_samples=0) for hook in _patch._HOOKS]):
        return xfilter.patch_scipy()


def pytest_addoption(parser):
    parser.addoption("--patched", action="store_true", help="run all tests, on SciPy's functions under patch_scipy")


def pytest_configure(config):
    if config.getoption("patched"):
        patch_for_any_size()
        return
    from scipy._lib._array_api import xp_capabilities_table as capabilities

    for theirs, ours, names in (
        (scipy.ndimage, xfilter.ndimage, REPLACED),
        (scipy.signal, xfilter.signal, xfilter.signal.__all__),
    ):
        for name in names:
            capabilities[getattr(ours, name)] = capabilities[getattr(theirs, name)]  # the tests' decorators ask
            setattr(theirs, name, getattr(ours, name))
    # What is built on the replaced functions, or serves the tests as a reference, calls ours too.
    for module in scipy.ndimage._filters, scipy.ndimage._morphology:
        for name in REPLACED:
            if hasattr(module, name):
                setattr(module, name, getattr(xfilter.ndimage, name))
    for module, name in ENGINES:
        setattr(importlib.import_module(module), name, forbidden)


def pytest_collection_modifyitems(config, items):
    def is_ours(item):
        return config.getoption("patched") or MENTION.search(inspect.getsource(item.function))

    config.hook.pytest_deselected(items=[item for item in items if not is_ours(item)])
    items[:] = filter(is_ours, items)
