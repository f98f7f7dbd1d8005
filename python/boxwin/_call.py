"""Turns a call's arguments into series and options for the core."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from boxwin import _core
from boxwin._adapters import adapter_for, holds_images, is_from
from boxwin._adapters.base import Request, Unpacked, names_in, require_known
from boxwin._arrays import as_weights
from boxwin._labels import codes_of, labels_of
from boxwin._selection import Selection
from boxwin._times import as_times, spell_duration
from boxwin._types import Options

_NOTHING_SAID = Request()
_STATS = _core.statistic_table()
_ABOUT_CONTAINERS = {"axis", "dim", "columns", "times", "by", "dtype"}
_CHOSEN = ("span", "weights", "criterion", "min_window", "max_window", "adaptive", "pooled")


def _refuse_reduction(stat: Any) -> None:
    """Refuse a function such as np.median, which takes a window and is no loss."""
    name = str(getattr(stat, "__name__", "")).removeprefix("nan")
    library = str(getattr(stat, "__module__", None)).partition(".")[0]
    if name in _STATS and library in ("numpy", "scipy", "pandas", "statistics", "builtins"):
        raise TypeError(
            f"stat must be a word or a loss f(y, x), not {library}'s {name}: write stat={name!r}"
        )


def _keywords_of(selection: Selection, options: Options) -> Options:
    """Return the keywords that apply a selection. To other functions it lends less."""
    kept = dict(selection.options or {"weights": selection.weights})
    function = options.get("function", "smooth")
    if function == "despike":
        return {name: kept[name] for name in ("window", "span", "align", "closed") if name in kept}
    if function == "moving":
        kept.pop("edges", None)
    return kept


def _pair(keyword: str, given: Any) -> tuple[Any, ...]:
    if len(given) != 2:
        advice = "give weights as weights=" if keyword == "window" else "filter them in turn"
        raise ValueError(f"a box has two axes, but {keyword} has {len(given)} entries: {advice}")
    return tuple(given)


def is_given(options: Options) -> bool:
    """Tell whether there is no window to choose."""
    return any(options.get(name) is not None for name in ("window", "span", "weights"))


def under_selection(selection: Selection, options: Options) -> Options:
    """Return the options that a selection was chosen under, with its window given."""
    rest = {name: value for name, value in options.items() if name not in _CHOSEN}
    return _keywords_of(selection, rest) | rest


def settle_window(window: Any, options: Options) -> None:
    """Put the window into the options: samples, a duration, or what a Selection holds."""
    if isinstance(window, Selection):
        if clashes := [
            name for name in _CHOSEN if options.get(name) is not None and options[name] is not False
        ]:
            raise ValueError(f"a Selection has its window already: leave out {clashes[0]}")
        options.update(_keywords_of(window, options) | options)
    elif isinstance(window, tuple | list):
        options["window"] = _pair("window", window)
    elif window is not None:
        options["window"] = window if type(window) is int else spell_duration(window)
    if callable(options.get("stat")):
        _refuse_reduction(options["stat"])
    if options.get("span") is not None:
        options["span"] = spell_duration(options["span"])
    if options.get("weights") is not None:
        options["weights"] = as_weights(options["weights"])


def _dimensions(y: Any) -> list[Hashable]:
    return list(y.dims) if is_from("xarray", ("DataArray", "Dataset"), y) else []


def _request(options: Options, y: Any) -> Request:
    """Take the keywords about containers out of the options."""
    axis, dim = options.pop("axis", None), options.pop("dim", None)
    if dim is not None and axis not in (None, -1):
        raise ValueError("give axis or dim, not both")
    axis = axis if dim is None else dim
    columns, times, by = (options.pop(name, None) for name in ("columns", "times", "by"))
    # To xarray, a tuple may also be the name of one dimension.
    if isinstance(axis, tuple | list) and axis not in _dimensions(y):
        axis = _pair("axis" if dim is None else "dim", axis)
    elif not isinstance(options.get("window"), tuple):
        if options.pop("dtype", None) is not None:
            raise ValueError("dtype goes with a box: convert the result of a series with astype")
        return Request(axis, columns, times, by)
    elif axis in (None, -1):
        axis = None
    else:
        raise ValueError(f"a box needs a pair of axes, not {axis!r}")
    if by is not None or not (times is None or times is False):
        raise ValueError("a box takes no times and no by: leave them out, or work along one axis")
    return Request(axis, columns, is_box=True)


def _aligned(given: Any, index: Any) -> Any:
    """Put a labelled array into the order of y's rows, if it has their labels in another."""
    if index is None:
        return given
    if is_from("xarray", ("DataArray",), given) and given.ndim == 1:
        labels = given.indexes.get(given.dims[0])
    else:
        labels = given.index if is_from("pandas", ("Series",), given) else None
    if labels is None or len(labels) != len(index) or labels.equals(index):
        return given
    if not (labels.is_unique and index.is_unique):
        if labels.isin(index).all() and index.isin(labels).all():
            raise ValueError(
                "times or by has the labels of y in another order, but they repeat and cannot be "
                "aligned: give a NumPy array in the order of y"
            )
        return given
    rows = labels.get_indexer(index)
    if (rows < 0).any():
        return given
    return given.iloc[rows] if hasattr(given, "iloc") else given[rows]


def _look_up(keyword: str, given: Any, series: Unpacked) -> list[Any]:
    """Return the arrays that `times` or `by` gives or names."""
    known = series.named or {}
    names = names_in(given, known)
    if names is None:
        are_arrays = (
            isinstance(given, list)
            and given
            and all(getattr(x, "shape", ()) or isinstance(x, list) for x in given[:9])
        )
        return [_aligned(array, series.index) for array in (given if are_arrays else [given])]
    if not known:
        raise ValueError(f"{keyword} is the name {given!r}, but y has no columns: give an array")
    for name in names:
        require_known(keyword, name, known)
    return [known[name]() for name in names]


class Call:
    """The series of y, with the options for the core."""

    __slots__ = ("is_box", "keys", "options", "series")

    def __init__(self, y: Any, window: Any, options: Options) -> None:
        """Take over `options`."""
        settle_window(window, options)
        says_more = options.keys() & _ABOUT_CONTAINERS or type(options.get("window")) is tuple
        request = _request(options, y) if says_more else _NOTHING_SAID
        adapter, self.is_box = adapter_for(y), request.is_box
        if self.is_box and not holds_images(adapter):
            raise TypeError("a box needs an array, not a table: pass y.to_numpy()")
        if options.get("function") == "moving" and isinstance(options.get("stat"), str):
            row = _STATS.get(options["stat"], {})
            request = replace(request, **row)
        self.options = options
        self.keys: Sequence[Any] = ()
        self.series = series = adapter.unpack(y, request)
        if request is not _NOTHING_SAID or series.own_times is not None:
            self._add_times_and_labels(request)

    def _add_times_and_labels(self, request: Request) -> None:
        series, options = self.series, self.options
        if request.columns is not None and series.names is None:
            raise ValueError("columns goes with a frame or a Dataset, which y is not")
        if request.times is not None and request.times is not False:
            first, *more = _look_up("times", request.times, series)
            if more:
                raise ValueError("times must be one array or one name")
            options["times"] = as_times(first)
        elif request.times is None and series.own_times is not None:
            has_span = options.get("span") is not None or isinstance(options.get("window"), str)
            needs_step = options.get("criterion") == "cycle"
            if has_span or needs_step or not series.only_for_spans:
                is_vouched_for = series.only_for_spans and not has_span
                times = as_times(series.own_times, is_named=False)
                options["times"] = replace(times, warns=not is_vouched_for)
        if request.by is not None:
            self.keys = _look_up("by", request.by, series)
            options["by"] = codes_of(self.keys)
        size = series.arrays[0].shape[-1]
        for name, given in (
            ("times", getattr(options.get("times"), "array", None)),
            ("by", options.get("by")),
        ):
            if given is not None and len(given) == 0 < size:  # To the core, none are none given.
                raise ValueError(f"{name} is empty, but y has {size} samples: give one for each")

    def labels(self) -> list[Hashable] | None:
        """Return the groups' labels, in the order of the core's selections."""
        return labels_of(self.keys, self.options["by"]) if "by" in self.options else None
