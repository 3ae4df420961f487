"""Sparse rows."""

from typing import NamedTuple

import numpy as np
import scipy.sparse

from ..runtime.jit import jitable, unsigned
from .arrays import Floats, Ints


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


def positions_by_key(keys: Ints, count: int) -> CSR:
    """Return, for each of `count` keys, the positions at which it stands."""
    if count >= 1 << 16:  # transposing is a counting sort
        rows = np.empty(len(keys), bool), keys, np.arange(len(keys) + 1, dtype=np.int32)
        by_key = scipy.sparse.csr_array(rows, (len(keys), count)).tocsc()
        indptr, order = by_key.indptr.astype(np.int64), by_key.indices
        return CSR(indptr, order.astype(np.int32, copy=False), np.ones(1))
    # NumPy is quicker to start, and sorts keys of up to 16 bits in linear time too.
    order = np.argsort(keys.astype(np.min_scalar_type(count)), kind="stable")
    indptr = np.zeros(count + 1, np.int64)
    np.bincount(keys, minlength=count).cumsum(out=indptr[1:])
    return CSR(indptr, order.astype(np.int32), np.ones(1))


def running_lengths(rows: CSR, parts: CSR) -> Ints:
    """Return the entries in the rows that `parts` lists, as a running total by part."""
    lengths = np.append(0, np.diff(rows.indptr)[parts.columns].cumsum())
    return np.asarray(lengths[parts.indptr])


@jitable
def row_range(rows: CSR, row: int) -> range:
    """Return the positions of a row's entries."""
    return range(unsigned(rows.indptr[row]), unsigned(rows.indptr[row + 1]))


@jitable
def value_at(rows: CSR, position: int) -> float:
    """Return the value of one entry."""
    value: float = rows.values[position if len(rows.values) > 1 else unsigned(0)]
    return value
