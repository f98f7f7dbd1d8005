"""Names for the types of the arguments."""

from collections.abc import Callable, Hashable
from datetime import timedelta
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

Stat = Literal["mean", "median", "quantile", "huber"] | Callable[[float, float], float]
Edges = Literal["reflect", "mirror", "nearest", "wrap", "shrink", "trend", "season"]
Align = Literal["center", "trailing", "leading"]
Closed = Literal["left", "right", "both", "neither"]
Duration = str | timedelta | np.timedelta64
Criterion = Literal["auto", "paper", "cv", "cycle", "asap"]

Doubles = NDArray[np.float64]
Floats = NDArray[np.floating[Any]]

# Keywords on their way to the core, which checks them.
Options = dict[str, Any]


class _FilterOptions(TypedDict, total=False):
    """The keywords of all that filter. Their defaults and help are in the core's table."""

    stat: Stat
    q: float | None
    delta: float | None
    modulo: float | None
    epsilon: float
    edges: Edges | None
    align: Align
    closed: Closed | None
    min_count: int


class StreamOptions(_FilterOptions, total=False):
    """The keywords of `Stream`."""

    span: Duration | float | None
    weights: ArrayLike | None


class SelectOptions(_FilterOptions, total=False):
    """The keywords of `select`."""

    criterion: Criterion
    min_window: int | None
    max_window: int | None
    exhaustive: bool
    pooled: bool
    threads: int | None
    times: Any
    by: Any
    columns: Any
    axis: int | str
    dim: Hashable | None


class SmoothOptions(SelectOptions, StreamOptions, total=False):
    """The keywords of `smooth`."""

    adaptive: bool


class FitOptions(SmoothOptions, total=False):
    """The keywords of `fit`."""

    level: float
