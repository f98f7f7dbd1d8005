"""Converts times and durations for the core, without rounding."""

import datetime
import numbers
import sys
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from boxwin import _core
from boxwin._convert.zones import shifts_of, zone_of

_MISSING = np.iinfo(np.int64).min
_NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9}
_NANOSECONDS |= {"m": 60 * 10**9, "h": 3600 * 10**9, "D": 86400 * 10**9, "W": 7 * 86400 * 10**9}


class Origin(IntEnum):
    """As in the core's `Timeline`."""

    NAMED = 0
    OWN = 1
    LABELS = 2


@dataclass(frozen=True, slots=True)
class Times:
    """Whole ticks of `unit` nanoseconds, or plain numbers if that is 0."""

    array: NDArray[Any]
    unit: int
    origin: Origin = Origin.NAMED
    # What to draw them as.
    dtype: np.dtype[Any] | None = None
    zone: datetime.tzinfo | str | None = None

    @property
    def shifts(self) -> NDArray[np.int64]:
        """Return when their clock changes, for a span of months."""
        return shifts_of(self.zone)

    def __getitem__(self, part: slice) -> "Times":
        """Return some of them."""
        return replace(self, array=self.array[part])


def _from_pandas(values: Any) -> Any:
    index = sys.modules["pandas"].Index(values, copy=False)
    if hasattr(index.dtype, "pyarrow_dtype"):
        return _to_numpy(index.array.__arrow_array__())
    if hasattr(index, "to_timestamp"):
        index = index.to_timestamp()
    if getattr(index, "tz", None) is not None:
        index = index.tz_convert(None)
    if index.dtype.kind in "iu" and index.hasnans:
        return index.to_numpy(np.int64, na_value=_MISSING)
    return index.to_numpy(na_value=np.nan) if index.dtype.kind == "f" else index.to_numpy()


def _to_numpy(values: Any) -> Any:
    """Keep whole numbers whole, where a library would make them floats to hold a null."""
    library = type(values).__module__.partition(".")[0]
    if library == "pandas":
        return _from_pandas(values)
    if library == "polars":
        if values.dtype.is_integer() and values.null_count():
            return values.cast(sys.modules["polars"].Int64).fill_null(_MISSING).to_numpy()
        return values.to_numpy()
    if library == "pyarrow":
        types = sys.modules["pyarrow"].types
        if types.is_dictionary(values.type):
            values = values.cast(values.type.value_type)
        if types.is_integer(values.type):
            values = values.cast("int64").fill_null(_MISSING)
        return values.to_numpy(zero_copy_only=False)
    if isinstance(values, np.ma.MaskedArray):
        filled = values.data.astype(np.int64 if values.dtype.kind in "iu" else values.dtype)
        missing: Any = _MISSING if filled.dtype.kind == "i" else None
        filled[np.ma.getmaskarray(values)] = missing
        return filled
    return values


def _from_objects(items: list[Any]) -> NDArray[Any]:
    known = [None if item is None or item != item else item for item in items]
    first = next((item for item in known if item is not None), 0.0)
    if isinstance(first, numbers.Number):
        if all(isinstance(item, numbers.Integral | None) for item in known):
            return np.array([_MISSING if item is None else item for item in known], np.int64)
        return np.array(known, np.float64)
    if hasattr(first, "calendar"):  # cftime, whose dates only its own calendar can subtract.
        known = [item if item is None else item - first for item in known]
    return np.array(
        [_stamp(item) for item in known],
        dtype="m8"
        if hasattr(first, "calendar") or isinstance(first, datetime.timedelta | np.timedelta64)
        else "M8",
    )


def _stamp(item: Any) -> Any:
    if hasattr(item, "asm8"):
        return item.asm8
    if isinstance(item, datetime.datetime) and item.tzinfo is not None:
        return item.astimezone(datetime.UTC).replace(tzinfo=None)
    if not isinstance(
        item, datetime.date | datetime.timedelta | np.datetime64 | np.timedelta64 | None
    ):
        raise TypeError(
            f"times must hold dates, durations or numbers, not {item!r}: parse them first"
        )
    return item


def as_times(values: Any, origin: Origin = Origin.NAMED) -> Times:
    """Convert dates, durations or numbers of any library."""
    array = np.atleast_1d(np.asarray(_to_numpy(values)))
    if array.ndim != 1:
        raise ValueError(f"times must have one dimension, not {array.ndim}")
    if array.dtype.kind == "O":
        array = _from_objects(array.tolist())
    kind = array.dtype.kind
    if kind in "mM":
        name, count = np.datetime_data(array.dtype)
        if name not in _NANOSECONDS:
            name, count = "D" if name in ("Y", "M") else "ns", 1
        array = np.ascontiguousarray(array, f"{kind}8[{count}{name}]")
        return Times(
            array.view(np.int64), count * _NANOSECONDS[name], origin, array.dtype, zone_of(values)
        )
    if kind == "u" and array.size and array.max() > np.iinfo(np.int64).max:
        array = array - array.min()
        if array.max() > np.iinfo(np.int64).max:
            raise ValueError("times must lie within 2**63 of each other")
    if kind == "f" and array.itemsize < 8:
        array = array.astype(str)  # So that a float32 of 0.1 is 0.1, and meets a span's bound.
    elif kind not in "iuf":
        raise TypeError(
            f"times must hold dates, durations or numbers, not {array.dtype}: parse them first"
        )
    return Times(np.ascontiguousarray(array, np.int64 if kind in "iu" else np.float64), 0, origin)


def spell_duration(value: Any) -> Any:
    """Write a duration of any library as the core reads it. Other values stay as they are."""
    if hasattr(value, "asm8"):
        value = value.asm8
    if isinstance(value, np.timedelta64):
        name, count = np.datetime_data(value.dtype)
        if np.isnat(value) or name == "generic":
            raise ValueError(f"a duration needs a size and a unit, unlike {value!r}")
        return f"{int(value.astype(np.int64)) * count}{name}"
    if isinstance(value, datetime.timedelta):
        return f"{value // datetime.timedelta(microseconds=1)}us"
    # A pandas offset leaves out a count of 1.
    spelt = getattr(value, "freqstr", None)
    return value if spelt is None else f"1{spelt}" if spelt[0].isalpha() else spelt


def duration_of(nanoseconds: int) -> datetime.timedelta | np.timedelta64:
    """Return a timedelta, if that can hold it."""
    whole, rest = divmod(nanoseconds, 1000)
    return np.timedelta64(nanoseconds, "ns") if rest else datetime.timedelta(microseconds=whole)


def describe_span(span: Any) -> str:
    """Write a span as people read it."""
    if isinstance(span, float | str):
        return span if isinstance(span, str) else f"{span:g}"
    return _core.describe_span(int(np.timedelta64(span).astype("m8[ns]").astype(np.int64)))
