"""polars Series and DataFrames. Null is missing, and a missing result is null."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import polars as pl

from boxwin._adapters.base import (
    Request,
    Unpacked,
    check_axis,
    choose_columns,
    only_times,
    warn_of_keys,
)
from boxwin._types import Floats, Options


def _values(series: pl.Series) -> Floats:
    if not series.dtype.is_numeric() and series.dtype not in (pl.Boolean, pl.Null):
        raise TypeError(f"y must hold real numbers, not {series.dtype}")
    return (series if series.dtype == pl.Float32 else series.cast(pl.Float64)).to_numpy()


def _series(name: str, values: Floats) -> pl.Series:
    return pl.Series(name, values, nan_to_null=True)


def unpack(y: pl.Series | pl.DataFrame, request: Request) -> Unpacked:
    """Take a Series, or each numeric column of a DataFrame."""
    check_axis(request.axis)
    if isinstance(y, pl.Series):
        return Unpacked([_values(y)], lambda results: _series(y.name, results[0]))
    every, dtypes = y.columns, y.dtypes
    names = [every[i] for i in choose_columns(every, lambda i: dtypes[i].is_numeric(), request)]
    arrays = [_values(y[name]) for name in names]
    pairs = zip(names, arrays, strict=True)
    warn_of_keys((pair for pair in pairs if y[pair[0]].dtype.is_integer()), len(names), request)

    def rebuild(results: Sequence[Floats]) -> pl.DataFrame:
        return y.with_columns(map(_series, names, results))

    times = only_times([column for column in y if column.dtype in (pl.Date, pl.Datetime)])
    return Unpacked(
        arrays, rebuild, names, {name: partial(y.get_column, name) for name in every}, times
    )


def expression(y: pl.Expr, options: Options, apply: Callable[..., Any]) -> pl.Expr:
    """Return the expression that filters y. `times` and `by` may be expressions or names."""
    more: list[tuple[str, pl.Expr]] = []
    for keyword in ("times", "by"):
        given = options.get(keyword)
        for item in given if isinstance(given, list) else [given]:
            if isinstance(item, str | pl.Expr):
                more.append((keyword, pl.col(item) if isinstance(item, str) else item))

    def run(columns: Sequence[pl.Series]) -> pl.Series:
        found: Options = {}
        for (keyword, _), column in zip(more, columns[1:], strict=True):
            found[keyword] = column if keyword == "times" else [*found.get("by", []), column]
        result: pl.Series = apply(columns[0].cast(pl.Float64), options=options | found)
        return result

    if not more:  # This form also takes an expression for several columns.
        return y.map_batches(lambda column: run([column]), return_dtype=pl.Float64)
    # As one struct, since before polars 1.32 a function of several columns ignores `over`.
    columns = [y, *(column.alias(f"boxwin {i}") for i, (_, column) in enumerate(more))]
    return pl.struct(columns).map_batches(
        lambda packed: run(packed.struct.unnest().get_columns()), return_dtype=pl.Float64
    )
