"""pandas Series and DataFrames."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from boxwin._adapters.base import (
    Request,
    Unpacked,
    check_axis,
    choose_columns,
    only_times,
    table,
)
from boxwin._convert.arrays import as_numbers, whole_numbers
from boxwin._convert.warn import warn
from boxwin._types import Floats

_NUMBERS = ("decimal", "floating", "integer", "mixed-integer-float")


def _is_real(dtype: Any) -> bool:
    types = pd.api.types
    return types.is_numeric_dtype(dtype) and dtype.kind not in "bc"


def _values(series: Any) -> Any:
    dtype = series.dtype
    if isinstance(dtype, np.dtype):
        given = series.to_numpy(na_value=np.nan) if dtype.kind == "O" else series.to_numpy()
        return as_numbers(given)
    if not _is_real(dtype) and dtype.kind != "b":
        raise TypeError(f"y must hold real numbers, not {dtype}")
    plain = np.dtype(getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", np.float64)))
    if plain.kind in "iu" and not isinstance(dtype, pd.SparseDtype):
        return whole_numbers(series.to_numpy(plain, na_value=0), series.isna().to_numpy())
    return series.to_numpy(plain if plain.char == "f" else np.float64, na_value=np.nan)


def _stored_like(series: Any, values: Floats) -> Any:
    """Keep nullable and Arrow types so, with NA for a missing result."""
    if isinstance(series.dtype, pd.ArrowDtype):
        import pyarrow as pa

        return pd.arrays.ArrowExtensionArray(pa.array(values, from_pandas=True))
    if getattr(series.dtype, "na_value", None) is pd.NA:
        is_real = values.dtype.kind == "f"
        return pd.arrays.FloatingArray(values, np.isnan(values)) if is_real else pd.array(values)
    return values


def _is_time(dtype: Any) -> bool:
    return dtype.kind in "mM" or isinstance(dtype, pd.PeriodDtype)


def _holds_numbers(column: Any) -> bool:
    if column.dtype == object:
        return pd.api.types.infer_dtype(column) in _NUMBERS
    return _is_real(column.dtype)


def _levels(index: Any) -> dict[Hashable, Callable[[], Any]]:
    return {
        name: partial(index.get_level_values, i)
        for i, name in enumerate(index.names)
        if name is not None
    }


def _add_index(unpacked: Unpacked, index: Any, request: Request) -> Unpacked:
    """Offer the index's levels by name, and its times as the series' own."""
    if request.times is not None or request.by is not None or request.beside:
        unpacked.index = index
        levels = range(index.nlevels if index.nlevels > 1 else 0)
        numbered: dict[Hashable, Callable[[], Any]] = {
            i: partial(index.get_level_values, i) for i in levels
        }
        unpacked.named = {
            **numbered,
            **_levels(index),
            **(unpacked.named or {}),
        }
    if index.nlevels > 1:
        times = only_times(
            [
                index.get_level_values(i)
                for i, level in enumerate(index.levels)
                if _is_time(level.dtype)
            ]
        )
        if times is None:
            return unpacked
        is_mixed = request.by is None and not (
            times.is_unique and (times.is_monotonic_increasing or times.is_monotonic_decreasing)
        )
        if is_mixed:
            warn(
                "mixed_series",
                f"The index {list(index.names)} holds several series, which are mixed here. "
                "Name the level that tells them apart with by='...'.",
                "by",
            )
        unpacked.own_times, unpacked.only_for_spans = times, is_mixed
    elif _is_time(index.dtype) or (
        index.dtype == object and index.inferred_type in ("date", "datetime")
    ):
        unpacked.own_times = index
        # A frequency vouches for the steps, in whatever calendar it keeps.
        is_regular = getattr(index, "freq", None) is not None and not isinstance(
            index, pd.PeriodIndex
        )
        unpacked.only_for_spans = (
            is_regular and request.by is None and index.is_monotonic_increasing
        )
    elif unpacked.own_times is None and index.dtype.kind in "iuf":
        unpacked.own_times, unpacked.only_for_spans = index, True
    return unpacked


def _unpack_frame(y: Any, request: Request) -> Unpacked:
    names, columns = list(y.columns), [column for _, column in y.items()]
    positions = choose_columns(names, lambda i: _holds_numbers(columns[i]), request)
    arrays = [_values(columns[i]) for i in positions]

    def rebuild(results: Sequence[Floats]) -> Any:
        smoothed = dict(zip(positions, results, strict=True))
        contents = {
            i: _stored_like(column, smoothed[i]) if i in smoothed else column.reset_index(drop=True)
            for i, column in enumerate(columns)
        }
        frame = pd.DataFrame(contents, copy=False).set_axis(y.index).set_axis(y.columns, axis=1)
        frame.attrs = y.attrs
        return frame

    named = {name: partial(columns.__getitem__, i) for i, name in enumerate(names)}
    times = only_times(
        [column for column in columns if _is_time(column.dtype) and column.dtype.kind != "m"]
    )
    return table(
        [names[i] for i in positions], arrays, rebuild, request, named=named, own_times=times
    )


def unpack(y: Any, request: Request) -> Unpacked:
    """Take a Series, or each numeric column of a DataFrame."""
    check_axis(request.axis)

    def rebuild(results: Sequence[Floats]) -> Any:
        series = pd.Series(_stored_like(y, results[0]), index=y.index, name=y.name, copy=False)
        series.attrs = y.attrs
        return series

    unpacked = (
        Unpacked([_values(y)], rebuild, label=y.name)
        if isinstance(y, pd.Series)
        else _unpack_frame(y, request)
    )
    return _add_index(unpacked, y.index, request)
