"""The paper's results, as functions of one series."""

from collections.abc import Iterable

from numpy.typing import ArrayLike

from boxwin import _core
from boxwin._convert.arrays import as_series, as_weights
from boxwin._types import Doubles, Edges, Stat


def objective(
    y: ArrayLike,
    weights: ArrayLike,
    *,
    stat: Stat = "mean",
    q: float | None = None,
    delta: float | None = None,
    edges: Edges = "wrap",
) -> float:
    """Return G(w): the sum, over all positions, of the least weighted loss in the window there.

    The weights are normalised over the samples present. Infinite samples count as missing.

    Examples:
        >>> import boxwin
        >>> boxwin.objective([0, 0, 3], [1, 1, 1])
        6.0
    """
    options = {"stat": stat, "q": q, "delta": delta, "edges": edges}
    return _core.objective(as_series(y), as_weights(weights), options)


def best_vertex(
    y: ArrayLike,
    vertices: Iterable[ArrayLike],
    *,
    stat: Stat = "mean",
    q: float | None = None,
    delta: float | None = None,
    edges: Edges = "wrap",
) -> int:
    """Return the index of the row of weights with the least G. No mixture of the rows does better.

    Examples:
        >>> import boxwin
        >>> boxwin.best_vertex([1, 4, 2, 8, 5, 7], [[1, 1, 1], [1, 4, 1], [1, 2, 1]])
        1
    """
    if not isinstance(vertices, Iterable):
        raise TypeError(f"vertices must be rows of weights, not {type(vertices).__name__}")
    table = vertices.__array__() if hasattr(vertices, "__array__") else vertices
    rows = [as_weights(row, "each row of vertices").tolist() for row in table]
    options = {"stat": stat, "q": q, "delta": delta, "edges": edges}
    return _core.best_vertex(as_series(y), rows, options)


def decompose(weights: ArrayLike) -> tuple[float, Doubles]:
    """Return (epsilon, p): a symmetric, tapered window as a mixture of the paper's vertices.

    `p[i]` is the share of the rectangle of 2i + 3 samples whose centre weighs 1 + epsilon.

    Examples:
        >>> import boxwin
        >>> boxwin.decompose([1, 2, 2, 2, 1])
        (0.0, array([0.375, 0.625]))
    """
    return _core.decompose(as_weights(weights))


def autocorrelation(y: ArrayLike) -> Doubles:
    """Return the paper's cyclic r[0], ..., r[N-1]. The mean is not removed.

    Examples:
        >>> import boxwin
        >>> boxwin.autocorrelation([1, 2, 3]).round(9)
        array([14., 11., 11.])
    """
    return _core.autocorrelation(as_series(y))
