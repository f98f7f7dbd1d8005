"""Dask graphs in which each chunk meets the samples that it needs from its neighbours."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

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

    def margin(self) -> Any:
        """Return the index of each sample of the margins under the edge rule, or -1 for none."""
        sides = [(self.first - self.before, self.first), (self.last, self.last + self.after)]
        return [_core.samples_at(*side, self.size, self.options) for side in sides]

    def assemble(self, starts: list[int], chunk: Any, parts: tuple[Floats, ...]) -> Doubles:
        """Join the chunk and its margins, given the borrowed parts and where each starts."""
        values = _arrays.as_floats(chunk)
        sides = []
        for indices in self.margin():
            side = np.full((*values.shape[:-1], len(indices)), np.nan)
            for start, part in zip(starts, parts, strict=True):
                held = (start <= indices) & (indices < start + part.shape[-1])
                side[..., held] = part[..., indices[held] - start]
            sides.append(side)
        joined = np.concatenate([sides[0], values, sides[1]], axis=-1, dtype=np.float64)
        return np.ascontiguousarray(joined)


Work = Callable[[Piece, Doubles, Any], Any]


def _lend(first: int, last: int, chunk: Any) -> Floats:
    # A copy, since a view would keep the whole chunk alive.
    return _arrays.as_floats(chunk[..., first:last]).copy()


def _run(work: Work, piece: Piece, starts: list[int], chunk: Any, *parts: Floats) -> Any:
    return work(piece, piece.assemble(starts, chunk, parts), chunk)


def piece_tasks(
    y: Any, name: str, reach: tuple[int, int], options: Options, work: Work
) -> dict[Any, Any]:
    """Return tasks `(name, *block)` that give `work(piece, samples with margins, chunk)`."""
    bounds = np.cumsum([0, *y.chunks[-1]])
    tasks: dict[Any, Any] = {}
    for number in range(y.numblocks[-1]):
        piece = Piece(int(bounds[number]), int(bounds[number + 1]), *reach, y.shape[-1], options)
        loans = []
        for side in piece.margin():
            indices = side[side >= 0]
            lenders = np.searchsorted(bounds, indices, side="right") - 1
            for lender in np.unique(lenders).tolist():
                lent = indices[lenders == lender] - bounds[lender]
                loans.append((lender, int(lent.min()), int(lent.max()) + 1))
        starts = [int(bounds[lender]) + first for lender, first, _ in loans]
        for block in np.ndindex(y.numblocks[:-1]):
            keys = [(f"margin-{name}", *block, *loan) for loan in loans]
            for key, (lender, first, last) in zip(keys, loans, strict=True):
                tasks[key] = (partial(_lend, first, last), (y.name, *block, lender))
            chunk = (y.name, *block, number)
            tasks[(name, *block, number)] = (partial(_run, work, piece, starts), chunk, *keys)
    return tasks
