"""Warnings of likely mistakes."""

import inspect
import os
import warnings
from collections.abc import Iterable
from pathlib import Path


def warn(code: str, text: str, option: str) -> None:
    """Warn at the line that called boxwin. A program can read the warning's `code` and `option`."""
    warning = UserWarning(text)
    vars(warning).update(code=code, option=option or None)
    package = str(Path(__file__).parent.parent) + os.sep
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def tell(notes: Iterable[tuple[str, str, str]]) -> None:
    """Give the core's warnings."""
    for note in notes:
        warn(*note)
