"""The array types and the two encodings that the baselines share."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Labels = NDArray[np.int64]


def one_hot(labels: Labels, k: int) -> Floats:
    """Return the n x k indicator matrix of `labels`."""
    return np.eye(k)[labels]


def group_counts(labels: Labels, groups: Labels, k: int) -> Labels:
    """Return how many members of each group (row) each cluster (column) has."""
    counts = np.zeros((groups.max() + 1, k), dtype=np.int64)
    np.add.at(counts, (groups, labels), 1)
    return counts
