"""Spells out a function's keywords, from the core's table of options."""

import difflib
import inspect
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from boxwin import _core

Function = TypeVar("Function", bound=Callable[..., Any])

# The defaults and help of the keywords that are about containers, of which the core knows nothing.
_CONTAINER_KEYWORDS = {
    "times": (
        None,
        "Each sample's time or place: an array, or the name of a column or coordinate. "
        "Without a window, a span is then chosen. Default: y's own times. False ignores them.",
    ),
    "by": (
        None,
        "Labels, or the names of columns or index levels. Each group is a series of its own.",
    ),
    "other": (None, "The second series of a statistic of pairs: an array, or a name."),
    "sample_weights": (
        None,
        "A weight for each sample, such as a volume or an inverse variance: an array, or a name.",
    ),
    "columns": (None, "The columns of a frame to work on. Default: all that hold numbers."),
    "axis": (
        -1,
        "The axis that the series run along, or those of a box. A frame's run down its rows.",
    ),
    "dim": (None, "For xarray, those dimensions by name."),
    "dtype": (
        None,
        "The type of a box's results. Default: y's own for floats, and for a statistic that picks "
        "a pixel; else float32 for 8 and 16 bits, and float64 for more bits or a sum.",
    ),
}


def spell_out(task: str, keywords: type) -> Callable[[Function], Function]:
    """Show a TypedDict's keys in place of `**options`, and their help at `{options}`."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *parameters, _ = signature.parameters.values()
        lines, options = [], _core.options_of(task)
        for name, annotation in keywords.__annotations__.items():
            row = options.get(name)
            default, text = (row["default"], row["help"]) if row else _CONTAINER_KEYWORDS[name]
            kind = inspect.Parameter.KEYWORD_ONLY
            parameters.append(inspect.Parameter(name, kind, default=default, annotation=annotation))
            lines += textwrap.wrap(f"{name}: {text}", 88, subsequent_indent="    ")
        vars(function)["__signature__"] = signature.replace(parameters=parameters)
        text = inspect.getdoc(function) or ""
        function.__doc__ = text.replace("{options}", "\n    ".join(lines))
        return function

    return decorate


def check_keywords(function: str, given: Mapping[str, Any], keywords: type) -> None:
    """Refuse a keyword that the function does not take, as Python would."""
    known = keywords.__annotations__
    for name in given:
        if name not in known:
            hints = [f" Did you mean {near!r}?" for near in difflib.get_close_matches(name, known)]
            message = f"{function}() got an unexpected keyword argument {name!r}."
            raise TypeError(message + "".join(hints[:1]))
