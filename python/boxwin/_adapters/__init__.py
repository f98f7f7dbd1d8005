"""Finds the adapter for a container, importing no library that is not loaded."""

import importlib
from functools import cache
from typing import Any, cast

import numpy as np

from boxwin._adapters import arrays
from boxwin._adapters.base import Adapter, is_from

# A library, its classes and their adapter.
_CONTAINERS = [
    ("pandas", ("Series", "DataFrame"), "pandas"),
    ("polars", ("Series", "DataFrame"), "polars"),
    ("xarray", ("DataArray", "Dataset"), "xarray"),
    ("astropy.nddata", ("NDData",), "quantities"),
    ("astropy.utils.masked", ("Masked",), "quantities"),
    ("astropy.units", ("Quantity",), "quantities"),
    ("pint", ("Quantity",), "quantities"),
]
# Converting these would quietly compute all of them.
_LAZY_FRAMES = [
    ("dask.dataframe", ("Series", "DataFrame"), "y.compute()"),
    ("polars", ("LazyFrame",), "y.collect(), or use smooth(pl.col(...)) in the query"),
]


def is_dask_frame(y: Any) -> bool:
    """Tell whether y is a Dask DataFrame or Series."""
    return is_from("dask.dataframe", ("Series", "DataFrame"), y)


@cache
def _load(name: str) -> Adapter:
    return cast("Adapter", importlib.import_module(f"{__name__}.{name}"))


def holds_images(adapter: Adapter) -> bool:
    """Tell whether an adapter's containers are arrays, and not tables."""
    return not adapter.__name__.endswith(("pandas", "polars", "arrow"))


def adapter_for(y: Any) -> Adapter:
    """Return the adapter for y. What no other knows goes to NumPy."""
    if type(y) is np.ndarray:
        return arrays
    for library, classes, name in _CONTAINERS:
        if is_from(library, classes, y):
            return _load(name)
    for library, classes, remedy in _LAZY_FRAMES:
        if is_from(library, classes, y):
            raise TypeError(f"y must not be a lazy frame: pass {remedy}")
    if type(y).__name__.endswith("GroupBy"):
        raise TypeError(
            "y must not be grouped: pass the frame or series itself, and its groups as by=..."
        )
    is_arrow = hasattr(y, "__arrow_c_stream__") or hasattr(y, "__arrow_c_array__")
    return _load("arrow") if is_arrow or type(y).__module__.startswith("pyarrow.") else arrays
