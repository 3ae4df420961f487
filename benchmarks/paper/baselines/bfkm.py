"""BFKM: k-means with penalties on unfair and on small clusters.

Pan, Zhong and Qian, "Balanced Fair K-Means Clustering" (IEEE Transactions on
Industrial Informatics, 2024), following the steps of their published code.
"""

import numba
import numpy as np
from scipy.spatial.distance import cdist

from .arrays import Floats, Labels, group_counts, one_hot


def balanced_fair_kmeans(
    features: Floats,
    groups: Labels,
    k: int,
    *,
    weight: float,
    size_weight: float = 0.0,
    max_sweeps: int = 100,
    seed: int = 0,
) -> Labels:
    """Cluster `features`; `weight` is the authors' rho, `size_weight` their lambda."""
    labels = np.random.default_rng(seed).permutation(len(groups)) % k
    counts = group_counts(labels, groups, k)
    previous = np.inf
    for _ in range(max_sweeps):
        centres = one_hot(labels, k).T @ features / counts.sum(axis=0)[:, None]
        distances = cdist(features, centres, "sqeuclidean")
        moved = _sweep(distances, labels, groups, counts, weight, size_weight)
        total = np.sqrt(distances[np.arange(len(labels)), labels]).sum()
        if not moved or abs(total - previous) <= 1e-3:
            break
        previous = total
    return labels


@numba.njit(cache=True, error_model="numpy")
def _sweep(
    distances: Floats,
    labels: Labels,
    groups: Labels,
    counts: Labels,
    weight: float,
    size_weight: float,
) -> bool:
    """Move each point in turn to its cheapest cluster; say whether any moved."""
    n, k = distances.shape
    sizes, totals = np.bincount(labels), np.bincount(groups)
    moved = False
    for i in range(n):
        group, home = groups[i], labels[i]
        if sizes[home] == 1:  # an empty cluster would have no centre
            continue
        counts[group, home] -= 1
        sizes[home] -= 1
        # As in the authors' code, only the point's own group is priced.
        step = 1 / totals[group] - 1 / n
        best, lowest = home, np.inf
        for u in range(k):
            excess = counts[group, u] / totals[group] - sizes[u] / n
            cost = distances[i, u] + weight * step * (2 * excess + step)
            cost -= size_weight / (sizes[u] * (sizes[u] + 1))
            if cost < lowest:
                best, lowest = u, cost
        labels[i] = best
        counts[group, best] += 1
        sizes[best] += 1
        moved |= best != home
    return moved
