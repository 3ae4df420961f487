"""Renumber a graph breadth first, so that neighbours lie close together in memory."""

import numpy as np

from ..runtime.batches import VISITS
from ..runtime.jit import Runner, signed, unsigned
from .arrays import NONE, Ints
from .csr import CSR, row_range, spread
from .network import (
    Network,
    edges_of,
    graph_size,
    is_uniform,
    map_strengths,
    node_count,
)
from .prefetch import CACHED, prefetch_keys

#: Nodes are renumbered only if that brings neighbours this many times closer.
_WORTHWHILE = 4
#: A breadth-first order with this share of the nodes in one layer keeps none close.
_WIDE = 0.25


def reorder_bfs(network: Network) -> tuple[Network, Ints]:
    """Return the renumbered network, and the old number of each of its nodes.

    Where the given order is about as good, it is kept, which spares a second copy of
    the edges during the search.
    """
    n, edges = node_count(network), edges_of(network)
    hub = int(np.diff(edges.indptr).argmax()) if n else 0
    if not len(edges.columns) or (
        len(edges.columns) > CACHED and _is_small_world(network, hub)
    ):
        return network, np.arange(n)
    order, position = np.zeros(n, np.int32), np.full(n, NONE, np.int32)
    order[0], position[hub] = hub, 0
    columns, values = np.empty_like(edges.columns), np.empty_like(edges.values)
    new = CSR(np.zeros(n + 1, np.int64), columns, values)
    run, queue = Runner(graph_size(network)), (0, 1, 0)
    while queue[0] < n:
        queue = run(_copy_breadth_first, edges, new, order, position, *queue, VISITS)
    if spread(edges) < _WORTHWHILE * spread(new):
        return network, np.arange(n)
    weights = network.weights if is_uniform(network) else new.values
    strengths = map_strengths(network, lambda strength: strength.take(order))
    totals = network.total, network.loops
    return Network(*new[:2], weights, *strengths, *totals), order.astype(np.int64)


def _copy_breadth_first(
    old: CSR,
    new: CSR,
    order: Ints,
    position: Ints,
    head: int,
    tail: int,
    root: int,
    steps: int,
) -> tuple[int, int, int]:
    """Go on for about `steps`; return the ends of the queue, and the last root.

    The queue is `order` itself. When a node leaves it, all its neighbours get their
    numbers, so its row can be written at once.
    """
    entry, weighted = signed(new.indptr[head]), len(old.values) > 1
    limit = head + entry + steps
    while head < len(order) and head + entry < limit:
        if head == tail:  # the next component begins
            while position[root] != NONE:
                root += 1
            order[tail], position[root], tail = root, tail, tail + 1
        prefetch_keys(old, order, head, position)
        for i in row_range(old, signed(order[head])):
            u = old.columns[i]
            if position[unsigned(u)] == NONE:
                order[tail], position[unsigned(u)], tail = u, tail, tail + 1
            new.columns[unsigned(entry)] = position[unsigned(u)]
            if weighted:
                new.values[unsigned(entry)] = old.values[i]
            entry += 1
        head += 1
        new.indptr[head] = entry
    return head, tail, root


def _is_small_world(network: Network, root: int) -> bool:
    """Return whether a search from `root` keeps doubling until it is far too wide."""
    indptr, reached = network.indptr, np.arange(node_count(network)) == root
    while len(nodes := np.flatnonzero(reached)) < _WIDE * len(reached):
        degrees = indptr[nodes + 1] - indptr[nodes]
        shifts = np.repeat(indptr[nodes + 1] - degrees.cumsum(), degrees)
        shifts = shifts[: len(reached) // 2]  # enough to pass the width, if it does
        reached[network.neighbors[shifts + np.arange(len(shifts))]] = True
        if np.count_nonzero(reached) < 2 * len(nodes):
            return False
    return True
