"""Turns a call's arguments into series and options for the core."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from boxwin._adapters import adapter_for, holds_images
from boxwin._adapters.base import BESIDE, Request, Unpacked, is_from, names_in, require_known
from boxwin._convert.arrays import as_footprint, as_weights
from boxwin._convert.labels import codes_of, labels_of
from boxwin._convert.times import Origin, as_times, spell_duration
from boxwin._results.selection import Selection
from boxwin._running import choices
from boxwin._running.choices import STATISTICS
from boxwin._types import Options

_NOTHING_SAID = Request()
_ABOUT_CONTAINERS = {"axis", "dim", "columns", "times", "by", "dtype", *BESIDE}


def _refuse_reduction(stat: Any) -> None:
    """Refuse a function such as np.median, which takes a window and is no loss."""
    name = str(getattr(stat, "__name__", "")).removeprefix("nan")
    library = str(getattr(stat, "__module__", None)).partition(".")[0]
    if name in STATISTICS and library in ("numpy", "scipy", "pandas", "statistics", "builtins"):
        raise TypeError(
            f"stat must be a word or a loss f(y, x), not {library}'s {name}: write stat={name!r}"
        )


def _sides(keyword: str, given: Any) -> tuple[Any, ...]:
    if len(given) not in (2, 3):
        advice = "give weights as weights=" if keyword == "window" else "filter them in turn"
        raise ValueError(
            f"a box has two axes or three, but {keyword} has {len(given)} entries: {advice}"
        )
    return tuple(given)


def settle_window(window: Any, options: Options) -> Options:
    """Return the options with the window: samples, a duration, a box, or what a Selection holds."""
    if isinstance(window, Selection):
        choices.refuse_second_choice(options)
        options = choices.under(window, options)
    elif isinstance(window, tuple | list):
        options["window"] = _sides("window", window)
    elif window is not None:
        options["window"] = window if type(window) is int else spell_duration(window)
    if callable(options.get("stat")):
        _refuse_reduction(options["stat"])
    if options.get("span") is not None:
        options["span"] = spell_duration(options["span"])
    if options.get("weights") is not None:
        options["weights"] = as_weights(options["weights"])
    if not isinstance(options.get("footprint"), str | None):
        options["footprint"] = as_footprint(options["footprint"])
        if not isinstance(options.setdefault("window", options["footprint"].shape), tuple):
            options["window"] = (options["window"],) * options["footprint"].ndim
    return options


def has_span(options: Options) -> bool:
    """Tell whether the window is one of time."""
    return options.get("span") is not None or isinstance(options.get("window"), str)


def needs_times(options: Options) -> bool:
    """Tell whether a given window goes by the times."""
    return has_span(options) or bool(options.get("degree") or options.get("derivative"))


def _dimensions(y: Any) -> list[Hashable]:
    return list(y.dims) if is_from("xarray", ("DataArray", "Dataset"), y) else []


def _request(options: Options, y: Any) -> Request:
    """Take the keywords about containers out of the options."""
    axis, dim = options.pop("axis", None), options.pop("dim", None)
    if dim is not None and axis not in (None, -1):
        raise ValueError("give axis or dim, not both")
    axis = axis if dim is None else dim
    columns, times, by = (options.pop(name, None) for name in ("columns", "times", "by"))
    beside = {name: given for name in BESIDE if (given := options.pop(name, None)) is not None}
    # To xarray, a tuple may also be the name of one dimension.
    if isinstance(axis, tuple | list) and axis not in _dimensions(y):
        axis = _sides("axis" if dim is None else "dim", axis)
    elif not isinstance(options.get("window"), tuple):
        if options.pop("dtype", None) is not None:
            raise ValueError("dtype goes with a box: convert the result of a series with astype")
        return Request(axis, columns, times, by, beside=beside)
    elif axis in (None, -1):
        axis = None
    else:
        raise ValueError(f"a box needs an axis for each side, not {axis!r}")
    if by is not None or beside or not (times is None or times is False):
        unfit = " or ".join(beside) or "times and no by"
        raise ValueError(f"a box takes no {unfit}: leave them out, or work along one axis")
    options["axes"] = len(axis or options["window"])
    return Request(axis, columns, axes=options["axes"])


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
                "an array beside y has its labels in another order, but they repeat and cannot be "
                "aligned: give a NumPy array in the order of y"
            )
        return given
    rows = labels.get_indexer(index)
    if (rows < 0).any():
        return given
    return given.iloc[rows] if hasattr(given, "iloc") else given[rows]


def _look_up(keyword: str, given: Any, series: Unpacked) -> list[Any]:
    """Return the arrays that a keyword such as `times` gives or names."""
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

    __slots__ = ("keys", "options", "series")

    def __init__(self, y: Any, window: Any, options: Options) -> None:
        """Take over `options`, which name the function."""
        several = list(choices.selections_in(window)) if isinstance(window, dict | list) else []
        if isinstance(window, dict) and not several:
            raise TypeError("a dict given as window must hold Selections, as select returns it")
        given = {k: v for k, v in options.items() if k not in _ABOUT_CONTAINERS} if several else {}
        self.options = options = settle_window(several[0] if several else window, options)
        says_more = options.keys() & _ABOUT_CONTAINERS or type(options.get("window")) is tuple
        request = _request(options, y) if says_more else _NOTHING_SAID
        adapter = adapter_for(y)
        if request.axes > 1 and not holds_images(adapter):
            raise TypeError("a box needs an array, not a table: pass y.to_numpy()")
        if options["function"] == "moving" and isinstance(options.get("stat"), str):
            _, unit_power, is_distance = STATISTICS.get(options["stat"], (True, 1, False))
            if unit_power != 1 or is_distance:
                request = replace(request, unit_power=unit_power, is_distance=is_distance)
        if options.get("derivative"):  # The abscissa's unit is not known.
            request = replace(request, unit_power=0)
        if options.get("subtract"):
            request = replace(request, is_distance=True)
        self.keys: Sequence[Any] = ()
        self.series = series = adapter.unpack(y, request)
        if series.are_axes_assumed:
            options["are_axes_assumed"] = True
        if request is not _NOTHING_SAID or series.own_times is not None:
            self._add_times_and_labels(
                request, any(needs_times(one.options or {}) for one in several)
            )
        if several:
            each = choices.flatten(window, series, self.labels(), options)
            options["each"] = [settle_window(one, dict(given)) for one in each]

    def _add_times_and_labels(self, request: Request, wants_times: bool) -> None:
        series, options = self.series, self.options
        if request.columns is not None and series.names is None:
            raise ValueError("columns goes with a frame or a Dataset, which y is not")
        if request.times is not None and request.times is not False:
            first, *more = _look_up("times", request.times, series)
            if more:
                raise ValueError("times must be one array or one name")
            options["times"] = as_times(first)
        elif request.times is None and series.own_times is not None:
            # Times that only label the rows are seldom needed, and costly to convert.
            wants_times |= needs_times(options) or options.get("criterion") == "cycle"
            if wants_times or not series.only_for_spans:
                origin = Origin.LABELS if series.only_for_spans else Origin.OWN
                options["times"] = as_times(series.own_times, origin)
        if request.by is not None:
            self.keys = _look_up("by", request.by, series)
            options["by"] = codes_of(self.keys)
        for name, given in request.beside.items():
            first, *more = _look_up(name, given, series)
            columns = (
                [first, *more] if more else adapter_for(first).unpack(first, _NOTHING_SAID).arrays
            )
            if len(columns) > 1:
                raise ValueError(f"{name} must be one array or one name")
            options[name] = as_weights(columns[0], name)
        size = series.arrays[0].shape[-1]
        for name, given in (
            ("times", getattr(options.get("times"), "array", None)),
            *((name, options.get(name)) for name in ("by", *BESIDE)),
        ):
            if given is not None and len(given) == 0 < size:  # The core takes that for absent.
                raise ValueError(f"{name} is empty, but y has {size} samples: give one for each")

    def labels(self) -> list[Hashable] | None:
        """Return the groups' labels, in the order of the core's selections."""
        return labels_of(self.keys, self.options["by"]) if "by" in self.options else None

    def arranged(self, selections: list[Selection]) -> Any:
        """Give the core's selections the shape of y."""
        return choices.arrange(selections, self.series, self.labels(), self.options)
