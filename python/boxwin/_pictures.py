"""What a `Fit` draws. Stored fits name this module, so it stays here."""

from typing import Any, NamedTuple

from boxwin._types import Floats


class Curve(NamedTuple):
    """One series of a fit, in the order of its places."""

    name: str
    places: Any
    data: Floats
    values: Floats
    lower: Floats
    upper: Floats
    selection: Any
