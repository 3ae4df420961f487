"""Turn columns of arbitrary labels into integer codes."""

import math
import sys
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import compress, count
from numbers import Real
from typing import Any

import numpy as np

from .._kernels.structures.arrays import NONE, Floats, Ints
from .messages import Message, show

#: The types of real numbers, as against text that spells one.
NUMBERS = Real, Decimal, np.bool_
#: Only pandas has an index. The rows of the others stand in node order.
_FRAMES = "pandas.DataFrame", "polars.DataFrame", "pyarrow.Table", "pyarrow.RecordBatch"
_COLUMNS = "pandas.Series", "polars.Series", "pyarrow.Array", "pyarrow.ChunkedArray"


def is_instance(value: object, module: str, name: str) -> bool:
    """Test for a class without importing its module, which may be slow."""
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)


def is_frame(value: object) -> bool:
    """Return whether `value` is a table of pandas, polars or pyarrow."""
    return any(is_instance(value, *kind.split(".")) for kind in _FRAMES)


def is_column(value: object) -> bool:
    """Return whether `value` is a column of pandas, polars or pyarrow."""
    return any(is_instance(value, *kind.split(".")) for kind in _COLUMNS)


def columns_of(frame: Any) -> list[tuple[Hashable, Any]]:
    """Return the name and the column, in its own library, of each of a table's."""
    if hasattr(type(frame), "column_names"):
        return list(zip(frame.column_names, frame.columns, strict=True))
    if hasattr(type(frame), "items"):
        return list(frame.items())
    return [(column.name, column) for column in frame]


def name_of(column: Any) -> Any:
    """Return the name of a column, or None. One without a name has "" in polars."""
    return None if (name := getattr(column, "name", None)) == "" else name


def as_pandas(value: Any) -> Any:
    """Return any library's table or column in pandas, and anything else unchanged."""
    import pandas as pd

    if isinstance(value, pd.DataFrame | pd.Series):
        return value
    # Not to_pandas, for which polars needs pyarrow.
    if is_frame(value):
        columns = columns_of(value)
        frame = pd.DataFrame({i: as_list(c) for i, (_, c) in enumerate(columns)})
        return frame.set_axis([name for name, _ in columns], axis=1)
    return pd.Series(as_list(value), name=name_of(value)) if is_column(value) else value


def is_missing(value: object) -> bool:
    """Return whether `value` is None, a NaN or one of pandas' missing values.

    So is a tuple with a NaN in it, which would equal no other tuple.
    """
    if value is None:
        return True
    if isinstance(value, tuple):
        return any(part is not None and is_missing(part) for part in value)
    if isinstance(value, float | Decimal | np.generic):
        return bool(value != value)
    pandas = sys.modules.get("pandas")
    return pandas is not None and (value is pandas.NA or value is pandas.NaT)


def as_float(value: Any) -> float:
    """Return `value` as a float, or NaN if no float can hold it."""
    try:
        return float(value)
    except (OverflowError, TypeError, ValueError):
        return math.nan


def as_floats(values: Any) -> Floats:
    """Return float64 values, with NaN for anything that is no real number."""
    is_array = isinstance(values, np.ndarray)
    kinds = {values.dtype.type} if is_array else set(map(type, values))
    if all(issubclass(kind, NUMBERS) for kind in kinds):
        # One step is far quicker, but fails on a number that no float can hold.
        with suppress(OverflowError, TypeError, ValueError):
            if is_array:
                return np.asarray(values, np.float64)
            return np.fromiter(values, np.float64, len(values))
    return np.array([as_float(v) if isinstance(v, NUMBERS) else np.nan for v in values])


def intersection(columns: Sequence[list[Any]]) -> list[Any]:
    """Return each row's tuple, or None if it lacks a value; one column as it is."""
    if len(columns) == 1:
        return columns[0]
    rows = zip(*columns, strict=True)
    return [None if any(map(is_missing, row)) else row for row in rows]


def as_mapping(value: Any, argument: str) -> Mapping[Hashable, Any] | None:
    """Return a mapping or a pandas Series as a mapping, and None for the rest."""
    if not is_instance(value, "pandas", "Series"):
        return value if isinstance(value, Mapping) else None
    if value.index.has_duplicates:
        twice = value.index[value.index.duplicated()][0]
        raise ValueError(
            Message("`{}` lists node {} more than once", argument, show(twice))
        )
    return dict(zip(value.index.tolist(), value.tolist(), strict=True))


def as_list(values: Any) -> list[Any]:
    """Return the items of an array or iterable as Python objects; None for a null.

    A table gives the names of its columns, as it does in pandas.
    """
    if type(values) in (list, tuple, set):
        return list(values)
    if is_frame(values):
        return [name for name, _ in columns_of(values)]
    for method in "tolist", "to_list", "to_pylist":
        if hasattr(values, method):
            return list(getattr(values, method)())
    return list(values)


def encode(values: Sequence[Any]) -> tuple[Ints, list[Hashable]]:
    """Number the distinct values by first appearance; missing ones get NONE.

    Raises TypeError if a value is not hashable.
    """
    if isinstance(values, list) and values and isinstance(values[0], int):
        with suppress(TypeError, ValueError):  # unless they all fit in a byte
            return _encode_bytes(values, bytes(values))
    number_of: dict[Hashable, int] = defaultdict(count().__next__)
    numbers = np.fromiter(map(number_of.__getitem__, values), np.int64, len(values))
    given = np.array([not is_missing(value) for value in number_of], bool)
    codes = np.where(given, given.cumsum() - 1, NONE)
    return codes[numbers], list(compress(number_of, given))


def _encode_bytes(values: list[Any], packed: bytes) -> tuple[Ints, list[Hashable]]:
    firsts = sorted(at for at in map(packed.find, range(256)) if at >= 0)
    numbers, codes = np.frombuffer(packed, np.uint8), np.empty(256, np.int64)
    codes[numbers[firsts]] = np.arange(len(firsts))
    return codes[numbers], [values[at] for at in firsts]


def first_unhashable(values: Sequence[Any]) -> int:
    """Return the position of the value that made `encode` fail."""
    for position, value in enumerate(values):
        try:
            hash(value)
        except TypeError:
            return position
    return NONE
