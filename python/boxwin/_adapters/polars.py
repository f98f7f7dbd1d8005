"""polars Series and DataFrames. Null is missing, and a missing result is null."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import polars as pl

from boxwin._adapters.base import (
    BESIDE,
    Request,
    Unpacked,
    check_axis,
    choose_columns,
    only_times,
    table,
)
from boxwin._convert.arrays import whole_numbers
from boxwin._convert.warn import warn
from boxwin._types import Floats, Options

# Starts the names of the fields that are no series. No user's name does.
_HIDDEN = "\x01"


def _values(series: pl.Series) -> Any:
    if series.dtype.is_integer() and "128" not in str(series.dtype):
        is_null = series.is_null().to_numpy() if series.null_count() else False
        return whole_numbers(series.fill_null(0).to_numpy(), is_null)
    if not series.dtype.is_numeric() and series.dtype not in (pl.Boolean, pl.Null):
        raise TypeError(f"y must hold real numbers, not {series.dtype}")
    return (series if series.dtype == pl.Float32 else series.cast(pl.Float64)).to_numpy()


def _series(name: str, values: Floats) -> pl.Series:
    return pl.Series(name, values, nan_to_null=True)


def unpack(y: pl.Series | pl.DataFrame, request: Request) -> Unpacked:
    """Take a Series, or each numeric column of a DataFrame."""
    check_axis(request.axis)
    if isinstance(y, pl.Series):
        return Unpacked([_values(y)], lambda results: _series(y.name, results[0]), label=y.name)
    every, dtypes = y.columns, y.dtypes
    names = [every[i] for i in choose_columns(every, lambda i: dtypes[i].is_numeric(), request)]
    arrays = [_values(y[name]) for name in names]

    def rebuild(results: Sequence[Floats]) -> pl.DataFrame:
        return y.with_columns(map(_series, names, results))

    times = only_times([column for column in y if column.dtype in (pl.Date, pl.Datetime)])
    named = {name: partial(y.get_column, name) for name in every}
    return table(names, arrays, rebuild, request, named=named, own_times=times)


def expression(y: pl.Expr, options: Options, apply: Callable[..., Any]) -> pl.Expr:
    """Return the expression that filters y. `times` and the like may be expressions or names."""
    more: list[pl.Expr] = []

    def as_field(given: Any) -> Any:
        if isinstance(given, list) and any(isinstance(item, str | pl.Expr) for item in given):
            return [as_field(item) for item in given]
        if not isinstance(given, str | pl.Expr):
            return given
        name = f"{_HIDDEN}{len(more)}"
        more.append((pl.col(given) if isinstance(given, str) else given).alias(name))
        return name

    fields = {name: as_field(options[name]) for name in ("times", "by", *BESIDE) if name in options}
    is_several = y.meta.has_multiple_outputs()
    if options.get("pooled") and options.get("by") is None and not is_several:
        text = "Under over, each group is a call of its own, so pooled has nothing to pool."
        warn("not_pooled", f"{text} To pool the groups, give them as by.", "by")

    def run(packed: pl.Series) -> pl.Series:
        frame = packed.struct.unnest()

        def looked_up(given: Any) -> Any:
            if isinstance(given, list) and any(isinstance(item, str) for item in given):
                return [looked_up(item) for item in given]
            return frame[given] if isinstance(given, str) else given

        own = options | {name: looked_up(given) for name, given in fields.items()}
        series = frame[:, : frame.width - len(more)]
        if not is_several:
            result: pl.Series = apply(series.to_series(), options=own).cast(pl.Float64)
            return result
        results = apply(series, options=own | {"columns": series.columns})
        return frame.with_columns(results.cast(pl.Float64)).to_struct(packed.name)

    if not more and not (is_several and options.get("pooled")):
        return y.map_batches(
            lambda column: apply(
                column if column.dtype.is_integer() else column.cast(pl.Float64), options=options
            ).cast(pl.Float64),
            return_dtype=pl.Float64,
        )
    # As one struct, since before polars 1.32 a function of several columns ignores `over`.
    struct = pl.struct(y.cast(pl.Float64), *more)
    if not is_several:
        return struct.map_batches(run, return_dtype=pl.Float64)
    if not hasattr(pl, "self_dtype"):
        raise TypeError("several columns with by, times or pooled need polars 1.32: upgrade it")
    return struct.map_batches(run, return_dtype=pl.self_dtype()).struct.field(f"^[^{_HIDDEN}].*$")
