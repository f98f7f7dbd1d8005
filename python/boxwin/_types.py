"""Names for the types of the arguments."""

from collections.abc import Callable, Hashable
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

Stat = Literal["mean", "median", "quantile", "huber"] | Callable[[float, float], float]
Edges = Literal["reflect", "mirror", "nearest", "wrap", "shrink"]
Align = Literal["center", "trailing"]
Criterion = Literal["auto", "paper", "cv", "cycle", "asap"]

Doubles = NDArray[np.float64]
Floats = NDArray[np.floating[Any]]

# Keywords on their way to the core, which checks them.
Options = dict[str, Any]


class SelectOptions(TypedDict, total=False):
    """The keywords of `select`. Their defaults and help are in the core's table of options."""

    stat: Stat
    q: float | None
    delta: float | None
    epsilon: float
    edges: Edges | None
    align: Align
    criterion: Criterion
    min_window: int | None
    max_window: int | None
    exhaustive: bool
    threads: int | None
    axis: int | str
    dim: Hashable | None


class SmoothOptions(SelectOptions, total=False):
    """The keywords of `smooth`."""

    weights: ArrayLike | None
    min_count: int
    adaptive: bool
