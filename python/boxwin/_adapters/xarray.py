"""xarray DataArrays and Datasets, in memory or on Dask."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from boxwin._adapters import arrays, quantities
from boxwin._adapters.base import Request, Unpacked, box_axes, choose_columns
from boxwin._convert.arrays import axis_number
from boxwin._convert.warn import warn

Container = xr.DataArray | xr.Dataset


def _holds_times(y: Container, name: Hashable) -> bool:
    return name in y.coords and (
        y[name].dtype.kind in "mM" or isinstance(y.indexes.get(name), xr.CFTimeIndex)
    )


def _dimension(y: Container, request: Request) -> Hashable:
    dims, axis = list(y.dims), request.axis
    if axis in dims:
        dim: Hashable = axis
        return dim
    if (
        axis is None
        and isinstance(request.times, str)
        and request.times in y.coords
        and y[request.times].ndim == 1
    ):
        return y[request.times].dims[0]
    if isinstance(axis, str) or (isinstance(y, xr.Dataset) and len(dims) > 1):
        raise ValueError(f"dim must be one of {dims}, not {axis!r}")
    dim = dims[axis_number(-1 if axis is None else axis, len(dims))]
    timed = [name for name in dims if name == "time" or _holds_times(y, name)]
    if axis is None and timed and dim not in timed:
        text = f"y is smoothed along its last dimension, {dim!r}."
        warn("last_dimension", f"{text} For its time, give dim={timed[0]!r}.", "dim")
    return dim


def _box_dimensions(y: Container, request: Request) -> list[Hashable]:
    dims, given = list(y.dims), request.axis
    if given is not None and all(name in dims for name in given):
        return list(given)
    if any(isinstance(name, str) for name in given or ()) or isinstance(y, xr.Dataset):
        raise ValueError(
            f"dim must be {'two' if request.axes == 2 else 'three'} of {dims}, not {given!r}"
        )
    return [dims[axis] for axis in box_axes(request, len(dims))]


def _masked(data: Any, attrs: dict[Hashable, Any]) -> Any:
    """Mask the values that the CF conventions call missing, which opening a file may have left."""
    marks = [attrs[key] for key in ("_FillValue", "missing_value") if key in attrs]
    if not marks or data.dtype.kind not in "iuf":
        return data
    values = np.hstack(marks)
    values = values.astype(data.dtype) if data.dtype.kind == "f" else values

    def mask(block: Any) -> Any:
        return np.ma.masked_array(block, np.isin(block, values))

    if hasattr(data, "map_blocks"):
        return data.map_blocks(mask, meta=mask(data._meta))
    return mask(data) if np.isin(data, values).any() else data


def _unpack_array(y: xr.DataArray, dims: list[Hashable], request: Request) -> Unpacked:
    axes, attrs, encoding = y.get_axis_num(dims), dict(y.attrs), {}
    has_unit = hasattr(y.data, "magnitude") or hasattr(y.data, "unit")
    numbers = y.data if has_unit else _masked(y.data, attrs)
    own = replace(request, axis=axes if request.axes > 1 else axes[0])
    data = (quantities if has_unit else arrays).unpack(numbers, own)
    is_masked = numbers is not y.data
    if is_masked:  # The result has NaN for them, as if the file had been decoded.
        encoding = {key: attrs.pop(key) for key in ("_FillValue", "missing_value") if key in attrs}
    if request.unit_power != 1 and attrs.pop("units", None) and request.unit_power > 0:
        attrs["units"] = f"({y.attrs['units']})^{request.unit_power}"

    def rebuild(results: Sequence[Any]) -> xr.DataArray:
        # Not y.copy(data=...): an encoding that packs to integers would round the result on saving.
        values = data.rebuild(results)
        if is_masked:
            values = (
                values.map_blocks(np.ma.getdata) if hasattr(values, "map_blocks") else values.data
            )
        result = xr.DataArray(values, coords=y.coords, dims=y.dims, attrs=attrs)
        result.name, result.encoding = y.name, dict(encoding)
        return result

    is_assumed = request.axes > 1 and request.axis is None
    return Unpacked(data.arrays, rebuild, label=y.name, are_axes_assumed=is_assumed)


def _unpack_dataset(y: xr.Dataset, dims: list[Hashable], request: Request) -> Unpacked:
    # By the CF conventions, these variables hold the bounds of an axis' cells.
    bounds = [
        {**v.encoding, **v.attrs}.get(key)
        for v in y.variables.values()
        for key in ("bounds", "climatology")
    ]
    every = [name for name, variable in y.data_vars.items() if set(dims) <= set(variable.dims)]

    def is_series(i: int) -> bool:
        is_bounds = every[i] in bounds or str(every[i]).endswith(("_bnds", "_bounds"))
        return y[every[i]].dtype.kind in "iuf" and not is_bounds

    names = [every[i] for i in choose_columns(every, is_series, request)]
    parts = [_unpack_array(y[name], dims, request) for name in names]

    def rebuild(results: Sequence[Any]) -> xr.Dataset:
        done = zip(names, parts, results, strict=True)
        return y.assign({name: part.rebuild([result]) for name, part, result in done})

    return Unpacked([part.arrays[0] for part in parts], rebuild, names, keys=[None] * len(names))


def unpack(y: Container, request: Request) -> Unpacked:
    """Take a DataArray, or each numeric variable that has the dimension."""
    dims = _box_dimensions(y, request) if request.axes > 1 else [_dimension(y, request)]
    is_array = isinstance(y, xr.DataArray)
    unpacked = (
        _unpack_array(y, dims, request)
        if isinstance(y, xr.DataArray)
        else _unpack_dataset(y, dims, request)
    )
    if request.axes > 1:
        return unpacked
    dim = dims[0]
    along = [name for name in (y.coords if is_array else y.variables) if y[name].dims == (dim,)]
    unpacked.named = {name: partial(xr.DataArray.to_numpy, y[name]) for name in along}
    unpacked.index = y.indexes.get(dim)
    if _holds_times(y, dim) or (
        dim in y.coords and y[dim].dtype.kind in "iuf" and not np.isinf(y[dim].values).any()
    ):
        unpacked.own_times = y[dim].to_numpy()
    return unpacked
