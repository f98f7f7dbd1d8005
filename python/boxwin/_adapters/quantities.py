"""Arrays with a unit, from astropy and pint."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from boxwin._adapters import adapter_for
from boxwin._adapters.base import Request, Unpacked


def unpack(y: Any, request: Request) -> Unpacked:
    """Take the plain numbers, and give the result their unit, or a power of it."""
    is_pint = hasattr(y, "magnitude")
    plain = y.magnitude if is_pint else y.value
    is_masked = hasattr(plain, "unmasked")
    if is_masked:
        plain = np.ma.masked_array(plain.unmasked, plain.mask)
    numbers = adapter_for(plain).unpack(plain, request)

    def rebuild(results: Sequence[Any]) -> Any:
        result = numbers.rebuild(results)
        if request.unit_power == 0:
            return result
        unit = y.units if is_pint else y.unit
        if request.is_spread:  # A distance between degrees Celsius, or magnitudes, has its own.
            distance = type(y)(1.0, unit) - type(y)(0.0, unit)
            unit = (distance.units if is_pint else distance.unit) ** request.unit_power
        if is_pint:
            return type(y)(result, unit)
        return type(y)(result.data, unit, mask=result.mask) if is_masked else result << unit

    return replace(numbers, rebuild=rebuild)
