"""Selections as keywords, and the shapes in which `select` returns several."""

import math
from collections.abc import Hashable, Iterator
from functools import cache
from typing import Any

import numpy as np

from boxwin import _core
from boxwin._adapters.base import Unpacked
from boxwin._convert.times import spell_duration
from boxwin._results.selection import Selection
from boxwin._types import Options

STATISTICS = _core.statistics()
CHOOSING = ("span", "weights", "criterion", "min_window", "max_window", "adaptive", "pooled")
_is_lent = cache(_core.is_lent)


def selections_in(window: Any) -> Iterator[Selection]:
    """Yield all of a window that is one, or a dict or list of them."""
    if isinstance(window, Selection):
        yield window
    elif isinstance(window, dict | list):
        for item in window.values() if isinstance(window, dict) else window:
            yield from selections_in(item)


def refuse_second_choice(options: Options) -> None:
    """Refuse the keywords that would give or choose another window."""
    for name in CHOOSING:
        if options.get(name) is not None and options[name] is not False:
            raise ValueError(f"a Selection has its window already: leave out {name}")


def under(selection: Selection, options: Options) -> Options:
    """Return the options with what a selection lends, in place of those that choose."""
    given = {name: value for name, value in options.items() if name not in ("window", *CHOOSING)}
    kept = selection.options
    if kept is None:  # The first release stored only the window and its weights.
        is_weighed = STATISTICS.get(str(given.get("stat")), (True,))[0]
        is_weighed &= given["function"] != "despike"
        kept = {"weights": selection.weights} if is_weighed else {"window": selection.window}
    for name, value in kept.items():
        is_lent = _is_lent(name, given["function"], selection._are_edges_given)
        if is_lent and given.get(name) is None:
            given[name] = spell_duration(value) if name == "span" else value
    return given


def _shapes(series: Unpacked, options: Options) -> list[tuple[int, ...]]:
    """Return how each array's selections are laid out. The images of one share a box."""
    return [() if "axes" in options else array.shape[:-1] for array in series.arrays]


def arrange(
    selections: list[Selection], series: Unpacked, labels: list[Hashable] | None, options: Options
) -> Any:
    """Give the selections the shape of y: by label, then by name, then along the other axes."""
    if options.get("pooled") and selections and "axes" not in options:
        return selections[0]
    if series.names is not None and len(set(series.names)) < len(series.names):
        raise ValueError("y must not repeat a column name: the selections are returned by name")

    def of_group(own: list[Selection]) -> Any:
        rest = iter(own)
        each = [
            np.fromiter(rest, object, math.prod(shape)).reshape(shape).tolist()
            for shape in _shapes(series, options)
        ]
        return each[0] if series.names is None else dict(zip(series.names, each, strict=True))

    if labels is None:
        return of_group(selections)
    return {label: of_group(selections[i :: len(labels)]) for i, label in enumerate(labels)}


def _entry(chosen: Any, key: Hashable, kind: str) -> Any:
    if not isinstance(chosen, dict):
        return chosen
    if key not in chosen:
        raise ValueError(
            f"the selections have no {kind} {key!r}, only {list(chosen)[:10]}: choose on data "
            "that has it, or add a Selection for it"
        )
    return chosen[key]


def flatten(
    chosen: Any, series: Unpacked, labels: list[Hashable] | None, options: Options
) -> list[Selection]:
    """Undo `arrange`. One selection may stand for all columns of a group, or all groups."""
    names = series.names or [None]
    is_by_name = isinstance(chosen, dict) and all(name in chosen for name in names)
    is_by_label = labels is not None and not (is_by_name and not chosen.keys() & set(labels))
    groups = [_entry(chosen, label, "label") if is_by_label else chosen for label in labels or [0]]
    flat = []
    for name, shape in zip(names, _shapes(series, options), strict=True):
        own = [_entry(g, series.label if name is None else name, "column") for g in groups]
        tables = [np.array(one, object) for one in own]
        if any(table.shape not in ((), shape) for table in tables):
            raise ValueError(f"the selections are not laid out as y's series, in {shape}")
        flat += np.stack([np.broadcast_to(table, shape) for table in tables], -1).ravel().tolist()
    if not all(isinstance(one, Selection) for one in flat):
        raise TypeError("a dict or list given as window must hold Selections, as select returns it")
    return flat
