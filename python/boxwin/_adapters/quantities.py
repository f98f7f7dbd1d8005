"""Arrays with a unit or with astropy's mask: quantities of astropy and pint, and CCDData."""

import copy
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from boxwin._adapters import arrays
from boxwin._adapters.base import Request, Unpacked, is_from


def _unit_of_result(unit: Any, request: Request, quantity: Any) -> Any:
    if unit is None or request.unit_power == 0:
        return None
    if not request.is_distance:
        return unit
    # A distance between degrees Celsius, or magnitudes, has a unit of its own.
    distance = quantity(1.0, unit) - quantity(0.0, unit)
    return (
        distance.units if hasattr(distance, "magnitude") else distance.unit
    ) ** request.unit_power


def _unpack_frame(y: Any, request: Request) -> Unpacked:
    """Take astropy's NDData, such as CCDData. All but its data and mask comes back as it is."""
    plain = y.data if y.mask is None else np.ma.masked_array(y.data, y.mask)
    numbers = arrays.unpack(plain, request)

    def rebuild(results: Sequence[Any]) -> Any:
        result = numbers.rebuild(results)
        unit = _unit_of_result(y.unit, request, lambda value, unit: value * unit)
        return type(y)(
            np.ma.getdata(result),
            unit=y.unit**0 if unit is None and y.unit is not None else unit,
            mask=None if y.mask is None else np.ma.getmaskarray(result),
            uncertainty=copy.deepcopy(y.uncertainty) if unit == y.unit else None,
            **{
                name: copy.copy(getattr(y, name))
                for name in ("wcs", "meta", "psf", "flags")
                if getattr(y, name, None) is not None
            },
        )

    return replace(numbers, rebuild=rebuild)


def unpack(y: Any, request: Request) -> Unpacked:
    """Take the plain numbers, and give the result their unit, or a power of it."""
    if is_from("astropy.nddata", ("NDData",), y):
        return _unpack_frame(y, request)
    is_pint = hasattr(y, "magnitude")
    unit = y.units if is_pint else getattr(y, "unit", None)
    plain = y if unit is None else y.magnitude if is_pint else y.value
    masked = sys.modules["astropy.utils.masked"].Masked if hasattr(plain, "unmasked") else None
    numbers = arrays.unpack(
        np.ma.masked_array(plain.unmasked, plain.mask) if masked else plain, request
    )

    def rebuild(results: Sequence[Any]) -> Any:
        result, own = numbers.rebuild(results), _unit_of_result(unit, request, type(y))
        if masked:
            data, mask = result.data, np.ma.getmaskarray(result)
            return masked(data, mask=mask) if own is None else type(y)(data, own, mask=mask)
        return result if own is None else type(y)(result, own) if is_pint else result << own

    return replace(numbers, rebuild=rebuild)
