"""Warns of time axes on which a window of samples is not a window of time."""

import inspect
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from boxwin import _core
from boxwin._types import Options


def _warn(message: str) -> None:
    package = str(Path(__file__).parent)
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


def check_spacing(times: NDArray[Any], options: Options) -> None:
    """Warn if these are times that are unevenly spaced, or that a trailing window would misread."""
    if times.dtype.kind not in "mM" or len(times) < 2:
        return
    name, count = np.datetime_data(times.dtype)
    if name in "YM":
        times, name, count = times.astype(f"{times.dtype.kind}8[D]"), "D", 1
    unit = np.timedelta64(count, name) // np.timedelta64(1, "ns")  # type: ignore[call-overload]
    spacing = _core.spacing(np.ascontiguousarray(times.view(np.int64)), int(unit))
    if not spacing["is_even"]:
        _warn("the times are unevenly spaced, but windows count samples: consider resampling")
    if spacing["descends"] and options.get("align") == "trailing":
        _warn("the times run newest first, so a trailing window looks into the future: sort them")
