"""Names for the types of the arguments."""

from collections.abc import Callable, Hashable
from datetime import timedelta
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Stat = Literal["mean", "median", "quantile", "huber"] | Callable[[float, float], float]
Pair = Literal["cov", "corr", "slope", "intercept"]
Description = Literal[
    "sum",
    "count",
    "min",
    "max",
    "var",
    "std",
    "mad",
    "opening",
    "closing",
    "mode",
    Pair,
    "rank",
    "argmin",
    "argmax",
    "skew",
    "kurt",
]
Method = Literal["averaged_inverted_cdf", "linear", "lower", "higher", "nearest", "midpoint"]
Edges = Literal["reflect", "mirror", "nearest", "wrap", "shrink", "trend", "season", "inward"]
Align = Literal["center", "trailing", "leading"]
Closed = Literal["left", "right", "both", "neither"]
Duration = str | timedelta | np.timedelta64
Criterion = Literal["auto", "paper", "cv", "cycle", "asap"]

Doubles = NDArray[np.float64]
Floats = NDArray[np.floating[Any]]

# Keywords on their way to the core, which checks them.
Options = dict[str, Any]


class _WindowOptions(TypedDict, total=False):
    """The keywords that place a window. All defaults and help are in the core's table."""

    edges: Edges | None
    align: Align
    closed: Closed | None
    min_count: int


class _StatisticOptions(_WindowOptions, total=False):
    q: float | None
    method: Method | None
    delta: float | None
    modulo: float | None
    epsilon: float
    degree: int | None
    derivative: int


class _GivenOptions(TypedDict, total=False):
    span: Duration | float | None
    weights: ArrayLike | None


class _FinishOptions(TypedDict, total=False):
    subtract: bool
    keep_gaps: bool


class _ContainerOptions(TypedDict, total=False):
    threads: int | None
    times: Any
    by: Any
    columns: Any
    axis: int | str | tuple[int, ...]
    dim: Hashable | None


class _ImageOptions(TypedDict, total=False):
    footprint: Literal["round"] | ArrayLike | None
    dtype: DTypeLike | None


class _ChoiceOptions(_StatisticOptions, _ContainerOptions, total=False):
    criterion: Criterion
    min_window: int | None
    max_window: int | None
    exhaustive: bool
    pooled: bool
    sample_weights: Any


class StreamOptions(_StatisticOptions, _GivenOptions, _FinishOptions, total=False):
    """The keywords of `Stream`."""

    stat: Stat | Description
    ddof: int
    adaptive: bool


class SelectOptions(_ChoiceOptions, total=False):
    """The keywords of `select`."""

    stat: Stat | Literal["var", "std", "mad"] | Pair
    other: Any
    ddof: int


class _LineOptions(_ChoiceOptions, _GivenOptions, total=False):
    stat: Stat
    adaptive: bool


class SmoothOptions(_LineOptions, _FinishOptions, _ImageOptions, total=False):
    """The keywords of `smooth`."""


class MovingOptions(_ChoiceOptions, _GivenOptions, _FinishOptions, _ImageOptions, total=False):
    """The keywords of `moving`."""

    other: Any
    ddof: int
    adaptive: bool


class DespikeOptions(_WindowOptions, _ContainerOptions, _ImageOptions, total=False):
    """The keywords of `despike`."""

    threshold: float | None
    width: int
    direction: Literal["both", "up", "down"]
    min_height: float
    replace: Literal["median", "nan"]
    span: Duration | float | None


class FitOptions(_LineOptions, total=False):
    """The keywords of `fit`."""

    level: float
