"""Lay out what is read together in one line of the processor's cache."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

#: The bytes in a line of the cache.
_LINE = 64


def aligned_zeros(length: int, dtype: DTypeLike) -> NDArray[Any]:
    """Return zeros that start a line, so that small records do not straddle two."""
    size = length * np.dtype(dtype).itemsize
    room = np.zeros(size + _LINE, np.uint8)
    return room[-room.ctypes.data % _LINE :][:size].view(dtype)


def side_by_side(**columns: NDArray[Any]) -> dict[str, NDArray[Any]]:
    """Return copies of equally long arrays, as the columns of one table.

    Merges in a large graph spend most of their time on cache misses. With all the
    values of a row in one line, reading them costs one miss, not one for each array.
    """
    length = len(next(iter(columns.values())))
    record = np.dtype([(name, c.dtype) for name, c in columns.items()], align=True)
    # A column of one row would count as contiguous: another type to compile for.
    table = aligned_zeros(max(length, 2), record)
    for name, column in columns.items():
        table[name][:length] = column
    return {name: table[name] for name in columns}
