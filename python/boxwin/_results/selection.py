"""The result of `select`."""

from __future__ import annotations

import pickle
from dataclasses import dataclass
from datetime import timedelta
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from boxwin import _core
from boxwin._convert.times import describe_span, duration_of
from boxwin._results import pictures
from boxwin._types import Doubles, Options

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FORMAT = 2


@dataclass(frozen=True, eq=False, repr=False)
class Selection:
    """A window, and how it came to be chosen.

    Attributes:
        window: The chosen length, in samples; for an image, the box's rows and columns.
        weights: The window as it is applied: oldest first, summing to 1.
        score: The criterion's value there; NaN if nothing could be scored.
        windows: The windows that were scored, ascending; for an image, a pair in each row.
        scores: The score of each. Lower is better.
        exhaustive: Whether every candidate was scored.
        notes: The reasons for the choice, and any warnings.
        span: The window of time, or None; months are words. With one, `window`, `weights` and
            `windows` give the typical number of samples.
        spans: The spans that were scored, or None.
        options: The keywords with which `smooth(y, selection)` applies it.
    """

    window: Any  # Not a union, so that code for series need not rule out a pair.
    weights: Doubles
    score: float
    windows: NDArray[np.int64]
    scores: Doubles
    exhaustive: bool
    notes: list[str]
    span: timedelta | np.timedelta64 | float | str | None = None
    spans: NDArray[Any] | None = None
    options: dict[str, Any] | None = None
    # Whether the caller set `edges`. If not, `moving` applies the choice with its own.
    _are_edges_given: bool = False

    __module__ = "boxwin"  # Pickles then name the public path, which outlives the private one.

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the fields by name, under the number of their format."""
        state = {"format": _FORMAT, **vars(self)}
        if self.options and callable(self.options.get("stat")):
            try:
                pickle.dumps(self.options["stat"])
            except (pickle.PicklingError, AttributeError, TypeError):
                # A lambda cannot be stored. The core refuses this word, until stat is given again.
                state["options"] = {**self.options, "stat": "a function that was not stored"}
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle. Format 1 has no number, and a field that is newer keeps its default."""
        if state.get("format", 1) > _FORMAT:
            raise pickle.UnpicklingError("this Selection was stored by a newer boxwin: upgrade")
        vars(self).update({name: value for name, value in state.items() if name != "format"})

    def __repr__(self) -> str:
        """Show the choice in one line, and each note in another."""
        span = "" if self.span is None else f"span={describe_span(self.span)}, "
        head = (
            f"Selection(window={self.window}, {span}score={self.score:.6g}, "
            f"scored={len(self.windows)}, exhaustive={self.exhaustive})"
        )
        return "\n  ".join([head, *self.notes])

    def __eq__(self, other: object) -> bool:
        """Compare the choice, its scores and its notes; NaN equals NaN."""
        if not isinstance(other, Selection):
            return NotImplemented
        return (self.notes, self.span) == (other.notes, other.span) and all(
            np.array_equal(getattr(self, name), getattr(other, name), equal_nan=True)
            for name in ("window", "weights", "score", "windows", "scores", "exhaustive")
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the score against the window, with the choice marked. Needs matplotlib.

        Args:
            ax: Where to draw. By default, on a new figure.
        """
        draw = pictures.draw_boxes if isinstance(self.window, tuple) else pictures.draw_scores
        return draw(self, ax)

    def _repr_png_(self) -> bytes | None:
        """Show the picture in a notebook, if matplotlib is there."""
        return pictures.png(self.plot, (5, 3), self.notes)


# What a Selection keeps of the options that it was chosen under.
_KEPT = [
    name
    for name in _core.options_of("fit") | _core.options_of("moving")
    if _core.is_lent(name, "smooth", True) and name not in ("window", "span")
]


def from_core(fields: dict[str, Any], options: Options) -> Selection:
    """Make a Selection of the core's fields, in which a duration is whole nanoseconds."""
    kept = {name: options[name] for name in _KEPT if name in options}
    kept["edges"] = fields.pop("edges")
    if fields["span"] is None:
        fields["spans"] = None
        kept["window"] = fields["window"]
        if isinstance(fields["window"], tuple):
            fields["weights"] = np.full(fields["window"], 1 / np.prod(fields["window"]))
    else:
        if isinstance(fields["span"], int):
            fields["span"] = duration_of(fields["span"])
            fields["spans"] = np.round(fields["spans"] * 1e9).astype("m8[ns]")
        kept |= {"span": fields["span"], "closed": options.get("closed")}
    return Selection(**fields, options=kept)
