"""A pytest plugin for SciPy's own tests: our functions take the place of SciPy's, whose engines throw."""

import importlib
import inspect
import re

import pytest
import scipy.ndimage
import scipy.signal

import xfilter

REPLACED = [name for name in xfilter.ndimage.__all__ if name not in ("uniform_filter", "gaussian_filter")]
ENGINES = [
    ("scipy.ndimage._nd_image", "rank_filter"),
    ("scipy.ndimage._nd_image", "min_or_max_filter"),
    ("scipy.ndimage._nd_image", "min_or_max_filter1d"),
    ("scipy.ndimage._rank_filter_1d", "rank_filter"),
    ("scipy.signal._sigtools", "_medfilt2d"),
]
MENTION = re.compile(r"\b(" + "|".join(REPLACED + xfilter.signal.__all__) + r")\b")


def forbidden(*arguments):
    pytest.fail("one of SciPy's engines ran")


def pytest_configure():
    from scipy._lib._array_api import xp_capabilities_table as capabilities

    for theirs, ours, names in (
        (scipy.ndimage, xfilter.ndimage, REPLACED),
        (scipy.signal, xfilter.signal, xfilter.signal.__all__),
    ):
        for name in names:
            capabilities[getattr(ours, name)] = capabilities[getattr(theirs, name)]  # the tests' decorators ask
            setattr(theirs, name, getattr(ours, name))
    for module, name in ENGINES:
        setattr(importlib.import_module(module), name, forbidden)


def pytest_collection_modifyitems(config, items):
    def is_ours(item):
        return MENTION.search(inspect.getsource(item.function))

    config.hook.pytest_deselected(items=[item for item in items if not is_ours(item)])
    items[:] = filter(is_ours, items)
