"""What every adapter takes and gives."""

import difflib
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from boxwin._convert.arrays import axis_number

# The keywords that give a number for each sample.
BESIDE = ("other", "sample_weights")


@dataclass(frozen=True, slots=True)
class Request:
    """What the caller said about the container. None is what was left out."""

    axis: Any = None
    columns: Any = None
    times: Any = None
    by: Any = None
    # The power of the samples' unit in a result, and whether that is a distance between them.
    unit_power: int = 1
    is_distance: bool = False
    # How many axes a window spans. For more than one, `axis` names them all.
    axes: int = 1
    beside: Mapping[str, Any] = field(default_factory=dict)

    def roles(self, known: Sequence[Hashable]) -> list[Hashable]:
        """Return the columns that are named for something else than a series."""
        every = (self.times, self.by, *self.beside.values())
        return [name for given in every for name in names_in(given, known) or []]


@dataclass(slots=True)
class Unpacked:
    """The series of a container, and the way back into one of its kind."""

    # NumPy or Dask arrays, which may be masked. A window spans their last axes.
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
    # The name of a single series.
    label: Hashable = None
    # For each array, its name if it is a column of whole numbers that nobody chose.
    keys: Sequence[str | None] = (None,)
    are_axes_assumed: bool = False


def is_from(library: str, classes: tuple[str, ...], y: Any) -> bool:
    """Tell whether y is of one of a library's classes."""
    module = sys.modules.get(library)
    return module is not None and isinstance(y, tuple(getattr(module, name) for name in classes))


class Adapter(Protocol):
    """A module that knows one library's containers."""

    __name__: str

    def unpack(self, y: Any, request: Request) -> Unpacked:
        """Take out the series that run along the axis."""


def box_axes(request: Request, ndim: int) -> tuple[int, ...]:
    """Check the axes of a box, and count them from 0."""
    if ndim < request.axes:
        has, remedy = ("one axis", "one number") if ndim == 1 else ("two axes", "a pair")
        raise ValueError(
            f"the box has {request.axes} sides, but y has {has}: give {remedy} as window"
        )
    axes = tuple(axis_number(axis, ndim) for axis in request.axis or range(-request.axes, 0))
    if len(set(axes)) < len(axes):
        raise ValueError(f"a box needs different axes, not {request.axis!r}")
    return axes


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
    roles = request.roles(names)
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


def table(
    names: Sequence[Hashable], arrays: Sequence[Any], rebuild: Any, request: Request, **more: Any
) -> Unpacked:
    """Return the chosen columns of a frame."""
    keys = [
        str(name) if request.columns is None and array.dtype.kind in "iu" else None
        for name, array in zip(names, arrays, strict=True)
    ]
    return Unpacked(arrays, rebuild, names, keys=keys, **more)
