"""Tell whether a sparse matrix is symmetric, without building its transpose.

Looking up each entry's mirror would wait for memory at every step. Instead one pass
sums a 64-bit hash of the entries in each triangle. Triangles that differ in one entry
always get different sums, and others do but for a chance of 1 in 10**19.
"""

from typing import Any

import numpy as np

from ..runtime.jit import Runner, jitable, unsigned
from .arrays import Floats, Ints

_MASK = 2**64 - 1
#: The multipliers of SplitMix64, by Steele, Lea and Flood, and by Stafford.
_FIRST, _SECOND = 0xBF58476D1CE4E5B9, 0x94D049BB133111EB


def is_symmetric(indptr: Ints, columns: Ints, values: Floats) -> bool:
    """Return whether rows without duplicates are symmetric, with an empty diagonal.

    A single value stands for all of them.
    """
    run = Runner(len(indptr) + len(columns))
    return run(_compare_triangles, indptr, columns, values.view(np.uint64))


def _compare_triangles(indptr: Ints, columns: Ints, bits: Ints) -> bool:
    n, shared, difference = len(indptr) - 1, len(bits) == 1, unsigned(0)
    irregular = False  # returning at once would keep the loop from being vectorised
    for row in range(n):
        for i in range(unsigned(indptr[row]), unsigned(indptr[row + 1])):
            other = columns[i]
            irregular |= (other == row) | (other < 0) | (other >= n)
            entry = _hash(unsigned(min(row, other) << 32 | max(row, other)))
            entry = entry if shared else _hash(entry ^ bits[i])
            difference += entry if row < other else unsigned(0) - entry
    return not (irregular or difference & unsigned(_MASK))


@jitable
def _hash(number: Any) -> Any:
    """Return a number of 64 bits whose every bit depends on all those of `number`."""
    number = (number ^ number >> unsigned(30)) * unsigned(_FIRST) & unsigned(_MASK)
    number = (number ^ number >> unsigned(27)) * unsigned(_SECOND) & unsigned(_MASK)
    return number ^ number >> unsigned(31)
