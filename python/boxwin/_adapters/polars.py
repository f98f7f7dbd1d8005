"""polars Series and DataFrames. Null is missing, and a missing result is null."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from boxwin._adapters.base import Unpacked, check_axis, require_numbers
from boxwin._times import check_spacing
from boxwin._types import Floats, Options


def _values(series: pl.Series) -> Floats:
    if not series.dtype.is_numeric() and series.dtype not in (pl.Boolean, pl.Null):
        raise TypeError(f"y must hold real numbers, not {series.dtype}")
    return (series if series.dtype == pl.Float32 else series.cast(pl.Float64)).to_numpy()


def _series(name: str, values: Floats) -> pl.Series:
    return pl.Series(name, values, nan_to_null=True)


def unpack(y: pl.Series | pl.DataFrame, axis: Any, options: Options) -> Unpacked:
    """Take a Series, or each numeric column of a DataFrame."""
    check_axis(axis)
    if isinstance(y, pl.Series):
        return Unpacked([_values(y)], lambda results: _series(y.name, results[0]))
    names = [name for name, dtype in y.schema.items() if dtype.is_numeric()]
    require_numbers(names)
    # A frame has no index, but its only column of dates plays that part.
    times = [column for column in y if column.dtype in (pl.Date, pl.Datetime)]
    if len(times) == 1:
        check_spacing(times[0].to_numpy(), options)

    def rebuild(results: Sequence[Floats]) -> pl.DataFrame:
        return y.with_columns(map(_series, names, results))

    return Unpacked([_values(y[name]) for name in names], rebuild, names)
