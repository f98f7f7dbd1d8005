"""Runs the core on Dask arrays. The search runs here; workers reduce chunks to sums."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import repeat
from typing import Any

import dask.array as da
import numpy as np
from dask.base import compute, tokenize
from dask.delayed import Delayed, delayed

from boxwin import _arrays, _core, _memory
from boxwin._call import is_given
from boxwin._pieces import Piece, Work, cuts_of, graph_of, with_margins, within
from boxwin._selection import Selection, from_core
from boxwin._types import Doubles, Floats, Options

_SUMMED_AT_ONCE = 8
_MOST_SEARCHES = 100
# A pooled window rests on so many samples, but on this many series at least.
_MOST_POOLED = 1 << 24
_FEWEST_POOLED = 16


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
    return _without(options, "times")


def _reduce(series: Any, pieces: list[Piece], work: Work, join: Callable[..., Any]) -> Any:
    """Compute what `work` makes of each piece, joined in a tree."""
    name = f"boxwin-sums-{tokenize(series, pieces, work)}"
    graph = graph_of(series, name, pieces, repeat(work))
    parts = [Delayed((name, number), graph, layer=name) for number in range(len(pieces))]
    while len(parts) > 1:
        starts = range(0, len(parts), _SUMMED_AT_ONCE)
        parts = [delayed(join, pure=True)(parts[i : i + _SUMMED_AT_ONCE]) for i in starts]
    return parts[0].compute()


def _answer(queries: list[bytes], piece: Piece, samples: Doubles, _chunk: Any) -> list[bytes]:
    return [_core.answer_piece(samples, piece, query) for query in queries]


def _add(parts: list[list[bytes]]) -> list[bytes]:
    return [_core.add_answers(answers) for answers in zip(*parts, strict=True)]


def _ask(series: Any, options: Options, queries: list[bytes], reach: int) -> Any:
    """Sum the chunks' answers to some queries, in one pass."""
    pieces = with_margins(series, (reach, reach), _without(options, "times", "span", "closed"))
    return _reduce(series, pieces, partial(_answer, queries), _add)


def _without(options: Options, *names: str) -> Options:
    return {name: value for name, value in options.items() if name not in names}


def _each_series(lines: Any) -> list[Any]:
    count = int(np.prod(lines.shape[:-1]))
    if count > _MOST_SEARCHES:
        raise ValueError(
            f"y has {count} series that are cut into chunks, and each needs a search of its own: "
            "rechunk y to hold whole series, or give window (and delta for 'huber')"
        )
    return [lines[index] for index in np.ndindex(lines.shape[:-1])]


def _choose(all_series: Sequence[Any], options: Options) -> Selection:
    """Choose one window for these series, which are of one length."""
    own = options
    if options.get("align") == "leading":  # That is trailing, on the reversed series.
        all_series, own = [y[::-1] for y in all_series], {**options, "align": "trailing"}
    asks = [partial(_ask, series, own) for series in all_series]
    return from_core(_core.select_in_pieces(len(all_series[0]), own, asks), options)


def _like(chunk: Any, out: Doubles) -> Floats:
    return _arrays.masked_like(chunk, out.astype(_arrays.result_dtype(chunk.dtype), copy=False))


def _results(piece: Piece, samples: Doubles) -> Doubles:
    out = np.empty((*samples.shape[:-1], piece.last - piece.first))
    for index in np.ndindex(samples.shape[:-1]):
        _core.smooth_piece(samples[index], piece, out[index])
    return out


def _smooth_piece(piece: Piece, samples: Doubles, chunk: Any) -> Floats:
    return _like(chunk, _results(piece, samples))


def _meta(lines: Any) -> Floats:
    return _arrays.masked_like(
        lines._meta, np.empty((0,) * lines.ndim, _arrays.result_dtype(lines.dtype))
    )


def _smooth_span(early: int, piece: Piece, samples: Doubles, chunk: Any) -> Floats:
    """Smooth a chunk within its stretch, from so many samples before it on."""
    own = piece.alone()
    own = replace(own, first=own.first - early, before=own.before - early)
    return _like(chunk, _results(own, samples)[..., early:])


def _smooth_in_pieces(lines: Any, options: Options) -> Any:
    needs_window = not is_given(options)
    needs_delta = options.get("stat") == "huber" and options.get("delta") is None
    if options.get("adaptive"):
        raise ValueError("adaptive needs each series in one chunk")
    if needs_window and options["function"] == "despike":
        raise ValueError("despike needs each series in one chunk, or a window: rechunk y")
    if (needs_window or needs_delta) and lines.ndim > 1:
        smoothed = [_smooth_in_pieces(series, options) for series in _each_series(lines)]
        return da.stack(smoothed).reshape(lines.shape).rechunk(lines.chunks)

    if needs_delta:
        plain = {name: options[name] for name in ("stat", "threads")}
        delta = _core.delta_in_pieces(len(lines), plain, partial(_ask, lines, plain))
        options = {**options, "delta": delta}
    if needs_window:
        chosen = _choose([lines], options).options or {}
        is_smooth = options["function"] == "smooth"
        options = {**options, **(chosen if is_smooth else {"window": chosen["window"]})}
    works: list[Work] = [_smooth_piece] * lines.numblocks[-1]
    if "times" in options:
        cuts = cuts_of(lines)
        needs = _core.needs_of_span(cuts, options)
        pieces = within(lines, [need[1:] for need in needs], options)
        works = [partial(_smooth_span, cut - n[0]) for cut, n in zip(cuts, needs, strict=False)]
    else:
        pieces = with_margins(lines, _core.reach_of_window(lines.shape[-1], options), options)
    name = f"boxwin-smooth-{tokenize(lines, options)}"
    return da.Array(graph_of(lines, name, pieces, works), name, lines.chunks, meta=_meta(lines))


def _total_band(basis: bytes, piece: Piece, samples: Doubles, _chunk: Any) -> bytes:
    return _core.total_band(samples, piece.alone(), basis)


def _join_bands(parts: list[bytes]) -> bytes:
    return _core.join_bands(parts)


def _band_of(basis: bytes, piece: Piece, both: Doubles, chunk: Any) -> Floats:
    band = _core.band_of(both[0], both[1], piece.options, basis)
    return _like(chunk, band[:, piece.before : band.shape[1] - piece.after])


def _fit_in_pieces(series: Any, options: Options) -> tuple[Any, Selection]:
    """Return the line and the two edges of its band as the rows of one array, and the choice."""
    if options.get("adaptive"):
        raise ValueError("adaptive needs each series in one chunk")
    if options.get("align") == "leading" and not is_given(options):
        chosen = _choose([series], options)
        return _fit_in_pieces(series, options | (chosen.options or {}))[0], chosen
    fields, basis = _core.start_band(len(series), options, partial(_ask, series, options))
    selection = from_core(fields, options)
    own = options if is_given(options) else options | (selection.options or {})
    line = _smooth_in_pieces(series, own)
    pieces = within(series, _core.needs_of_band(cuts_of(series), own, basis), own)
    basis = _reduce(series, pieces, partial(_total_band, basis), _join_bands)
    both = da.stack([series.astype(line.dtype), line]).rechunk({0: 2})
    name = f"boxwin-band-{tokenize(both, own, basis)}"
    graph = graph_of(both, name, pieces, repeat(partial(_band_of, basis)))
    band = da.Array(graph, name, both.chunks, meta=_meta(both))
    return da.stack([line, band[0], band[1]]), selection


def _fit_block(options: Options, block: Any) -> Floats:
    (results,), _ = _memory.fit([_arrays.as_floats(block)], options)
    stack = np.ma.stack if np.ma.isMaskedArray(block) else np.stack
    return stack([_arrays.masked_like(block, result) for result in results])


def _choices_of_fit(options: Options, block: Any) -> list[Selection]:
    return _memory.fit([_arrays.as_floats(block)], options)[1]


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
        return [_choose([series], options) for series in _each_series(lines)]
    return _from_whole_series(lines, partial(_select_block, options))


def _from_whole_series(lines: Any, choose: Callable[[Any], list[Selection]]) -> list[Selection]:
    rows = lines.reshape(-1, lines.shape[-1]).rechunk({1: -1})
    blocks = compute(*map(delayed(choose), rows.to_delayed().flat))
    return [one for block in blocks for one in block]


def fit(arrays: Sequence[Any], options: Options) -> tuple[list[Any], list[Selection]]:
    """Return the lazy values and bounds of the one array given, and the selections."""
    (lines,) = arrays
    options = _prepare(lines, options)
    if lines.numblocks[-1] > 1:
        fits = [_fit_in_pieces(series, options) for series in _each_series(lines)]
        rows = da.stack([three for three, _ in fits], axis=1).reshape(3, *lines.shape)
        return [[row.rechunk(lines.chunks) for row in rows]], [chosen for _, chosen in fits]
    rows = lines.map_blocks(
        partial(_fit_block, options), new_axis=0, chunks=(3, *lines.chunks), meta=_meta(lines)[None]
    )
    return [list(rows)], _from_whole_series(lines, partial(_choices_of_fit, options))


def _select_pooled(options: Options, arrays: list[Any]) -> Selection:
    return _memory.select([*map(_arrays.as_floats, arrays)], options)[0]


def pool(arrays: Sequence[Any], options: Options) -> Selection:
    """Choose one window for all series, from evenly spread ones if they are too many."""
    size = max(array.shape[-1] for array in arrays)
    most = max(1, max(_FEWEST_POOLED, _MOST_POOLED // max(1, size)) // len(arrays))
    tables = [da.asarray(array).reshape(-1, array.shape[-1]) for array in arrays]
    kept = [table[:: max(1, -(-len(table) // most))] for table in tables]
    own = {**options, "threads": options.get("threads") or 1}
    is_cut = all(table.numblocks[1] > 1 and table.shape[1] == size for table in kept)
    if is_cut and size * _FEWEST_POOLED > _MOST_POOLED:
        chosen = _choose([row for table in kept for row in table], _prepare(kept[0], own))
    else:
        chosen = delayed(partial(_select_pooled, own))(kept).compute()
    if (used := sum(map(len, kept))) < (count := sum(map(len, tables))):
        chosen.notes.append(f"It rests on {used} series, spread evenly among all {count}.")
    return chosen
