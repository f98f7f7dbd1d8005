"""Moving means and medians that choose their own window."""

from boxwin import _core
from boxwin._fit import Fit
from boxwin._moving import despike, moving
from boxwin._paper import autocorrelation, best_vertex, decompose, objective
from boxwin._selection import Selection
from boxwin._smoothing import fit, select, smooth
from boxwin._stream import Stream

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
