"""Finds the adapter for a container, importing no library that is not loaded."""

import importlib
import sys
from typing import Any, cast

import numpy as np

from boxwin._adapters import numpy
from boxwin._adapters.base import Adapter

# Each library has the adapter of its name.
_CONTAINERS = {
    "pandas": ("Series", "DataFrame"),
    "polars": ("Series", "DataFrame"),
    "xarray": ("DataArray", "Dataset"),
    "dask.array": ("Array",),
}

# Converting these would quietly compute all of them.
_LAZY_FRAMES = [
    ("dask.dataframe", ("Series", "DataFrame"), "y.to_dask_array(lengths=True)"),
    ("polars", ("LazyFrame",), "y.collect()"),
]


def is_from(library: str, classes: tuple[str, ...], y: Any) -> bool:
    """Tell whether y is of one of a library's classes."""
    module = sys.modules.get(library)
    return module is not None and isinstance(y, tuple(getattr(module, name) for name in classes))


def adapter_for(y: Any) -> Adapter:
    """Return the adapter for y. What no other knows goes to NumPy."""
    if type(y) is np.ndarray:
        return numpy
    for library, classes in _CONTAINERS.items():
        if is_from(library, classes, y):
            return cast("Adapter", importlib.import_module(f"{__name__}.{library.split('.')[0]}"))
    for library, classes, remedy in _LAZY_FRAMES:
        if is_from(library, classes, y):
            raise TypeError(f"y must not be a lazy frame: pass {remedy}")
    return numpy
