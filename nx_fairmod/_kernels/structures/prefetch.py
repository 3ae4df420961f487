"""Load the rows of a large graph into the processor's cache before they are read.

Summing a row by key takes a chain of loads: its start, its columns, their keys, and the
keys' data. In a large graph each waits for main memory. So while a loop reads the row
``order[position]``, it advances the chains of the next few rows by one link each.
None of this changes a result.
"""

from typing import Any

from ..runtime.jit import jitable, prefetch, unsigned
from .arrays import Ints
from .csr import CSR, row_range

#: An array with up to this many items stays in the cache anyway.
CACHED = 200_000
#: How many rows ahead each link of the chain is loaded.
_START, _COLUMNS, _KEYS, _DATA = 8, 4, 2, 1
#: The columns in one line of the cache.
_LINE = 16


@jitable
def prefetch_keys(rows: CSR, order: Ints, position: int, key_of: Ints) -> None:
    """Start to load the rows that follow `position`, and the keys of their columns."""
    indptr, columns, values = rows
    if len(columns) <= CACHED or position + _START >= len(order):
        return
    prefetch(indptr, order[position + _START])
    start = indptr[unsigned(order[position + _COLUMNS])]
    for entry in (start, start + _LINE):
        prefetch(columns, entry)
        prefetch(values, entry if len(values) > 1 else 0)
    if len(key_of) > CACHED:
        for i in row_range(rows, unsigned(order[position + _KEYS])):
            prefetch(key_of, columns[i])


@jitable
def prefetch_by_key(
    rows: CSR, order: Ints, position: int, key_of: Ints, one: Any, other: Any
) -> None:
    """Start to load two arrays at the next row's keys. Use with `prefetch_keys`."""
    if len(one) > CACHED and position + _DATA < len(order):
        for i in row_range(rows, unsigned(order[position + _DATA])):
            key = key_of[unsigned(rows.columns[i])]
            prefetch(one, key)
            prefetch(other, key)
