"""The merge loop of FairFN."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..runtime.batches import batches
from ..runtime.jit import Runner, jitable, signed
from ..structures.arrays import NONE, Floats, Ints
from ..structures.csr import CSR, row_range, value_at
from ..structures.membership import is_counts
from ..structures.network import Network, edges_of, graph_size, node_count
from ..structures.reordering import reorder_bfs
from .clusters import Clusters, join_clusters, lone_groups, new_clusters
from .leaves import Leaves, find_twin_leaves
from .linked import Linked, best_linked, invalidate, mark_merged, new_linked
from .links import (
    Links,
    add_link,
    gather,
    join_links,
    make_room,
    new_links,
    rebuild,
    store_edge,
)
from .priority_queue import update
from .unlinked import Unlinked, best_unlinked, join_unlinked, new_unlinked

# Why `_merge_some` returns. Unlinked pairs matter late, when few communities are left,
# so their search gets its memory only then.
_GOING, _NEEDS_UNLINKED, _EXHAUSTED = range(3)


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
    state, most = _new_state(network, groups, resolution, strict, run), max(n - 1, 0)
    merges = Merges(np.empty((most, 2), np.int64), np.empty(most))
    for start, stop in batches(most):
        done, status = start, _GOING
        while done < stop and status != _EXHAUSTED:
            done, status = run(_merge_some, state, merges, done, stop)
            if status == _NEEDS_UNLINKED:
                state = state._replace(unlinked=new_unlinked(state.clusters.name[:n]))
        advance(done - start)
        if status == _EXHAUSTED:
            return Merges(merges.pairs[:done], merges.gains[:done])
    return merges


def _new_state(
    network: Network, groups: Ints, resolution: float, strict: bool, run: Runner
) -> _State:
    """Return one community for each node, and as yet no search for unlinked pairs."""
    n = node_count(network)
    network, names = reorder_bfs(network)
    groups = groups[names]
    rows = groups
    if is_counts(groups):
        rows = np.unique(groups, axis=0, return_inverse=True)[1].ravel()
    linked = new_linked(lone_groups(groups), len(network.neighbors))
    state = _State(
        new_clusters(network, groups, names, resolution, strict),
        new_links(network, defers=bool(linked.bounds.is_rare.any())),
        find_twin_leaves(network, rows, names),
        linked,
        new_unlinked(names[:0]),
    )
    for start, stop in batches(n):
        run(_add_edges, state, edges_of(network), start, stop)
    return state


def _add_edges(state: _State, edges: CSR, start: int, stop: int) -> None:
    """Link each of these nodes to the later ones."""
    links, waiting = state.links, state.leaves.waiting
    for u in range(start, stop):
        for i in row_range(edges, u):
            v = signed(edges.columns[i])
            if not (waiting[u] or waiting[v]):
                links.degree[u] += 1
                if u < v:
                    store_edge(links, u, v, value_at(edges, i))
        invalidate(state.linked, u)
    if stop == len(waiting):
        rebuild(links)


def _merge_some(
    state: _State, merges: Merges, start: int, stop: int
) -> tuple[int, int]:
    """Merge from `start` towards `stop`; return how far, and why it stopped."""
    clusters, links, _, linked, unlinked = state
    for step in range(start, stop):
        u = best_linked(linked, links, clusters)
        if u == NONE:
            return step, _GOING
        v, gain = signed(linked.partner[u]), linked.candidates.value[u]
        if gain <= 0:  # an unlinked merge never gains more
            if not len(unlinked.slot):
                return step, _NEEDS_UNLINKED
            rival = best_unlinked(
                unlinked, clusters, step, gain, linked.candidates.rank[u]
            )
            if rival != NONE:
                u, v = rival, signed(unlinked.partner[rival])
                gain = unlinked.candidates.value[rival]
        if gain == -np.inf:
            return step, _EXHAUSTED
        if clusters.name[u] > clusters.name[v]:
            u, v = v, u
        merges.pairs[step, 0] = clusters.name[u]
        merges.pairs[step, 1] = clusters.name[v]
        merges.gains[step] = gain
        _merge(state, u, v, step + 1)
    return stop, _GOING


@jitable
def _merge(state: _State, u: int, v: int, now: int) -> None:
    clusters, links, _, linked, unlinked = state
    for member in (u, v):  # in this order, since v may be the twin after u
        _activate_twin(state, member)
        mark_merged(links, clusters, member)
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
    twin = signed(leaves.next_twin[leaf])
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
