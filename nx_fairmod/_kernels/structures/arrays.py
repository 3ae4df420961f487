"""Names for the array types that kernels take."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Floats: TypeAlias = NDArray[np.float64]
Bools: TypeAlias = NDArray[np.bool_]

#: Stands for "no node", "no edge" or "no group" in an array of indices.
NONE = -1


def sum_by(labels: Ints, values: Floats | Ints, count: int) -> Floats:
    """Return the sum of `values` for each of `count` labels."""
    return np.asarray(np.bincount(labels, values, count), np.float64)


def by_falling_size(labels: Ints) -> Ints:
    """Renumber communities from the largest down; equal ones keep their order."""
    order = np.argsort(-np.bincount(labels), kind="stable")
    return np.argsort(order).astype(np.int32)[labels]
