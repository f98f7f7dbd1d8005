"""Warnings of likely mistakes."""

import inspect
import warnings
from pathlib import Path


def warn(message: str) -> None:
    """Warn at the line that called boxwin."""
    package = str(Path(__file__).parent)
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)
