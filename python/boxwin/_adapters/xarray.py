"""xarray DataArrays and Datasets, in memory or on Dask."""

from collections.abc import Hashable, Sequence
from typing import Any

import xarray as xr

from boxwin import _arrays
from boxwin._adapters import adapter_for
from boxwin._adapters.base import Unpacked, require_numbers
from boxwin._times import check_spacing
from boxwin._types import Options


def _dimension(y: xr.DataArray | xr.Dataset, axis: Any, options: Options) -> Hashable:
    dims = list(y.dims)
    if axis in dims:
        dim: Hashable = axis
    elif isinstance(axis, str) or (isinstance(y, xr.Dataset) and len(dims) > 1):
        raise ValueError(f"dim must be one of {dims}, not {axis!r}")
    else:
        dim = dims[_arrays.axis_number(axis, len(dims))]
    if dim in y.coords:
        check_spacing(y[dim].to_numpy(), options)
    return dim


def _unpack_array(y: xr.DataArray, dim: Hashable, options: Options) -> Unpacked:
    data = adapter_for(y.data).unpack(y.data, y.get_axis_num(dim), options)

    def rebuild(results: Sequence[Any]) -> xr.DataArray:
        # Not y.copy(data=...): an encoding that packs to integers would round the result on saving.
        result = xr.DataArray(data.rebuild(results), coords=y.coords, dims=y.dims, attrs=y.attrs)
        result.name = y.name
        return result

    return Unpacked(data.arrays, rebuild)


def unpack(y: xr.DataArray | xr.Dataset, axis: Any, options: Options) -> Unpacked:
    """Take a DataArray, or each numeric variable that has the dimension."""
    dim = _dimension(y, axis, options)
    if isinstance(y, xr.DataArray):
        return _unpack_array(y, dim, options)
    names = [name for name, v in y.data_vars.items() if dim in v.dims and v.dtype.kind in "iuf"]
    require_numbers(names)
    parts = [_unpack_array(y[name], dim, options) for name in names]

    def rebuild(results: Sequence[Any]) -> xr.Dataset:
        done = zip(names, parts, results, strict=True)
        return y.assign({name: part.rebuild([result]) for name, part, result in done})

    return Unpacked([part.arrays[0] for part in parts], rebuild, names)
