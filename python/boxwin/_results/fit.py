"""The result of `fit`."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from boxwin._adapters.base import Unpacked
from boxwin._convert.arrays import as_floats
from boxwin._convert.times import as_times
from boxwin._pictures import Curve
from boxwin._results import pictures
from boxwin._results.selection import Selection
from boxwin._types import Options

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A line, and a band that holds the noise-free signal.

    Attributes:
        values: What `smooth` returns.
        lower: The band's lower edge, of the same kind.
        upper: Its upper edge.
        selection: What `select` returns; for a given window, that window.
    """

    values: Any
    lower: Any
    upper: Any
    selection: Any
    _curves: Sequence[Curve] | None = field(default=(), repr=False)

    __module__ = "boxwin"

    def __iter__(self) -> Iterator[Any]:
        """Unpack as `values, lower, upper, selection`."""
        return iter((self.values, self.lower, self.upper, self.selection))

    def __repr__(self) -> str:
        """Show what the line is like, and its choice, but not its values."""
        shape = getattr(self.values, "shape", None)
        kind = type(self.values).__name__ + ("" if shape is None else f" of shape {shape}")
        chosen = self.selection
        if isinstance(chosen, list | dict):
            chosen = f"selection: a {type(chosen).__name__} of {len(chosen)}"
        return f"Fit(values, lower, upper: {kind})\n  {chosen}"

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the data, the line and the band of up to 12 series. Needs matplotlib.

        Args:
            ax: Where to draw. By default, on a new figure.
        """
        if self._curves is None:
            raise ValueError("a fit of Dask arrays is not drawn: compute a part, and fit that")
        return pictures.draw_fit(self._curves, ax)

    def _repr_png_(self) -> bytes | None:
        """Show the picture in a notebook, if matplotlib is there."""
        notes = self.selection.notes if isinstance(self.selection, Selection) else []
        return None if self._curves is None else pictures.png(self.plot, (9, 4), notes)


def _places(series: Unpacked, options: Options) -> Any:
    times = options.get("times")
    if times is None and series.own_times is not None:
        times = as_times(series.own_times)
    if times is None:
        return np.arange(series.arrays[0].shape[-1])
    if times.dtype is None:
        return np.where(times.array == np.iinfo(np.int64).min, np.nan, times.array)
    places = times.array.view(times.dtype)
    return places / np.timedelta64(1, "s") if times.dtype.kind == "m" else places


def curves_of(
    series: Unpacked,
    labels: list[Hashable] | None,
    options: Options,
    results: Sequence[Any],
    selections: Sequence[Selection],
) -> list[Curve] | None:
    """Return the first series of a fit, for its picture, if they are in memory."""
    if any(not isinstance(array, np.ndarray) for array in series.arrays):
        return None
    places, names = _places(series, options), series.names
    codes = options.get("by")
    firsts: Any = [] if codes is None else np.sort(np.unique(codes, return_index=True)[1])

    def every() -> Iterator[tuple[str, Any, list[Any]]]:
        for number, (data, result) in enumerate(zip(series.arrays, results, strict=True)):
            for index in np.ndindex(data.shape[:-1]):
                for group, label in enumerate(labels or [None]):
                    parts = [
                        *(names or [])[number : number + 1],
                        *index,
                        *([label] if labels else []),
                    ]
                    rows = slice(None) if codes is None else codes == codes[firsts[group]]
                    name = ", ".join(map(str, parts)) + ": " if parts else ""
                    yield (
                        name,
                        places[rows],
                        [as_floats(array[index][rows]) for array in (data, *result)],
                    )

    curves = []
    for number, (name, x, arrays) in enumerate(islice(every(), min(12, 12 * len(selections)))):
        order = slice(None) if (x[1:] >= x[:-1]).all() else np.argsort(x, kind="stable")
        data, values, lower, upper = (array[order] for array in arrays)
        curves.append(
            Curve(name, x[order], data, values, lower, upper, selections[number % len(selections)])
        )
    return curves
