"""Dask graphs in which each chunk meets the samples that it needs from its neighbours."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from dask.highlevelgraph import HighLevelGraph

from boxwin import _arrays, _core
from boxwin._types import Doubles, Floats, Options


@dataclass(frozen=True)
class Piece:
    """One chunk along the last axis, with a margin on both sides."""

    first: int
    last: int
    before: int
    after: int
    size: int
    options: Options
    # That of the client's boxwin. It is a factory, so that each piece carries its own.
    stamp: str = field(default_factory=lambda: _core.stamp)

    def alone(self) -> "Piece":
        """Return it as a piece of a series that is no more than the chunk with its margins."""
        last = self.before + self.last - self.first
        return replace(self, first=self.before, last=last, size=last + self.after)

    def margins(self) -> list[Any]:
        """Return the samples of each margin.

        Inside the series they are a range. Past an end they are an array of indices under the edge
        rule, with -1 for none.
        """
        return [
            range(first, last)
            if first >= 0 and last <= self.size
            else _core.samples_at(first, last, self.size, self.options)
            for first, last in [
                (self.first - self.before, self.first),
                (self.last, self.last + self.after),
            ]
        ]

    def assemble(self, starts: list[int], chunk: Any, parts: tuple[Floats, ...]) -> Doubles:
        """Join the chunk and its margins, given the borrowed parts and where each starts."""
        values = _arrays.as_floats(chunk)
        if self.before == self.after == 0:
            return np.ascontiguousarray(values, np.float64)
        before, after = (
            np.full((*values.shape[:-1], n), np.nan) for n in (self.before, self.after)
        )
        for side, margin in zip((before, after), self.margins(), strict=True):
            for start, part in zip(starts, parts, strict=True):
                _fill(side, margin, start, part)
        joined = np.concatenate([before, values, after], axis=-1, dtype=np.float64)
        return np.ascontiguousarray(joined)


def _fill(side: Doubles, margin: Any, start: int, part: Floats) -> None:
    """Copy what a borrowed part holds of a margin."""
    stop = start + part.shape[-1]
    if not isinstance(margin, range):
        held = (start <= margin) & (margin < stop)
        side[..., held] = part[..., margin[held] - start]
    elif margin.start <= start and stop <= margin.stop:
        side[..., start - margin.start : stop - margin.start] = part


def _loans(margin: Any, bounds: list[int]) -> Iterator[tuple[int, int, int]]:
    """Yield each chunk that holds some of a margin, and from where to where in that chunk."""
    if isinstance(margin, range):
        stretches = [(margin.start, margin.stop)]
    else:
        indices = np.unique(margin[margin >= 0])
        runs = np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1)
        stretches = [(int(run[0]), int(run[-1]) + 1) for run in runs if len(run)]
    for first, last in stretches:
        for lender in range(bisect_right(bounds, first) - 1, bisect_left(bounds, last)):
            start, stop = max(first, bounds[lender]), min(last, bounds[lender + 1])
            if start < stop:
                yield lender, start - bounds[lender], stop - bounds[lender]


Work = Callable[[Piece, Doubles, Any], Any]


def _lend(first: int, last: int, chunk: Any) -> Floats:
    # A copy, since a view would keep the whole chunk alive.
    return _arrays.as_floats(chunk[..., first:last]).copy()


def _run(work: Work, piece: Piece, starts: list[int], chunk: Any, *parts: Floats) -> Any:
    return work(piece, piece.assemble(starts, chunk, parts), chunk)


def cuts_of(y: Any) -> list[int]:
    """Return where each chunk starts along the last axis, and where the last one ends."""
    return [0, *np.cumsum(y.chunks[-1]).tolist()]


def with_margins(y: Any, reach: tuple[int, int], options: Options) -> list[Piece]:
    """Return a piece for each chunk, all with the same margins."""
    return [Piece(*own, *reach, y.shape[-1], options) for own in pairwise(cuts_of(y))]


def within(y: Any, stretches: Sequence[Sequence[int]], options: Options) -> list[Piece]:
    """Return a piece for each chunk, whose margins and times are those of its stretch."""
    pieces = []
    for (first, last), (start, stop) in zip(pairwise(cuts_of(y)), stretches, strict=True):
        own = options | ({"times": options["times"][start:stop]} if "times" in options else {})
        pieces.append(Piece(first, last, first - start, stop - last, y.shape[-1], own))
    return pieces


def graph_of(y: Any, name: str, pieces: Sequence[Piece], works: Iterable[Work]) -> HighLevelGraph:
    """Return tasks `(name, *block)` that give `work(piece, samples with margins, chunk)`."""
    bounds = cuts_of(y)
    tasks: dict[Any, Any] = {}
    for number, (piece, work) in enumerate(zip(pieces, works, strict=False)):
        loans = [loan for margin in piece.margins() for loan in _loans(margin, bounds)]
        starts = [bounds[lender] + first for lender, first, _ in loans]
        for block in np.ndindex(y.numblocks[:-1]):
            keys = [(f"margin-{name}", *block, *loan) for loan in loans]
            for key, (lender, first, last) in zip(keys, loans, strict=True):
                tasks[key] = (partial(_lend, first, last), (y.name, *block, lender))
            chunk = (y.name, *block, number)
            tasks[(name, *block, number)] = (partial(_run, work, piece, starts), chunk, *keys)
    return HighLevelGraph.from_collections(name, tasks, dependencies=[y])
