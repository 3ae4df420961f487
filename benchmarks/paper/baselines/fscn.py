"""FSCN: normalised spectral clustering under a linear fairness constraint.

Kleindessner, Samadi, Awasthi and Morgenstern (ICML 2019), in the sparse s-FairSC
form of Wang, Lu, Davidson and Bai (AISTATS 2023).
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh
from sklearn.cluster import KMeans

from .arrays import Floats, Labels, one_hot


def fair_spectral_clustering(
    adjacency: sparse.csr_array, groups: Labels, k: int, *, seed: int = 0
) -> Labels:
    """Return k-means clusters of the fair embedding, which need not be fair."""
    embedding = fair_embedding(adjacency, groups, k, seed=seed)
    return KMeans(k, n_init=10, random_state=seed).fit_predict(embedding).astype(int)


def fair_embedding(
    adjacency: sparse.csr_array, groups: Labels, k: int, *, seed: int = 0
) -> Floats:
    """Return the H of least Tr(H'LH) with H'DH = I and no correlation with a group."""
    n = len(groups)
    degrees = adjacency.sum(axis=1)
    if not degrees.all():
        raise ValueError("FSCN is not defined for a graph with isolated nodes")
    scale = sparse.diags_array(degrees**-0.5)
    laplacian = (sparse.eye_array(n) - scale @ adjacency @ scale).tocsr()
    members = one_hot(groups, groups.max() + 1)
    unfair, _ = np.linalg.qr(scale @ (members - members.mean(axis=0))[:, :-1])
    shift = abs(laplacian).sum(axis=0).max()

    def project(x: Floats) -> Floats:
        return x - unfair @ (unfair.T @ x)

    def apply(x: Floats) -> Floats:
        # The shift sends the unfair directions to the far end of the spectrum.
        fair = project(x)
        return project(laplacian @ fair) + shift * (x - fair)

    _, vectors = eigsh(
        LinearOperator((n, n), apply, dtype=float),
        k,
        which="SA",
        ncv=min(n, max(4 * k, 40)),
        v0=np.random.default_rng(seed).normal(size=n),
    )
    return scale @ vectors
