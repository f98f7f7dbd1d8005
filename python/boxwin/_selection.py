"""The result of `select`."""

from __future__ import annotations

import pickle
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from boxwin._types import Doubles

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FORMAT = 2


@dataclass(frozen=True, eq=False, repr=False)
class Selection:
    """A window, and how it came to be chosen.

    Attributes:
        window: The chosen length, in samples.
        weights: The window as it is applied: oldest first, summing to 1.
        score: The criterion's value there; NaN if nothing could be scored.
        windows: The windows that were scored, ascending.
        scores: The score of each. Lower is better.
        exhaustive: Whether every candidate was scored.
        notes: The reasons for the choice, and any warnings.
    """

    window: int
    weights: Doubles
    score: float
    windows: NDArray[np.int64]
    scores: Doubles
    exhaustive: bool
    notes: list[str]

    __module__ = "boxwin"  # Pickles then name the public path, which outlives the private one.

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the fields by name, under the number of their format."""
        return {"format": _FORMAT, **vars(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle. Format 1 has no number, and a field that is newer keeps its default."""
        if state.get("format", 1) > _FORMAT:
            raise pickle.UnpicklingError("this Selection was stored by a newer boxwin: upgrade")
        vars(self).update({name: value for name, value in state.items() if name != "format"})

    def __repr__(self) -> str:
        """Show the choice in one line, and each note in another."""
        head = (
            f"Selection(window={self.window}, score={self.score:.6g}, "
            f"scored={len(self.windows)}, exhaustive={self.exhaustive})"
        )
        return "\n  ".join([head, *self.notes])

    def __eq__(self, other: object) -> bool:
        """Compare all fields; NaN equals NaN."""
        if not isinstance(other, Selection):
            return NotImplemented
        return self.notes == other.notes and all(
            np.array_equal(getattr(self, field.name), getattr(other, field.name), equal_nan=True)
            for field in fields(self)
            if field.name != "notes"
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the score against the window, with the choice marked. Needs matplotlib.

        Args:
            ax: Where to draw. By default, on a new figure.
        """
        if ax is None:
            import matplotlib.pyplot as plt

            _, ax = plt.subplots(layout="constrained")
        ax.plot(self.windows, self.scores, marker="." if len(self.windows) < 100 else None)
        ax.plot(self.window, self.score, "o", color="C3", label=f"window {self.window}")
        if len(self.windows) > 0:
            ax.set_xscale("log")
            if 0 < 20 * self.scores.min() < self.scores.max():
                ax.set_yscale("log")
        ax.set_xlabel("window (samples)")
        ax.set_ylabel("score")
        ax.legend()
        return ax
