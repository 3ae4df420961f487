"""Tell whether a sparse matrix is symmetric, without building its transpose."""

from ..runtime.jit import Runner, unsigned
from .arrays import Floats, Ints


def is_symmetric(indptr: Ints, columns: Ints, values: Floats) -> bool:
    """Return whether sorted rows are symmetric, with nothing on the diagonal.

    A single value stands for all of them.
    """
    run = Runner(len(indptr) + len(columns))
    return run(_match_mirrors, indptr, columns, values, indptr[:-1].copy())


def _match_mirrors(indptr: Ints, columns: Ints, values: Floats, cursor: Ints) -> bool:
    """Pair off the entries. As rows go by, they meet those of a later row in order."""
    for row in range(len(cursor)):
        for i in range(unsigned(cursor[row]), unsigned(indptr[row + 1])):
            other = columns[i]
            if not row < other < len(cursor):
                return False
            mirror = cursor[other]
            if mirror == indptr[other + 1] or columns[mirror] != row:
                return False
            if len(values) > 1 and values[mirror] != values[i]:
                return False
            cursor[other] = mirror + 1
    return True
