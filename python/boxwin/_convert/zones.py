"""A time zone as the core takes it: the seconds at which its clock changes, with each offset."""

import datetime
import zoneinfo
from bisect import bisect_left
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
# From 1900 to 2200, in steps of less than any clock has kept one offset.
_SECONDS = range(-2_208_988_800, 7_258_118_400, 6 * 86400)


def zone_of(values: Any) -> datetime.tzinfo | str | None:
    """Return the zone of some times of pandas, polars, Arrow or Python."""
    kind = getattr(values, "dtype", getattr(values, "type", None))
    kind = getattr(kind, "pyarrow_dtype", kind)
    first = values[0] if isinstance(values, list) and values else values
    found = getattr(kind, "tz", None) or getattr(kind, "time_zone", None)
    return found or (first.tzinfo if isinstance(first, datetime.datetime) else None)


def shifts_of(zone: datetime.tzinfo | str | None) -> NDArray[np.int64]:
    """Return a second and an offset for each change, one after the other."""
    if isinstance(zone, str):
        is_offset = zone[0] in "+-"
        zone = (
            datetime.datetime.strptime(zone, "%z").tzinfo if is_offset else zoneinfo.ZoneInfo(zone)
        )
    # dateutil's zones cannot be hashed.
    return _shifts(_ByName(zone or datetime.UTC))


class _ByName:
    def __init__(self, zone: datetime.tzinfo) -> None:
        self.zone = zone

    def __hash__(self) -> int:
        return hash(repr(self.zone))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByName) and repr(other.zone) == repr(self.zone)


@cache
def _shifts(key: _ByName) -> NDArray[np.int64]:
    def offset_at(second: int) -> int:
        offset = (_EPOCH + datetime.timedelta(seconds=second)).astimezone(key.zone).utcoffset()
        return int((offset or datetime.timedelta()).total_seconds())

    pairs = [_SECONDS[0], offset_at(_SECONDS[0])]
    for second in () if isinstance(key.zone, datetime.timezone) else _SECONDS:
        if (offset := offset_at(second)) != pairs[-1]:
            step = range(second - _SECONDS.step, second + 1)
            pairs += [
                step[bisect_left(step, True, key=lambda at: offset_at(at) != pairs[-1])],
                offset,
            ]
    return np.array(pairs, np.int64)
