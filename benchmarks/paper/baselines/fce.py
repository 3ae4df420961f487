"""FCE: a consensus of base clusterings that splits every group evenly.

Zhou, Li, Ling, Du and Liu, "Fair Clustering Ensemble With Equal Cluster Capacity"
(IEEE TPAMI, 2025). Capital letters name the matrices as their paper does.
"""

import numba
import numpy as np
from scipy import sparse
from sklearn.cluster import KMeans

from .arrays import Floats, Labels, group_counts


def kmeans_ensemble(
    features: Floats, k: int, *, size: int = 10, seed: int = 0
) -> list[Labels]:
    """Return `size` k-means clusterings from different starts."""
    return [
        KMeans(k, n_init=1, random_state=start).fit_predict(features)
        for start in np.random.SeedSequence(seed).generate_state(size)
    ]


def fair_clustering_ensemble(
    ensemble: list[Labels],
    groups: Labels,
    k: int,
    *,
    weight: float,
    coupling: float = 0.001,
    rounds: int = 20,
    seed: int = 0,
) -> Labels:
    """Return the consensus.

    In the authors' code, `coupling` is lambda 1, and `weight` lambda 2 over lambda 1.
    """
    n = len(groups)
    bases = [_indicator(labels, k) for labels in ensemble]
    labels = np.random.default_rng(seed).permutation(n) % k
    counts = group_counts(labels, groups, k)
    trust = np.full(len(bases), 1 / len(bases))
    H, R = _polar(sum(bases).toarray()), np.eye(k)
    for _ in range(rounds):
        _assign(H @ R, labels, groups, counts, weight)
        Y = _indicator(labels, k)
        R = _polar((Y.T @ H).T)
        aligned = [base @ _polar(base.T @ H) for base in bases]
        consensus = sum(a**2 * B for a, B in zip(trust, aligned, strict=True))
        H = _polar(consensus + coupling * (Y @ R.T))
        # |H - B|^2, given that |H|^2 = k and |B|^2 = n.
        trust = 1 / np.array([k + n - 2 * np.vdot(H, B) for B in aligned])
        trust /= trust.sum()
    return labels


def _indicator(labels: Labels, k: int) -> sparse.csr_array:
    n = len(labels)
    return sparse.csr_array((np.ones(n), labels, np.arange(n + 1)), (n, k), copy=True)


def _polar(matrix: Floats) -> Floats:
    """Return the nearest matrix with orthonormal columns."""
    left, _, right = np.linalg.svd(matrix, full_matrices=False)
    return left @ right


@numba.njit(cache=True)
def _assign(
    affinity: Floats, labels: Labels, groups: Labels, counts: Labels, weight: float
) -> None:
    """Send each point where its affinity most exceeds the crowding by its own group."""
    n, k = affinity.shape
    sizes = np.bincount(labels)
    for _ in range(5):
        for i in range(n):
            group, home = groups[i], labels[i]
            if sizes[home] == 1:
                continue
            counts[group, home] -= 1
            sizes[home] -= 1
            best, lowest = home, np.inf
            for u in range(k):
                cost = weight * counts[group, u] - affinity[i, u]
                if cost < lowest:
                    best, lowest = u, cost
            labels[i] = best
            counts[group, best] += 1
            sizes[best] += 1
