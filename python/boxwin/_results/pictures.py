"""Draws with matplotlib, which is imported only here and only when it is needed."""

from __future__ import annotations

import importlib.util
import io
import textwrap
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from boxwin._convert.times import describe_span
from boxwin._pictures import Curve

if TYPE_CHECKING:
    from matplotlib.axes import Axes
_MOST_LINES = 12


def _axes(ax: Axes | None, size: tuple[float, float] | None = None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=size, layout="constrained")[1]


def _choice(selection: Any) -> str:
    if selection.span is None:
        return f"window {selection.window}"
    return f"span {describe_span(selection.span)}"


def draw_scores(selection: Any, ax: Axes | None) -> Axes:
    """Draw the score against the window."""
    ax = _axes(ax)
    windows, scores = selection.windows, selection.scores
    ax.plot(windows, scores, marker="." if len(windows) < 100 else None)
    ax.plot(selection.window, selection.score, "o", color="C3", label=_choice(selection))
    if len(windows) > 0:
        ax.set_xscale("log")
        if 0 < 20 * scores.min() < scores.max():
            ax.set_yscale("log")
    ax.set_xlabel("window (samples)" if selection.span is None else "typical samples in the span")
    ax.set_ylabel("score")
    ax.legend()
    return ax


def draw_boxes(selection: Any, ax: Axes | None) -> Axes:
    """Draw the score of each box that was tried over its last two sides, at the chosen first."""
    ax = _axes(ax)
    box: Any = selection.window[-2:]
    are_shown = (selection.windows[:, :-2] == selection.window[:-2]).all(axis=1)
    tried = selection.windows[are_shown, -2:]
    sides = [np.union1d(tried[:, k], box[k]) for k in (0, 1)]
    rows, columns = (np.searchsorted(sides[k], tried[:, k]) for k in (0, 1))
    grid = np.full([len(own) for own in sides], np.nan)
    grid[rows, columns] = selection.scores[are_shown]
    # The worst boxes would leave one colour for all that are near the best.
    top = np.quantile(selection.scores, 0.8) if len(selection.scores) else None
    picture = ax.imshow(grid, origin="lower", aspect="auto", vmax=top)
    ax.figure.colorbar(picture, ax=ax, label="score", extend="max")
    row, column = (np.searchsorted(sides[k], box[k]) for k in (0, 1))
    ax.plot(column, row, "o", color="C3", label=f"box {' by '.join(map(str, selection.window))}")
    for axis, own, name in ((ax.yaxis, sides[0], "rows"), (ax.xaxis, sides[1], "columns")):
        step = 1 + len(own) // 16
        axis.set_ticks(range(0, len(own), step), [str(side) for side in own[::step]])
        axis.set_label_text(name)
    ax.legend()
    return ax


def _cut_at_wraps(curve: Curve) -> list[Any]:
    """Return the places, the line and the band, with a gap wherever an angle starts a new turn."""
    modulo = (curve.selection.options or {}).get("modulo") or np.inf
    wraps = np.flatnonzero(np.abs(np.diff(curve.values)) > modulo / 2) + 1
    lines = (np.insert(line, wraps, np.nan) for line in (curve.values, curve.lower, curve.upper))
    return [np.insert(curve.places, wraps, curve.places[wraps]), *lines]


def draw_fit(curves: Sequence[Curve], ax: Axes | None) -> Axes:
    """Draw the first few series, each with its line and its band."""
    ax = _axes(ax, (9, 4))
    for number, curve in enumerate(curves[:_MOST_LINES]):
        color = "C3" if len(curves) == 1 else f"C{number}"
        # A dollar sign in a name would start a formula.
        label = f"{curve.name}{_choice(curve.selection)}".replace("$", r"\$")
        # A derivative has another unit than the data.
        if not (curve.selection.options or {}).get("derivative"):
            dots = "0.5" if len(curves) == 1 else color
            ax.plot(curve.places, curve.data, ".", color=dots, markersize=3, alpha=0.5)
        places, values, lower, upper = _cut_at_wraps(curve)
        ax.fill_between(places, lower, upper, color=color, alpha=0.2, linewidth=0)
        ax.plot(places, values, color=color, label=label)
    if curves:
        ax.legend()
        if np.asarray(curves[0].places).dtype.kind == "M":
            from matplotlib.dates import ConciseDateFormatter

            ax.xaxis.set_major_formatter(ConciseDateFormatter(ax.xaxis.get_major_locator()))  # type: ignore[no-untyped-call]
    return ax


def png(
    draw: Callable[[Axes], Any], size: tuple[float, float], notes: Sequence[str]
) -> bytes | None:
    """Return a picture under its notes, made without pyplot so that a notebook shows it once."""
    if importlib.util.find_spec("matplotlib") is None:
        return None
    from matplotlib.figure import Figure

    lines = [line for note in notes for line in textwrap.wrap(note, int(15 * size[0]))]
    figure = Figure((size[0], size[1] + 0.15 * len(lines)), layout="constrained")
    ax = figure.subplots()
    draw(ax)
    ax.set_title("\n".join(lines), loc="left", fontsize=8)
    picture = io.BytesIO()
    figure.savefig(picture, format="png")
    return picture.getvalue()
