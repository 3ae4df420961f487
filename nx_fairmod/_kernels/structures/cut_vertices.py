"""The branches that cut vertices cut off, by Hopcroft and Tarjan's method."""

from typing import NamedTuple

import numpy as np

from ..runtime.executor import Executor
from .arrays import NONE, Ints
from .csr import CSR


class Branches(NamedTuple):
    """Sets of nodes that touch the rest of the graph at one vertex only."""

    #: The nodes in order of discovery, and the parent of each, or NONE for a root.
    order: Ints
    parents: Ints
    #: By branch: the range of `order` that it takes up. Ranges nest or are disjoint.
    starts: Ints
    stops: Ints


def find_branches(edges: CSR, executor: Executor) -> Branches:
    """Return the branches that lead away from the largest hub of each component."""
    roots = np.argsort(-np.diff(edges.indptr), kind="stable")
    order, parents, stops, *_ = table = np.full((6, len(roots)), NONE, np.int64)
    executor.run(_search, edges, roots, *table)
    starts = np.flatnonzero(stops != NONE)
    return Branches(order, parents[order], starts, stops[starts])


def _search(
    edges: CSR,
    roots: Ints,
    order: Ints,
    parents: Ints,
    stops: Ints,
    positions: Ints,
    lowest: Ints,
    cursors: Ints,
) -> None:
    """Fill `order`, `parents` by node, and `stops` by a branch's first position.

    `lowest` is the earliest position that an edge from a node's subtree reaches.
    """
    count = 0
    for root in roots:
        v = root if positions[root] == NONE else NONE
        while v != NONE:
            if positions[v] == NONE:
                order[count], cursors[v] = v, edges.indptr[v]
                positions[v] = lowest[v] = count
                count += 1
            if cursors[v] < edges.indptr[v + 1]:
                u = edges.columns[cursors[v]]
                cursors[v] += 1
                if positions[u] == NONE:
                    parents[u], v = v, u
                elif positions[u] < lowest[v]:
                    lowest[v] = positions[u]
                continue
            child, v = v, parents[v]
            if v != NONE and lowest[child] >= positions[v]:
                stops[positions[child]] = count
            elif v != NONE and lowest[child] < lowest[v]:
                lowest[v] = lowest[child]
