"""Connected parts, from cuts of a random spanning tree.

On a sparse graph, moves that keep every part connected can hardly change where the
parts lie, so the start must have about the right sizes and mix already.
"""

import numpy as np
import scipy.sparse

from .._kernels.structures.arrays import Floats, Ints
from .._kernels.structures.csr import CSR, to_scipy

#: One pass over a piece makes a cut for every so many of its parts. At a hub all
#: subtrees are small, and a pass for each would take quadratic time.
_PARTS_PER_CUT = 32


def split_tree(
    edges: CSR, sizes: Ints, targets: Floats, rough: Ints, rng: np.random.Generator
) -> Ints:
    """Return a part for each node, with sizes about in proportion to `targets`.

    The tree spans each community of `rough` first, so a cut seldom divides one.
    """
    order, ends = _preorder(_random_tree(edges, rough, rng))
    labels = np.empty(len(sizes), np.int32)
    pending = [(np.arange(len(order)), rng.permutation(len(targets)))]
    while pending:
        piece, parts = pending.pop()
        if min(len(piece), len(parts)) < 2:
            labels[order[piece]] = parts[0]
            continue
        stops, left = np.searchsorted(piece, ends[piece]), np.ones(len(piece), bool)
        for first, count in _best_cuts(sizes[order[piece]], stops, targets[parts]):
            if left[subtree := slice(first, stops[first])].all() and count < len(parts):
                pending.append((piece[subtree], parts[:count]))
                left[subtree], parts = False, parts[count:]
        pending += [(piece[left], parts)] if left.any() else []
    return labels


def _best_cuts(sizes: Ints, stops: Ints, targets: Floats) -> Ints:
    """Return the subtrees that best fit the first few `targets`, and those numbers."""
    running = sizes.cumsum()  # in preorder
    below = running[stops - 1] - running + sizes
    wanted = targets.cumsum()[:-1] * sizes.sum() / targets.sum()
    counts = np.searchsorted((wanted[1:] + wanted[:-1]) / 2, below)
    misses = abs(below - wanted[counts])
    firsts = misses.argsort(kind="stable")
    firsts = firsts[stops[firsts] - firsts < len(sizes)]  # the whole is no cut
    firsts = firsts[: 1 + len(targets) // _PARTS_PER_CUT]
    return np.column_stack([firsts, counts[firsts] + 1])


def _random_tree(
    edges: CSR, rough: Ints, rng: np.random.Generator
) -> scipy.sparse.csr_array:
    """Return a spanning forest, with its trees chained together below one more node."""
    from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

    n = len(rough)
    narrow = edges._replace(indptr=edges.indptr.astype(np.int32))  # for SciPy 1.15
    links = scipy.sparse.triu(to_scipy(narrow, n), format="coo")
    links.data = rng.uniform(1, 2, links.nnz) + (rough[links.row] != rough[links.col])
    forest = minimum_spanning_tree(links).tocoo()
    roots = np.unique(connected_components(forest, False)[1], return_index=True)[1]
    roots = rng.permutation(roots)
    pairs = np.append(forest.row, roots), np.concatenate([forest.col, [n], roots[:-1]])
    return scipy.sparse.csr_array(
        (np.ones(len(pairs[0])), np.array(pairs, np.int32)), (n + 1, n + 1)
    )


def _preorder(tree: scipy.sparse.csr_array) -> tuple[Ints, Ints]:
    """Return the nodes below the last in preorder, and where each subtree ends."""
    from scipy.sparse.csgraph import breadth_first_order

    n = tree.shape[0] - 1
    # SciPy's depth-first order takes quadratic time at a hub.
    visits, parents = (x.tolist() for x in breadth_first_order(tree, n, False))
    counts, places, free = [1] * (n + 1), [0] * (n + 1), [0] * (n + 1)
    for v in reversed(visits[1:]):
        counts[parents[v]] += counts[v]
    for v in visits[1:]:
        places[v] = free[parents[v]]
        free[v] = places[v] + 1
        free[parents[v]] += counts[v]
    order = np.argsort(places[:n])
    return order, np.arange(n) + np.array(counts)[order]
