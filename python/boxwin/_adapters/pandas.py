"""pandas Series and DataFrames."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from boxwin import _arrays
from boxwin._adapters.base import Unpacked, check_axis, require_numbers
from boxwin._times import check_spacing
from boxwin._types import Floats, Options


def _is_real(dtype: Any) -> bool:
    types = pd.api.types
    return types.is_numeric_dtype(dtype) and dtype.kind not in "bc"


def _values(series: Any) -> Floats:
    dtype = series.dtype
    if isinstance(dtype, np.dtype):
        given = series.to_numpy(na_value=np.nan) if dtype.kind == "O" else series.to_numpy()
        return _arrays.as_floats(given)
    if not _is_real(dtype) and dtype.kind != "b":
        raise TypeError(f"y must hold real numbers, not {dtype}")
    plain = np.dtype(getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", np.float64)))
    return _arrays.as_floats(series.to_numpy(_arrays.result_dtype(plain), na_value=np.nan))


def _stored_like(series: Any, values: Floats) -> Any:
    """Keep nullable and Arrow types so, with NA for a missing result."""
    if isinstance(series.dtype, pd.ArrowDtype):
        import pyarrow as pa

        return pd.arrays.ArrowExtensionArray(pa.array(values, from_pandas=True))
    if getattr(series.dtype, "na_value", None) is pd.NA:
        return pd.arrays.FloatingArray(values, np.isnan(values))
    return values


def _check(y: Any, axis: Any, options: Options) -> None:
    check_axis(axis)
    index = y.index
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if index.dtype.kind not in "mM":
        return
    # A frequency vouches for the steps, in whatever calendar it keeps.
    if getattr(index, "freq", None) is None or not index.is_monotonic_increasing:
        check_spacing(index.to_numpy(f"{index.dtype.kind}8[ns]"), options)


def unpack(y: Any, axis: Any, options: Options) -> Unpacked:
    """Take a Series, or each numeric column of a DataFrame."""
    _check(y, axis, options)

    def rebuild_series(results: Sequence[Floats]) -> Any:
        series = pd.Series(_stored_like(y, results[0]), index=y.index, name=y.name, copy=False)
        series.attrs = y.attrs
        return series

    if isinstance(y, pd.Series):
        return Unpacked([_values(y)], rebuild_series)
    positions = [i for i, dtype in enumerate(y.dtypes) if _is_real(dtype)]
    require_numbers(positions)

    def rebuild_frame(results: Sequence[Floats]) -> Any:
        smoothed = dict(zip(positions, results, strict=True))
        arrays = {
            i: _stored_like(column, smoothed[i]) if i in smoothed else column.reset_index(drop=True)
            for i, (_, column) in enumerate(y.items())
        }
        frame = pd.DataFrame(arrays, copy=False).set_axis(y.index).set_axis(y.columns, axis=1)
        frame.attrs = y.attrs
        return frame

    columns = [_values(y.iloc[:, i]) for i in positions]
    return Unpacked(columns, rebuild_frame, [y.columns[i] for i in positions])
