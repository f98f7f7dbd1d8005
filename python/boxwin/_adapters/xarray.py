"""xarray DataArrays and Datasets, in memory or on Dask."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from boxwin import _arrays
from boxwin._adapters import adapter_for
from boxwin._adapters.base import Request, Unpacked, choose_columns, image_axes
from boxwin._warn import warn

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
    dim = dims[_arrays.axis_number(-1 if axis is None else axis, len(dims))]
    timed = [name for name in dims if name == "time" or _holds_times(y, name)]
    if axis is None and timed and dim not in timed:
        warn(f"y is smoothed along its last dimension, {dim!r}: give dim={timed[0]!r} for its time")
    return dim


def _box_dimensions(y: Container, pair: Any) -> list[Hashable]:
    dims = list(y.dims)
    if pair is not None and all(name in dims for name in pair):
        return list(pair)
    if any(isinstance(name, str) for name in pair or ()) or isinstance(y, xr.Dataset):
        raise ValueError(f"dim must be two of {dims}, not {pair!r}")
    return [dims[axis] for axis in image_axes(pair, len(dims))]


def _unpack_array(y: xr.DataArray, dims: list[Hashable], request: Request) -> Unpacked:
    axes = y.get_axis_num(dims)
    data = adapter_for(y.data).unpack(
        y.data, replace(request, axis=axes if request.is_box else axes[0])
    )
    attrs = dict(y.attrs)
    if request.unit_power != 1 and attrs.pop("units", None) and request.unit_power > 0:
        attrs["units"] = f"({y.attrs['units']})^{request.unit_power}"

    def rebuild(results: Sequence[Any]) -> xr.DataArray:
        # Not y.copy(data=...): an encoding that packs to integers would round the result on saving.
        result = xr.DataArray(data.rebuild(results), coords=y.coords, dims=y.dims, attrs=attrs)
        result.name = y.name
        return result

    return Unpacked(data.arrays, rebuild)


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

    return Unpacked([part.arrays[0] for part in parts], rebuild, names)


def unpack(y: Container, request: Request) -> Unpacked:
    """Take a DataArray, or each numeric variable that has the dimension."""
    dims = _box_dimensions(y, request.axis) if request.is_box else [_dimension(y, request)]
    is_array = isinstance(y, xr.DataArray)
    unpacked = (
        _unpack_array(y, dims, request)
        if isinstance(y, xr.DataArray)
        else _unpack_dataset(y, dims, request)
    )
    if request.is_box:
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
