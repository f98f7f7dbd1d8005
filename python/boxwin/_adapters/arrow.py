"""Arrow tables and arrays, from pyarrow or through it. A missing result is null."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pyarrow as pa

from boxwin._adapters.base import (
    Request,
    Unpacked,
    check_axis,
    choose_columns,
    only_times,
    table,
)
from boxwin._convert.arrays import whole_numbers
from boxwin._types import Floats


def _is_numeric(kind: Any) -> bool:
    return bool(
        pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)
    )


def _values(array: Any) -> Any:
    if pa.types.is_integer(array.type):
        is_null = array.is_null().to_numpy(zero_copy_only=False) if array.null_count else False
        return whole_numbers(array.fill_null(0).to_numpy(zero_copy_only=False), is_null)
    if not _is_numeric(array.type) and array.type not in (pa.bool_(), pa.null()):
        raise TypeError(f"y must hold real numbers, not {array.type}")
    floats = array if array.type == pa.float32() else array.cast(pa.float64(), safe=False)
    return floats.to_numpy(zero_copy_only=False)


def _metadata(schema: Any, floats: dict[str, Floats]) -> Any:
    """Return a table's metadata, with what pandas noted of the new columns put right."""
    noted = schema.pandas_metadata
    if noted is None:
        return schema.metadata
    for column in noted.get("columns", []):
        if (values := floats.get(column.get("field_name"))) is None:
            continue
        kind, old = values.dtype.name, str(column.get("numpy_type"))
        in_arrow = f"{pa.from_numpy_dtype(values.dtype)}[pyarrow]"
        # A nullable type, such as Int64, stays nullable.
        stored = in_arrow if "pyarrow" in old else kind.title() if old[0].isupper() else kind
        column.update(pandas_type=kind, numpy_type=stored, metadata=None)
    return {**schema.metadata, b"pandas": json.dumps(noted)}


def _unpack_table(y: Any, request: Request) -> Unpacked:
    kinds, names = y.schema.types, y.schema.names
    # pandas stores its index among the columns.
    index = (y.schema.pandas_metadata or {}).get("index_columns", [])
    positions = choose_columns(
        names, lambda i: _is_numeric(kinds[i]) and names[i] not in index, request
    )
    arrays = [_values(y.column(i)) for i in positions]

    def rebuild(results: Sequence[Floats]) -> Any:
        columns, fields = list(y.columns), list(y.schema)
        for i, result in zip(positions, results, strict=True):
            columns[i] = pa.array(result, from_pandas=True)
            fields[i] = fields[i].with_type(columns[i].type).with_nullable(True)
        floats = {names[i]: result for i, result in zip(positions, results, strict=True)}
        return type(y).from_arrays(columns, schema=pa.schema(fields, _metadata(y.schema, floats)))

    times = [c for c in y.columns if pa.types.is_timestamp(c.type) or pa.types.is_date(c.type)]
    named = {name: partial(y.column, i) for i, name in enumerate(names)}
    chosen = [names[i] for i in positions]
    return table(chosen, arrays, rebuild, request, named=named, own_times=only_times(times))


def _read_once(y: Any) -> Any:
    """Return what an object of Arrow's C interface holds. A stream may not be read twice."""
    if isinstance(y, pa.RecordBatchReader):
        return y.read_all()
    if not hasattr(y, "__arrow_c_stream__"):
        array = pa.array(y)
        return pa.table(y) if pa.types.is_struct(array.type) else array
    if int(pa.__version__.partition(".")[0]) < 16:
        raise TypeError(f"y of type {type(y).__name__} needs pyarrow 16 or later: upgrade it")
    chunks = pa.chunked_array(y)
    if not pa.types.is_struct(chunks.type):
        return chunks
    metadata = pa.schema(y).metadata if hasattr(y, "__arrow_c_schema__") else None
    return pa.Table.from_arrays(chunks.flatten(), schema=pa.schema(list(chunks.type), metadata))


def _unpack_foreign(y: Any, request: Request) -> Unpacked:
    """Take any object of Arrow's C interface, and return its type if that can be made."""
    unpacked = unpack(_read_once(y), request)
    convert = getattr(type(y), "from_arrow", lambda result: result)
    return replace(unpacked, rebuild=lambda results: convert(unpacked.rebuild(results)))


def unpack(y: Any, request: Request) -> Unpacked:
    """Take an array, or each numeric column of a table."""
    check_axis(request.axis)
    if isinstance(y, pa.Table | pa.RecordBatch):
        return _unpack_table(y, request)
    if not isinstance(y, pa.Array | pa.ChunkedArray):
        return _unpack_foreign(y, request)

    def rebuild(results: Sequence[Floats]) -> Any:
        array = pa.array(results[0], from_pandas=True)
        return array if isinstance(y, pa.Array) else pa.chunked_array([array])

    return Unpacked([_values(y)], rebuild)
