"""What every adapter takes and gives."""

import difflib
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from boxwin._arrays import axis_number
from boxwin._types import Floats
from boxwin._warn import warn


@dataclass(frozen=True, slots=True)
class Request:
    """What the caller said about the container. None is what was left out."""

    axis: Any = None
    columns: Any = None
    times: Any = None
    by: Any = None
    # The power of the samples' unit in a result, and whether that is a distance between them.
    unit_power: int = 1
    is_spread: bool = False
    # Whether `axis` names the two axes of an image. Then the arrays keep their type and mask.
    is_box: bool = False


@dataclass(slots=True)
class Unpacked:
    """The series of a container, and the way back into one of its kind."""

    # NumPy arrays of floats, or Dask arrays. In each, the series run along the last axis.
    arrays: Sequence[Any]
    # Takes a result for each array.
    rebuild: Callable[[Sequence[Any]], Any]
    # Of the arrays, if the container names them.
    names: Sequence[Hashable] | None = None
    # Its columns, index levels and coordinates, for `times` and `by` to name.
    named: Mapping[Hashable, Callable[[], Any]] | None = None
    # The times that come with it, and whether they are needed only for a given span.
    own_times: Any = None
    only_for_spans: bool = False
    # The pandas index of its rows, with which `times` and `by` are aligned.
    index: Any = None


class Adapter(Protocol):
    """A module that knows one library's containers."""

    __name__: str

    def unpack(self, y: Any, request: Request) -> Unpacked:
        """Take out the series that run along the axis."""


def image_axes(axes: Any, ndim: int) -> tuple[int, int]:
    """Check the pair of axes of a box, and count them from 0."""
    if ndim < 2:
        raise ValueError("a box needs an image, but y has one axis: give one number as the window")
    rows, columns = (axis_number(axis, ndim) for axis in axes or (-2, -1))
    if rows == columns:
        raise ValueError(f"a box needs two different axes, not {axes!r}")
    return rows, columns


def check_axis(axis: Any) -> None:
    """Refuse to go across a frame."""
    if axis not in (None, -1, 0, "index"):
        raise ValueError(f"axis must be 0: a frame is smoothed down its rows, not along {axis!r}")


def names_in(given: Any, known: Iterable[Hashable]) -> list[Hashable] | None:
    """Return the names that `times` or `by` gives, or None if it gives the values themselves."""
    if isinstance(given, str | int | np.integer) and not isinstance(given, bool):
        return [given]
    if not isinstance(given, list | tuple) or not 0 < len(given) <= len(known := list(known)):
        return None
    if isinstance(given, tuple) and given in known:
        return [given]
    are_words = all(isinstance(item, str | tuple) for item in given)
    return list(given) if are_words and any(item in known for item in given) else None


def require_known(keyword: str, name: Hashable, known: Iterable[Hashable]) -> None:
    """Refuse a name that the container does not have, and list those that it has."""
    if name in (names := list(known)):
        return
    near = difflib.get_close_matches(str(name), map(str, names), 1)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    raise ValueError(f"{keyword}: y has no column {name!r}; it has {names[:30]}.{hint}")


def choose_columns(
    names: Sequence[Hashable], is_numeric: Callable[[int], bool], request: Request
) -> list[int]:
    """Return the positions of a frame's series: those named, or else all numbers without a role."""
    if request.columns is not None:
        is_one = isinstance(request.columns, Hashable) and (
            request.columns in names or not isinstance(request.columns, tuple | range)
        )
        wanted = [request.columns] if is_one else list(request.columns)
        for name in wanted:
            require_known("columns", name, names)
        if not wanted:
            raise ValueError("columns must name at least one column")
        return [i for i, name in enumerate(names) if name in wanted]
    roles = [*(names_in(request.times, names) or []), *(names_in(request.by, names) or [])]
    positions = [i for i, name in enumerate(names) if name not in roles and is_numeric(i)]
    if not positions:
        raise TypeError(
            "y has no numeric column: convert to numbers, or name a column of booleans with "
            "columns to get the share that is true"
        )
    return positions


def only_times(columns: Sequence[Any]) -> Any:
    """Return a frame's only column of times, which plays the part of an index."""
    return columns[0] if len(columns) == 1 else None


_KEY_NAME = re.compile(
    r"(?i:(^|[ _.])(id|key|code)|^(year|month|weekday|index|group))$|[a-z]I[dD]$"
)


def _is_key(name: Hashable, values: Floats) -> bool:
    """Tell whether whole numbers label rows: by their name, or by a pattern that no count has."""
    if _KEY_NAME.search(str(name)):
        return True
    head = values[:2000]
    steps = np.diff(head)
    moves = np.flatnonzero(steps)
    if len(head) < 6 or len(moves) == 0 or (steps[moves] == 1).mean() < 0.45:
        return False
    if (steps == 1).all():
        return bool(1800 <= head[0] <= 2100 and values[-1] <= 2200)
    run = moves[0] + 1
    is_blocks = (
        run > 1 and (steps[moves] == 1).all() and (np.diff([*moves, len(head) - 1]) == run).all()
    )
    period = np.argmax(steps < 0) + 1
    return bool(
        is_blocks or (1 < period <= len(head) // 3 and (head[period:] == head[:-period]).all())
    )


def warn_of_keys(
    whole_columns: Iterable[tuple[Hashable, Floats]], count: int, request: Request
) -> None:
    """Warn if one of `count` columns that nobody chose looks like a year or a key."""
    if request.columns is not None or count < 2:
        return
    if keys := [name for name, values in whole_columns if _is_key(name, values)]:
        warn(
            f"the columns {keys} look like years or keys, but are smoothed too: name the series "
            "with columns, or the groups with by"
        )
