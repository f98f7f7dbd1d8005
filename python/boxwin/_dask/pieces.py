"""Graphs in which each block of an array meets the samples that it needs from the others."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate, product
from typing import Any

import numpy as np
from dask.highlevelgraph import HighLevelGraph

from boxwin import _core
from boxwin._adapters.base import BESIDE
from boxwin._running.call import needs_times
from boxwin._types import Options

# As in the core: first, last, origin, end, size and start.
Stretch = tuple[int, int, int, int, int, int]
# A chunk along one axis, and from where to where in it.
Part = tuple[int, int, int]


@dataclass(frozen=True)
class Piece:
    """Where a block lies in the whole, and what it holds."""

    stretches: Sequence[Stretch]
    basis: bytes = b""
    # That of the client's boxwin. It is a factory, so that each piece carries its own.
    stamp: str = field(default_factory=lambda: _core.stamp)

    def shape(self) -> tuple[int, ...]:
        """Return that of its results."""
        return tuple(last - first for first, last, *_ in self.stretches)


Work = Callable[[Any, Options, Piece], Any]


def cuts_of(y: Any) -> list[list[int]]:
    """Return, for each axis, where each chunk starts and where the last one ends."""
    return [list(accumulate(sizes, initial=0)) for sizes in y.chunks]


def _parts(stretch: Stretch, cuts: list[int]) -> Iterator[Part]:
    _, _, origin, end, size, _ = stretch
    for turn in (-size, 0, size):
        first, last = max(0, origin - turn), min(size, end - turn)
        for chunk in range(bisect_right(cuts, first) - 1, bisect_left(cuts, last)):
            if first < last:
                start = cuts[chunk]
                yield chunk, max(first, start) - start, min(last, cuts[chunk + 1]) - start


def _lend(parts: tuple[Part, ...], chunk: Any) -> Any:
    # A copy, since a view would keep the whole chunk alive.
    return chunk[tuple(slice(first, last) for _, first, last in parts)].copy()


def _join(counts: list[int], blocks: Sequence[Any]) -> Any:
    """Put blocks together that come in C order, so many along each axis."""
    for axis, count in reversed(list(enumerate(counts))):
        join = np.ma.concatenate if any(map(np.ma.isMaskedArray, blocks)) else np.concatenate
        rows = [blocks[i : i + count] for i in range(0, len(blocks), count)]
        blocks = [join(row, axis) if count > 1 else row[0] for row in rows]
    return blocks[0]


def _work(work: Work, options: Options, piece: Piece, counts: list[int], *blocks: Any) -> Any:
    return work(_join(counts, blocks), options, piece)


def _within(options: Options, stretch: Stretch) -> Options:
    """Cut what comes with each sample to a piece."""
    own = {name: value for name, value in options.items() if name != "times"}
    for name in options.keys() & set(BESIDE):
        own[name] = options[name].take(np.arange(stretch[2], stretch[3]), mode="wrap")
    if "times" in options and needs_times(options):
        own["times"] = options["times"][stretch[2] : stretch[3]]
    return own


def graph_of(
    y: Any,
    key: tuple[Any, ...],
    stretches: list[list[Stretch]],
    work: Work,
    options: Options,
    basis: bytes = b"",
) -> HighLevelGraph:
    """Return tasks `(*key, *block)` that give `work(what the piece holds, its options, piece)`."""
    parts = [
        [list(_parts(stretch, cuts)) for stretch in along]
        for along, cuts in zip(stretches, cuts_of(y), strict=True)
    ]
    tasks: dict[Any, Any] = {}
    for block in np.ndindex(y.numblocks):
        piece = Piece([stretches[axis][i] for axis, i in enumerate(block)], basis)
        needed, keys = [parts[axis][i] for axis, i in enumerate(block)], []
        for loan in product(*needed):
            keys.append((y.name, *(chunk for chunk, _, _ in loan)))
            if any(b - a < y.chunks[axis][chunk] for axis, (chunk, a, b) in enumerate(loan)):
                lender, keys[-1] = (
                    keys[-1],
                    (f"margin-{key[0]}", *(n for part in loan for n in part)),
                )
                tasks[keys[-1]] = (partial(_lend, loan), lender)
        own = _within(options, piece.stretches[-1])
        tasks[(*key, *block)] = (partial(_work, work, own, piece, [*map(len, needed)]), *keys)
    return HighLevelGraph.from_collections(key[0], tasks, dependencies=[y])
