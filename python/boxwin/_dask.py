"""Runs the core on Dask arrays. The search runs here; workers reduce chunks to sums."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import dask.array as da
import numpy as np
from dask.base import compute, tokenize
from dask.delayed import Delayed, delayed
from dask.highlevelgraph import HighLevelGraph

from boxwin import _arrays, _core, _memory
from boxwin._pieces import Piece, piece_tasks
from boxwin._selection import Selection, from_core
from boxwin._types import Doubles, Floats, Options

_SUMMED_AT_ONCE = 8
_MOST_SEARCHES = 100


def _prepare(lines: Any, options: Options) -> Options:
    """Refuse now what a task would refuse later."""
    _core.check(lines.shape[-1], options)
    # Dask keeps the cores busy already.
    options = {**options, "threads": options.get("threads") or 1}
    if lines.numblocks[-1] == 1:
        return options
    if "by" in options:
        raise ValueError("by needs each series in one chunk: rechunk y")
    times = options.get("times")
    if times is None or options.get("span") is not None or isinstance(options.get("window"), str):
        return options
    if times.is_named:
        raise ValueError(
            "with times, a series in several chunks needs a given span: give one, or rechunk y"
        )
    # The core's warnings depend on the times alone.
    _memory.smooth(
        [np.zeros(len(times.array), np.float32)],
        {"window": 1, "times": times, "align": options.get("align", "center")},
    )
    return {name: value for name, value in options.items() if name != "times"}


def _answer(query: bytes, piece: Piece, samples: Doubles, _chunk: Any) -> bytes:
    return _core.answer_piece(samples, piece, query)


def _add(*answers: bytes) -> bytes:
    return _core.add_answers(answers)


def _ask(series: Any, options: Options, query: Any, reach: int) -> Any:
    """Sum the chunks' answers to a query, in a tree."""
    name = f"boxwin-sums-{tokenize(series, options, query)}"
    tasks = piece_tasks(series, name, (reach, reach), options, partial(_answer, query))
    keys: list[tuple[Any, ...]] = [(name, number) for number in range(series.numblocks[0])]
    while len(keys) > 1:
        groups = [keys[i : i + _SUMMED_AT_ONCE] for i in range(0, len(keys), _SUMMED_AT_ONCE)]
        keys = [(f"add-{name}", len(keys), i) for i in range(len(groups))]
        tasks.update({key: (_add, *group) for key, group in zip(keys, groups, strict=True)})
    graph = HighLevelGraph.from_collections(name, tasks, dependencies=[series])
    return Delayed(keys[0], graph, layer=name).compute()


def _each_series(lines: Any) -> list[Any]:
    count = int(np.prod(lines.shape[:-1]))
    if count > _MOST_SEARCHES:
        raise ValueError(
            f"y has {count} series that are cut into chunks, and each needs a search of its own: "
            "rechunk y to hold whole series, or give window (and delta for 'huber')"
        )
    return [lines[index] for index in np.ndindex(lines.shape[:-1])]


def _search(series: Any, options: Options) -> dict[str, Any]:
    return _core.select_in_pieces(len(series), options, partial(_ask, series, options))


def _choose(series: Any, options: Options) -> Selection:
    if options.get("align") == "leading":  # That is trailing, on the reversed series.
        return from_core(_search(series[::-1], {**options, "align": "trailing"}), options)
    return from_core(_search(series, options), options)


def _smooth_piece(piece: Piece, samples: Doubles, chunk: Any) -> Floats:
    out = np.empty(chunk.shape)
    for index in np.ndindex(chunk.shape[:-1]):
        _core.smooth_piece(samples[index], piece, out[index])
    return _arrays.masked_like(chunk, out.astype(_arrays.result_dtype(chunk.dtype), copy=False))


def _meta(lines: Any) -> Floats:
    return _arrays.masked_like(
        lines._meta, np.empty((0,) * lines.ndim, _arrays.result_dtype(lines.dtype))
    )


def _smooth_part(piece: Piece, wanted: int, block: Any) -> Floats:
    samples = np.ascontiguousarray(_arrays.as_floats(block), np.float64)
    return _smooth_piece(piece, samples, block[..., piece.first : piece.last])[..., -wanted:]


def _smooth_spans(lines: Any, options: Options) -> Any:
    """Smooth each chunk within the stretch of samples that it needs, as if those were all."""
    sizes = [size for size in lines.chunks[-1] if size > 0]
    cuts = np.cumsum([0, *sizes]).tolist()
    parts = []
    for size, stop, (start, first, last) in zip(
        sizes, cuts[1:], _core.needs_of_span(cuts, options), strict=True
    ):
        own = {**options, "times": options["times"][first:last]}
        piece = Piece(start - first, stop - first, start - first, last - stop, last - first, own)
        stretch = lines[..., first:last].rechunk({-1: -1})
        parts.append(
            stretch.map_blocks(
                partial(_smooth_part, piece, size),
                chunks=(*lines.chunks[:-1], (size,)),
                meta=_meta(lines),
            )
        )
    return da.concatenate(parts, axis=-1)


def _smooth_in_pieces(lines: Any, options: Options) -> Any:
    needs_window = all(options.get(name) is None for name in ("window", "weights", "span"))
    needs_delta = options.get("stat") == "huber" and options.get("delta") is None
    if options.get("adaptive"):
        raise ValueError("adaptive needs each series in one chunk")
    if needs_window and options["function"] == "despike":
        raise ValueError("despike needs each series in one chunk, or a window: rechunk y")
    if (needs_window or needs_delta) and lines.ndim > 1:
        smoothed = [_smooth_in_pieces(series, options) for series in _each_series(lines)]
        return da.stack(smoothed).reshape(lines.shape).rechunk(lines.chunks)

    size = lines.shape[-1]
    if needs_delta:
        plain = {name: options[name] for name in ("stat", "threads")}
        delta = _core.delta_in_pieces(size, plain, partial(_ask, lines, plain))
        options = {**options, "delta": delta}
    if needs_window:
        chosen = _choose(lines, options).options or {}
        is_smooth = options["function"] == "smooth"
        options = {**options, **(chosen if is_smooth else {"window": chosen["window"]})}
    if "times" in options:
        return _smooth_spans(lines, options)
    name = f"boxwin-smooth-{tokenize(lines, options)}"
    tasks = piece_tasks(lines, name, _core.reach_of_window(size, options), options, _smooth_piece)
    graph = HighLevelGraph.from_collections(name, tasks, dependencies=[lines])
    return da.Array(graph, name, lines.chunks, meta=_meta(lines))


def _smooth_block(options: Options, block: Any) -> Floats:
    return _arrays.masked_like(block, _memory.smooth([_arrays.as_floats(block)], options)[0])


def _select_block(options: Options, block: Any) -> list[Selection]:
    return _memory.select([_arrays.as_floats(block)], options)


def smooth(arrays: Sequence[Any], options: Options) -> list[Any]:
    """Return a lazy array for the one given. What must be learnt across chunks is computed now."""
    (lines,) = arrays
    if lines.shape[-1] == 0:
        return [lines.astype(_arrays.result_dtype(lines.dtype))]
    options = _prepare(lines, options)
    if lines.numblocks[-1] == 1:
        return [lines.map_blocks(partial(_smooth_block, options), meta=_meta(lines))]
    return [_smooth_in_pieces(lines, options)]


def select(arrays: Sequence[Any], options: Options) -> list[Selection]:
    """Choose a window for each series of the one array given."""
    (lines,) = arrays
    options = _prepare(lines, options)
    if lines.numblocks[-1] > 1:
        return [_choose(series, options) for series in _each_series(lines)]
    rows = lines.reshape(-1, lines.shape[-1]).rechunk({1: -1})
    blocks = compute(*map(delayed(partial(_select_block, options)), rows.to_delayed().flat))
    return [one for block in blocks for one in block]
