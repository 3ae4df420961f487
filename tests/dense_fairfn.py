"""Algorithm 1 of the paper, on dense matrices: slow, short and easy to check."""

import networkx as nx
import numpy as np


def dense_fairfn(G, groups, resolution=1, strict=False):
    """Return the merges; a group of None is ignored."""
    P = np.array([[int(g == h and g is not None) for h in groups] for g in groups])
    return dense_merges(G, P, resolution, strict)


def dense_merges(G, P, resolution=1, strict=False):
    """Do the same for the matrix `P` of a protected group network."""
    A = nx.to_numpy_array(G)
    if not G.is_directed():
        A += np.diag(A.diagonal())
    alive, merges = np.ones(len(G), bool), []
    while True:
        dQ = _gains(A, resolution)
        dQP = _gains(P, 1)
        allowed = np.triu(dQP < 0 if strict else dQP <= 0, 1) & np.outer(alive, alive)
        if not allowed.any():
            return merges
        i, j = divmod(int(np.where(allowed, dQ, -np.inf).argmax()), len(G))
        merges.append([i, j])
        alive[j] = False
        for matrix in (A, P, A.T, P.T):
            matrix[i] += matrix[j]
            matrix[j] = 0


def _gains(A, resolution):
    """Return the change in the modularity of `A` by each merge, times its sum**2."""
    one_way = A.sum() * A - resolution * np.outer(A.sum(axis=1), A.sum(axis=0))
    return one_way + one_way.T
