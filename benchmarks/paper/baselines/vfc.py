"""VFC: normalised cut plus a Kullback-Leibler fairness penalty.

Ziko, Yuan, Granger and Ben Ayed, "Variational Fair Clustering" (AAAI 2021).
"""

import numba
import numpy as np
from scipy import sparse
from scipy.special import softmax
from sklearn.cluster import KMeans, kmeans_plusplus
from sklearn.metrics import pairwise_distances_argmin

from .arrays import Floats, Labels, group_counts, one_hot

#: Keeps logarithms finite and products clear of slow subnormal numbers.
TINY = 1e-100


def variational_fair_ncut(
    adjacency: sparse.csr_array,
    features: Floats,
    groups: Labels,
    k: int,
    *,
    weight: float,
    lipschitz: float = 1.0,
    max_rounds: int = 100,
    max_steps: int = 10_000,
    seed: int = 0,
) -> Labels:
    """Minimise Ncut plus `weight` times the clusters' divergence from the overall mix.

    `features` only give the starting clusters. Steps are 1 / `lipschitz` long, and
    overshoot when that is above about n / (`weight` k). A round that empties a
    cluster starts the search afresh from k-means, three times at most; after that
    the last labels without an empty cluster are returned.
    """
    random = np.random.RandomState(seed)
    centres, _ = kmeans_plusplus(features, k, random_state=random)
    labels = pairwise_distances_argmin(features, centres)
    shares = np.bincount(groups) / len(groups)
    previous, restarts = np.inf, 3
    for done in range(1, max_rounds + 1):
        _, slope = _ncut(adjacency, labels, k)
        soft = _descend(slope, groups, weight, lipschitz, max_steps)
        proposal = soft.argmax(axis=1)
        if len(np.unique(proposal)) < k:
            if not restarts:
                break
            restarts -= 1
            proposal = KMeans(k, random_state=random).fit_predict(features).astype(int)
        labels = proposal
        objective = _ncut(adjacency, labels, k)[0]
        objective += weight * _cross_entropy(group_counts(labels, groups, k), shares)
        if done >= 3 and abs(objective - previous) <= 1e-4 * abs(previous):
            break
        previous = objective
    return labels


def _ncut(adjacency: sparse.csr_array, labels: Labels, k: int) -> tuple[float, Floats]:
    """Return the normalised cut and its gradient in the assignment matrix."""
    members = one_hot(labels, k)
    links = adjacency @ members
    degrees = links.sum(axis=1)
    volume = degrees @ members
    inside = (members * links).sum(axis=0) / volume
    return k - inside.sum(), (np.outer(degrees, inside) - 2 * links) / volume


def _cross_entropy(counts: Labels, shares: Floats) -> float:
    mix = np.maximum(counts / counts.sum(axis=0), TINY)
    return float(-(shares @ np.log(mix)).sum())


def _descend(
    slope: Floats, groups: Labels, weight: float, lipschitz: float, max_steps: int
) -> Floats:
    """Return the soft assignment on which the multiplicative updates settle.

    A step multiplies by a pull from the cut, which is fixed, and by a push from the
    penalty, which is the same for a whole group. So it takes no exponential per node.
    """
    sizes = np.bincount(groups)
    shares = sizes[:, None] / len(groups)
    soft, pull = softmax(-slope, axis=1), np.exp(-slope / lipschitz)
    mass = one_hot(groups, len(sizes)).T @ soft
    previous = np.inf
    for _ in range(max_steps):
        exponent = weight / lipschitz * (shares / mass - 1 / mass.sum(axis=0))
        peak = exponent.max(axis=1)
        push = np.maximum(np.exp(exponent - peak[:, None]), TINY)
        mass[:] = 0
        # With lipschitz = 1 the authors' upper bound reduces to exactly this.
        bound = -_step(soft, pull, push, groups, mass) - sizes @ peak
        if abs(bound - previous) <= 1e-5 * abs(bound):
            break
        previous = bound
    return soft


@numba.njit(cache=True, error_model="numpy")
def _step(
    soft: Floats, pull: Floats, push: Floats, groups: Labels, mass: Floats
) -> float:
    """Update `soft`, add it to `mass`, and return the sum of the rows' log scales."""
    n, k = soft.shape
    log_scales = 0.0
    for i in range(n):
        group, total = groups[i], 0.0
        for u in range(k):
            soft[i, u] *= pull[i, u] * push[group, u]
            total += soft[i, u]
        scale = 1 / total
        for u in range(k):
            soft[i, u] = max(soft[i, u] * scale, TINY)
            mass[group, u] += soft[i, u]
        log_scales += np.log(total)
    return log_scales
