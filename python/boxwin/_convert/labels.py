"""Turns the labels of `by` into whole numbers for the core, with no loop over the rows."""

import sys
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[np.int64]


def _codes(labels: Any) -> Codes:
    library = type(labels).__module__.partition(".")[0]
    if library == "polars":
        if labels.dtype == sys.modules["polars"].String:
            labels = labels.cast(sys.modules["polars"].Categorical)
        labels = labels.to_physical()
        labels = (labels.rank("dense").fill_null(0) if labels.null_count() else labels).to_numpy()
    elif library == "pyarrow":
        whole = labels.combine_chunks() if hasattr(labels, "combine_chunks") else labels
        labels = whole.dictionary_encode().indices.cast("int64").fill_null(-1)
    elif library == "pandas" and not (
        isinstance(labels.dtype, np.dtype) and labels.dtype.kind in "iu"
    ):
        labels = sys.modules["pandas"].factorize(labels)[0]
    array = _as_array(labels)
    if array.ndim != 1:
        raise ValueError(f"by must have one dimension, not {array.ndim}")
    if array.dtype.kind == "O":
        # NaN is unequal to itself, and is made None to be one label.
        items = np.where(array != array, None, array).tolist()  # type: ignore[call-overload]
        numbers = {label: number for number, label in enumerate(dict.fromkeys(items))}
        return np.fromiter(map(numbers.__getitem__, items), np.int64, len(items))
    if array.dtype.kind not in "biu":
        array = np.unique(array, return_inverse=True)[1]
    return np.ascontiguousarray(array, np.int64)


def _as_array(labels: Any) -> NDArray[Any]:
    if isinstance(labels, np.ma.MaskedArray):
        labels = labels.tolist()
    # As objects, so that 1 and "1" stay apart and a tuple is one label.
    return np.fromiter(labels, object) if isinstance(labels, list | tuple) else np.asarray(labels)


def codes_of(keys: Sequence[Any]) -> Codes:
    """Return a number for each row, which is the same where all keys are."""
    codes = _codes(keys[0])
    for key in keys[1:]:
        more = _codes(key)
        if len(more) != len(codes):
            raise ValueError("the arrays in by must all have the same length")
        left, right = (np.unique(part, return_inverse=True)[1] for part in (codes, more))
        codes = left * (right.max(initial=0) + 1) + right
    return codes


def _take(key: Any, rows: NDArray[np.intp]) -> list[Hashable]:
    library = type(key).__module__.partition(".")[0]
    if library == "pandas":
        taken = key.take(rows)
        return [None if gone else x for x, gone in zip(taken, taken.isna(), strict=True)]
    if library == "pyarrow":
        items = key.take(rows).to_pylist()
    elif library == "polars":
        items = key.gather(rows).to_list()
    else:
        taken = _as_array(key)[rows]
        items = list(taken) if taken.dtype.kind in "mM" else taken.tolist()
    return [None if item != item else item for item in items]


def labels_of(keys: Sequence[Any], codes: Codes) -> list[Hashable]:
    """Return each group's label, by first appearance. A missing one is None."""
    rows = np.sort(np.unique(codes, return_index=True)[1])
    columns = [_take(key, rows) for key in keys]
    return columns[0] if len(keys) == 1 else list(zip(*columns, strict=True))
