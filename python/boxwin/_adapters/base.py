"""What every adapter takes and gives."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from boxwin._types import Options


@dataclass(slots=True)
class Unpacked:
    """The series of a container, and the way back into one of its kind."""

    # NumPy arrays of floats, or Dask arrays. In each, the series run along the last axis.
    arrays: Sequence[Any]
    # Takes a result for each array.
    rebuild: Callable[[Sequence[Any]], Any]
    # Of the arrays, if the container names them.
    names: Sequence[Hashable] | None = None


class Adapter(Protocol):
    """A module that knows one library's containers."""

    def unpack(self, y: Any, axis: Any, options: Options) -> Unpacked:
        """Take out the series that run along the axis."""


def check_axis(axis: Any) -> None:
    """Refuse to go across a frame."""
    if axis not in (-1, 0, "index"):
        raise ValueError(f"axis must be 0: a frame is smoothed down its rows, not along {axis!r}")


def require_numbers(columns: Sequence[Any]) -> None:
    """Refuse a frame in which there is nothing to smooth."""
    if not columns:
        raise TypeError("y has no numeric column")
