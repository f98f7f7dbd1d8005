"""Moving means and medians that choose their own window."""

from boxwin import _core
from boxwin._functions.moving import despike, moving
from boxwin._functions.paper import autocorrelation, best_vertex, decompose, objective
from boxwin._functions.smoothing import fit, select, smooth
from boxwin._functions.stream import Stream
from boxwin._results.fit import Fit
from boxwin._results.selection import Selection

__version__: str = _core.version

__all__ = [
    "Fit",
    "Selection",
    "Stream",
    "autocorrelation",
    "best_vertex",
    "decompose",
    "despike",
    "fit",
    "moving",
    "objective",
    "select",
    "smooth",
]
