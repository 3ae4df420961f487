"""Sparse rows."""

from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.sparse

from ..runtime.executor import Executor
from ..runtime.jit import jitable, signed, unsigned
from .arrays import Floats, Ints

#: The entries from which a `spread` is estimated.
_SAMPLE = 1024
#: Above this length, a kernel sorts an array sooner than NumPy does.
LONG_ARRAY = 5_000


class CSR(NamedTuple):
    """A sparse matrix in compressed rows."""

    indptr: Ints
    columns: Ints
    #: One for each entry, or a single one that all entries share.
    values: Floats


def to_csr(matrix: scipy.sparse.csr_array) -> CSR:
    """Return a matrix's rows, in the types that kernels are compiled for."""
    indptr, columns = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)
    return CSR(indptr, columns, matrix.data.astype(np.float64))


def to_scipy(rows: CSR, width: int) -> scipy.sparse.csr_array:
    """Return the rows as a SciPy matrix."""
    values = np.broadcast_to(rows.values, len(rows.columns))
    shape = len(rows.indptr) - 1, width
    return scipy.sparse.csr_array((values, rows.columns, rows.indptr), shape=shape)


def positions_by_key(keys: Ints, count: int, executor: Executor | None = None) -> CSR:
    """Return, for each of `count` keys, the positions at which it stands."""
    indptr = np.zeros(count + 1, np.int64)
    if executor and len(keys) > LONG_ARRAY:
        order = np.empty(len(keys), np.int32)
        executor.run(counting_sort, keys.astype(np.int32, copy=False), indptr, order)
        return CSR(indptr, order, np.ones(1))
    # NumPy sorts keys of up to 16 bits in linear time too.
    by_key = np.argsort(keys.astype(np.min_scalar_type(count)), kind="stable")
    np.bincount(keys, minlength=count).cumsum(out=indptr[1:])
    return CSR(indptr, by_key.astype(np.int32), np.ones(1))


@jitable
def counting_sort(keys: Ints, indptr: Ints, order: Ints) -> None:
    for key in keys:
        indptr[unsigned(key)] += 1
    for key in range(1, len(indptr)):
        indptr[key] += indptr[key - 1]
    for position in range(len(keys) - 1, -1, -1):
        at = unsigned(keys[position])
        indptr[at] -= 1
        order[unsigned(indptr[at])] = position


def running_lengths(rows: CSR, parts: CSR, executor: Executor) -> Ints:
    """Return the entries in the rows that `parts` lists, as a running total by part."""
    lengths = np.zeros_like(parts.indptr)
    executor.share(
        partial(executor.run, _sum_lengths, rows, parts, lengths), parts.indptr
    )
    return lengths.cumsum(out=lengths)


def _sum_lengths(rows: CSR, parts: CSR, lengths: Ints, start: int, stop: int) -> None:
    for part in range(start, stop):
        total = 0
        for i in row_range(parts, part):
            row = signed(parts.columns[i])
            total += rows.indptr[unsigned(row + 1)] - rows.indptr[unsigned(row)]
        lengths[part + 1] = total


def spread(rows: CSR) -> float:
    """Return about the geometric mean of the entries' distances from the diagonal."""
    entries = np.arange(0, len(rows.columns), len(rows.columns) // _SAMPLE + 1)
    tails = rows.indptr.searchsorted(entries, "right") - 1
    return float(np.exp(np.log(abs(tails - rows.columns[entries])).mean()))


@jitable
def row_range(rows: CSR, row: int) -> range:
    """Return the positions of a row's entries."""
    return range(unsigned(rows.indptr[row]), unsigned(rows.indptr[row + 1]))


@jitable
def value_at(rows: CSR, position: int) -> float:
    """Return the value of one entry."""
    value: float = rows.values[position if len(rows.values) > 1 else unsigned(0)]
    return value
