"""Series and images in Dask arrays. A search runs here; workers reduce their pieces to sums."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import dask.array as da
import numpy as np
from dask.base import compute, tokenize
from dask.delayed import Delayed, delayed

from boxwin import _core
from boxwin._convert.arrays import masked_like
from boxwin._convert.warn import tell
from boxwin._dask.pieces import Piece, Stretch, cuts_of, graph_of
from boxwin._results.selection import Selection, from_core
from boxwin._running import memory
from boxwin._running.choices import under
from boxwin._types import Options

_SUMMED_AT_ONCE = 8
_MOST_SEARCHES = 100
# A pooled window rests on so many samples, but on this many series at least.
_MOST_POOLED = 1 << 24
_FEWEST_POOLED = 16

# An array's lazy results, and its selections.
Outcome = tuple[list[Any], list[Selection]]


class Reach(NamedTuple):
    """As in the core."""

    needs_whole: str
    needs_survey: bool
    before: int
    after: int
    width: float | None
    wraps: bool
    warnings: list[tuple[str, str, str]]
    is_worth_joining: bool = False


def _answer(question: bytes, held: Any, options: Options, piece: Piece) -> bytes:
    return _core.answer(options, [memory.described(held)], piece, question)


def _add(answers: list[bytes]) -> bytes:
    return _core.add_answers(answers)


def _ask(y: Any, options: Options, question: bytes, stretches: list[list[Stretch]]) -> Any:
    """Add up the answers of all pieces in a tree."""
    name = f"boxwin-sums-{tokenize(y, options, question)}"
    graph = graph_of(y, (name,), stretches, partial(_answer, question), options)
    parts = [Delayed((name, *block), graph, layer=name) for block in np.ndindex(y.numblocks)]
    while len(parts) > 1:
        starts = range(0, len(parts), _SUMMED_AT_ONCE)
        parts = [delayed(_add, pure=True)(parts[i : i + _SUMMED_AT_ONCE]) for i in starts]
    return parts[0].compute()


def survey(arrays: Sequence[Any], options: Options) -> tuple[Selection, Selection, bytes]:
    """Return one choice for all, the same with all else that was measured, and a band's basis."""
    asks = [partial(_ask, y, options) for y in arrays]
    shape = [memory.stand_in(arrays[0])]
    fields, delta, basis, warnings = _core.survey(options, shape, cuts_of(arrays[0]), asks)
    tell(warnings)
    chosen = from_core(fields, options)
    measured = (chosen.options or {}) | ({} if delta is None else {"delta": delta})
    return chosen, replace(chosen, options=measured), basis


def _results(held: Any, options: Options, piece: Piece | None = None) -> Any:
    """Return a block's result, or the three of a fit on a new first axis."""
    own = [masked_like(held, out) for out in memory.run([held], options, piece=piece)[0][0]]
    return own[0] if len(own) == 1 else (np.ma if np.ma.isMaskedArray(held) else np).stack(own)


def _selections(options: Options, *arrays: Any) -> list[Selection]:
    return memory.run(arrays, options)[1]


def _meta(y: Any, options: Options) -> Any:
    return masked_like(y._meta, np.empty((0,) * y.ndim, memory.result_dtype(y, options)))


def _on_whole_series(y: Any, options: Options) -> Outcome:
    work, meta = partial(_results, options=options), _meta(y, options)
    if options["function"] not in ("select", "fit"):
        return [y.map_blocks(work, meta=meta)], []
    rows = y.reshape(-1, y.shape[-1]).rechunk({1: -1}).to_delayed().flat
    chosen = compute(*map(delayed(partial(_selections, options)), rows))
    three = y.map_blocks(work, new_axis=0, chunks=(3, *y.chunks), meta=meta[None])
    return list(three) * (options["function"] == "fit"), [one for block in chosen for one in block]


def _in_pieces(y: Any, options: Options, needs_survey: bool) -> Outcome:
    chosen, basis = [], b""
    if needs_survey:
        selection, measured, basis = survey([y], options)
        chosen, options = [selection], under(measured, options)
    if options["function"] == "select":
        return [], chosen
    stretches = _core.stretches_for(options, [memory.stand_in(y)], cuts_of(y), basis)
    name, meta = f"boxwin-{options['function']}-{tokenize(y, options, basis)}", _meta(y, options)
    if options["function"] != "fit":
        graph = graph_of(y, (name,), stretches, _results, options, basis)
        return [da.Array(graph, name, y.chunks, meta=meta)], chosen
    graph = graph_of(y, (name, 0), stretches, _results, options, basis)
    return list(da.Array(graph, name, ((3,), *y.chunks), meta=meta[None])), chosen


def _series_by_series(y: Any, options: Options) -> Outcome:
    count = math.prod(y.shape[:-1])
    if count > _MOST_SEARCHES:
        raise ValueError(
            f"y has {count} series, and each needs a window of its own: rechunk y to hold whole "
            "series, or give one window (and delta for 'huber')"
        )
    outcomes = run([y[index] for index in np.ndindex(y.shape[:-1])], options)
    stacks = [da.stack(own).reshape(y.shape) for own in zip(*outcomes[0], strict=True)]
    return [stack.rechunk(y.chunks) for stack in stacks], outcomes[1]


def _run_one(y: Any, options: Options) -> Outcome:
    is_series, each = "axes" not in options, options.get("each")
    if each and is_series and y.ndim > 1:
        return _series_by_series(y, options)
    if each and len(each) == 1:
        options = {name: value for name, value in options.items() if name != "each"} | each[0]
    reach = Reach(*_core.reach_of(options, [memory.stand_in(y)]))
    if reach.is_worth_joining and y.numblocks[-1] > 1:
        results, chosen = _run_one(y.rechunk({y.ndim - 1: -1}), options)
        return [one.rechunk(y.chunks) for one in results], chosen
    is_whole = is_series and y.numblocks[-1] == 1
    # Whole series are told of their times by the tasks, which know whether a span was chosen.
    tell([note for note in reach.warnings if not is_whole or note[2] == "axis"])
    options = options | {"are_axes_assumed": False}
    if is_whole or y.size == 0:
        return _on_whole_series(y, options)
    if reach.needs_survey and is_series and y.ndim > 1:
        return _series_by_series(y, options)
    return _in_pieces(y, options, reach.needs_survey)


def _pool(arrays: Sequence[Any], options: Options) -> Selection:
    """Choose one window for all series, from evenly spread ones if they are too many."""
    size, options = arrays[0].shape[-1], options | {"function": "select"}
    most = max(1, max(_FEWEST_POOLED, _MOST_POOLED // max(1, size)) // len(arrays))
    tables = [da.asarray(array).reshape(-1, size) for array in arrays]
    kept = [table[:: max(1, -(-len(table) // most))] for table in tables]
    if size * _FEWEST_POOLED > _MOST_POOLED and all(table.numblocks[1] > 1 for table in kept):
        rows = [row.rechunk(kept[0].chunks[1:]) for table in kept for row in table]
        chosen = survey(rows, options)[0]
    else:
        chosen = delayed(partial(_selections, options))(*kept).compute()[0]
    if (used := sum(map(len, kept))) < (count := sum(map(len, tables))):
        chosen.notes.append(f"It rests on {used} series, spread evenly among all {count}.")
    return chosen


def run(arrays: Sequence[Any], options: Options) -> tuple[list[list[Any]], list[Selection]]:
    """As `memory.run`, but lazily. What must be learnt across chunks is computed now."""
    # Dask keeps the cores busy already.
    options, pooled = options | {"threads": options.get("threads") or 1}, []
    is_given = any(options.get(name) is not None for name in ("window", "span", "weights"))
    if options.get("pooled") and not is_given and "axes" not in options:
        pooled = [_pool(arrays, options)]
        if options["function"] == "select":
            return [], pooled
        options = under(pooled[0], options)
    counts = [1 if "axes" in options else math.prod(y.shape[:-1]) for y in arrays]
    rest = options.get("each", [])
    groups, results, selections = len(rest) // max(1, sum(counts)), [], []
    for y, count in zip(arrays, counts, strict=True):
        own = options | ({"each": rest[: count * groups]} if rest else {})
        rest = rest[count * groups :]
        if isinstance(y, np.ndarray):
            (out,), chosen = memory.run([y], own)
        else:
            out, chosen = _run_one(y, own)
        results.append(out)
        selections += chosen
    return results, pooled or selections
