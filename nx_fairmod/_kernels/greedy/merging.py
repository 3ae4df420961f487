"""The merge loop of FairFN."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..runtime.batches import batches
from ..runtime.jit import Runner, jitable, signed
from ..structures.arrays import NONE, Floats, Ints
from ..structures.csr import CSR, row_range, value_at
from ..structures.membership import is_counts
from ..structures.network import Network, edges_of, graph_size, node_count, reorder_bfs
from .clusters import Clusters, join_clusters, new_clusters
from .leaves import Leaves, find_twin_leaves
from .linked import Linked, best_linked, invalidate, mark_merged, new_linked
from .links import Links, add_link, gather, join_links, make_room, new_links
from .priority_queue import update
from .unlinked import Unlinked, best_unlinked, join_unlinked, new_unlinked


class Merges(NamedTuple):
    """The merges in order."""

    #: The first nodes of the two communities, the lower one first.
    pairs: Ints
    #: The change in Q times the square of the total weight.
    gains: Floats


class _State(NamedTuple):
    clusters: Clusters
    links: Links
    leaves: Leaves
    linked: Linked
    unlinked: Unlinked


def merge_all(
    network: Network,
    groups: Ints,
    resolution: float,
    strict: bool,
    advance: Callable[[int], object],
) -> Merges:
    """Merge until no pair is allowed, calling `advance` with each batch's size."""
    n, run = node_count(network), Runner(graph_size(network))
    network, names = reorder_bfs(network)
    groups = groups[names]
    kinds = single = groups
    if is_counts(groups):  # no node is a single member of a group
        kinds = np.unique(groups, axis=0, return_inverse=True)[1].ravel()
        single = np.full(n, NONE)
    linked = new_linked(single, len(network.neighbors))
    state = _State(
        new_clusters(network, groups, names, resolution, strict),
        new_links(network, defers=bool(linked.bounds.is_rare.any())),
        find_twin_leaves(network, kinds, names),
        linked,
        new_unlinked(names),
    )
    for start, stop in batches(n):
        run(_add_edges, state, edges_of(network), start, stop)
    del network  # frees the renumbered copy
    most = max(n - 1, 0)
    merges = Merges(np.empty((most, 2), np.int64), np.empty(most))
    for start, stop in batches(most):
        done, exhausted = start, False
        while done < stop and not exhausted:
            done, exhausted = run(_merge_some, state, merges, done, stop)
        advance(done - start)
        if exhausted:
            return Merges(merges.pairs[:done], merges.gains[:done])
    return merges


def _add_edges(state: _State, edges: CSR, start: int, stop: int) -> None:
    """Link each of these nodes to the later ones."""
    waiting = state.leaves.waiting
    for u in range(start, stop):
        for i in row_range(edges, u):
            v = signed(edges.columns[i])
            if u < v and not (waiting[u] or waiting[v]):
                add_link(state.links, u, v, value_at(edges, i))
        invalidate(state.linked, u)


def _merge_some(
    state: _State, merges: Merges, start: int, stop: int
) -> tuple[int, bool]:
    """Merge from `start` towards `stop`; return how far, and if no pair is left."""
    clusters, links, _, linked, unlinked = state
    for step in range(start, stop):
        u = best_linked(linked, links, clusters)
        if u == NONE:
            return step, False
        v, gain = linked.partner[u], linked.candidates.value[u]
        if gain <= 0:  # an unlinked merge never gains more
            rival = best_unlinked(
                unlinked, clusters, step, gain, linked.candidates.rank[u]
            )
            if rival != NONE:
                u, v = rival, unlinked.partner[rival]
                gain = unlinked.candidates.value[rival]
        if gain == -np.inf:
            return step, True
        if clusters.name[u] > clusters.name[v]:
            u, v = v, u
        merges.pairs[step, 0] = clusters.name[u]
        merges.pairs[step, 1] = clusters.name[v]
        merges.gains[step] = gain
        _merge(state, u, v, step + 1)
    return stop, False


@jitable
def _merge(state: _State, u: int, v: int, now: int) -> None:
    clusters, links, _, linked, unlinked = state
    for member in (u, v):  # in this order, since v may be the twin after u
        _activate_twin(state, member)
        mark_merged(linked, links, member)
    kept, gone = (u, v) if links.degree[u] >= links.degree[v] else (v, u)
    join_clusters(clusters, kept, gone, now)
    join_links(links, kept, gone)
    join_unlinked(unlinked, clusters, kept, gone)
    update(linked.candidates, gone, -np.inf, NONE)
    invalidate(linked, kept)


@jitable
def _activate_twin(state: _State, leaf: int) -> None:
    """Give the next twin of a leaf that is about to merge its edge."""
    _, links, leaves, linked, _ = state
    twin = leaves.next_twin[leaf]
    if twin == NONE:
        return
    leaves.next_twin[leaf] = NONE
    gather(links, leaf)
    half = links.gathered[0]
    hub, weight = signed(links.target[half]), links.weight[half >> 1]
    make_room(links, hub, 1)
    add_link(links, twin, hub, weight)
    # The hub is no older than the twin, so it handles the new edge.
    invalidate(linked, hub)
