"""The members of a community that lie in one component form one connected piece.

No move may violate this. Each piece keeps a spanning tree, so that a leaf may leave at
once, and any other node as soon as its children have found other parents. That usually
takes a step or two, whereas a search for a cut would cross much of the piece.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.executor import Executor
from ..runtime.jit import jitable, signed, unsigned
from ..structures.arrays import NONE, Ints
from ..structures.components import spanning_forest
from ..structures.csr import CSR, positions_by_key, row_range
from .protocol import Aggregation

#: A node may join a community that it has no edge to if that has no member in its
#: component. Only components up to this size are searched for one; a larger
#: component gets its chance at a higher level, where it has fewer nodes.
_SMALL_COMPONENT = 64

# What is known of whether the moving node is a cut vertex of its piece.
_UNTESTED, _NO_CUT, _CUT = range(3)


def assign_unlabelled(
    edges: CSR, units: Ints, members: CSR, labels: Ints, queue: Ints
) -> None:
    """Spread labels, breadth first, over the units that have none."""
    head = tail = 0
    for v in range(len(labels)):
        if labels[v] != NONE:
            queue[tail] = v
            tail += 1
    while head < tail:
        for i in row_range(edges, queue[head]):
            if labels[edges.columns[i]] != NONE:
                continue
            for j in row_range(members, units[edges.columns[i]]):
                u = members.columns[j]
                labels[u], queue[tail] = labels[queue[head]], u
                tail += 1
        head += 1


def new_connected_state(
    edges: CSR, components: Ints, labels: Ints, room: int, executor: Executor
) -> "ConnectedState":
    """Return the state of a partition whose communities are connected."""
    return ConnectedState(
        edges,
        components,
        positions_by_key(components, int(components.max()) + 1),
        spanning_forest(edges, labels, executor).parents,
        np.bincount(labels, minlength=room),
        np.empty_like(labels),
        np.zeros(1, np.int64),
        np.zeros(len(labels), np.int64),
        np.zeros(1, np.int64),
    )


class ConnectedState(NamedTuple):
    """A spanning tree of every piece."""

    edges: CSR
    #: By node, its component; and by component, its nodes.
    components: Ints
    members: CSR
    #: By node; NONE for a root.
    parents: Ints
    #: By community: its nodes at this level.
    sizes: Ints
    queue: Ints
    cut_status: Ints
    #: By node: the last search that found it in its subtree. And the searches so far.
    marks: Ints
    searches: Ints

    @jitable
    def removal_gain(self, labels: Ints, v: int) -> float:
        """Select `v`. The test of its leaving waits until a move is worth it."""
        self.cut_status[0] = _UNTESTED
        return 0.0

    @jitable
    def forbids_move(self, labels: Ints, v: int, c: int) -> float:
        """Forbid a move that starts a second piece in `c`, or cuts its own."""
        if self.cut_status[0] == _CUT:
            return 1.0
        if _link(self.edges, labels, v, c) == NONE and _is_present(self, labels, v, c):
            return 1.0
        if self.cut_status[0] == _UNTESTED:
            self.cut_status[0] = _NO_CUT if _make_leaf(self, labels, v) else _CUT
        return 1.0 if self.cut_status[0] == _CUT else 0.0

    @jitable
    def apply_move(self, labels: Ints, v: int, c: int) -> float:
        """Attach `v` to the tree of `c`."""
        if self.cut_status[0] == _UNTESTED:
            _make_leaf(self, labels, v)
        self.parents[v] = _link(self.edges, labels, v, c)
        self.sizes[labels[v]] -= 1
        self.sizes[c] += 1
        return 0.0

    def aggregate(self, aggregation: Aggregation) -> "ConnectedState | None":
        """Return the state of the parts, unless one shares several components.

        A component that a part has to itself cannot be cut, and does not count.
        """
        parts, own = aggregation.parts, self.components
        holder = np.empty(len(self.members.indptr), parts.dtype)
        holder[own] = parts
        shared = np.bincount(own, holder[own] != parts)[own] > 0
        components = np.empty_like(aggregation.labels)
        components[parts] = own
        components[parts[shared]] = own[shared]
        if (components[parts] != own)[shared].any():
            return None
        room = len(self.sizes)
        return new_connected_state(
            aggregation.edges,
            components,
            aggregation.labels,
            room,
            aggregation.executor,
        )

    def refresh(self, labels: Ints, executor: Executor) -> None:
        """Rebuild the forest."""
        self.parents[:] = spanning_forest(self.edges, labels, executor).parents
        self.sizes[:] = np.bincount(labels, minlength=len(self.sizes))


@jitable
def _link(edges: CSR, labels: Ints, v: int, c: int) -> int:
    """Return a neighbour of `v` in `c`, or NONE."""
    for i in row_range(edges, v):
        if labels[unsigned(edges.columns[i])] == c:
            return signed(edges.columns[i])
    return NONE


@jitable
def _is_present(state: ConnectedState, labels: Ints, v: int, c: int) -> bool:
    """Return whether `c` may have a member in the component of `v`."""
    members, component = state.members, signed(state.components[v])
    if members.indptr[component + 1] - members.indptr[component] > _SMALL_COMPONENT:
        return bool(state.sizes[c] > 0)
    return _link(members, labels, component, c) != NONE


@jitable
def _make_leaf(state: ConnectedState, labels: Ints, v: int) -> bool:
    """Give the children of `v` other parents; return False if one can have none.

    The forest stays valid either way.
    """
    edges, parents = state.edges, state.parents
    for i in row_range(edges, v):
        child = signed(edges.columns[i])
        if parents[child] != v:
            continue
        if parents[v] == NONE:
            parents[v], parents[child] = child, NONE
        elif not _reattach(state, labels, v, child):
            return False
    return True


@jitable
def _reattach(state: ConnectedState, labels: Ints, v: int, child: int) -> bool:
    """Search the subtree of `child` for an edge out that avoids `v`; attach it."""
    edges, parents, queue = state.edges, state.parents, state.queue
    queue[0], head, tail = child, 0, 1
    state.marks[child] = state.searches[0] = state.searches[0] + 1
    while head < tail:
        inside = signed(queue[head])
        for i in row_range(edges, inside):
            other = signed(edges.columns[i])
            if other == v or labels[other] != labels[v]:
                continue
            if parents[other] == inside:
                queue[tail] = other
                tail += 1
            elif other != parents[inside] and not _is_in_subtree(state, other):
                while inside != v:  # reverse the path from here up to `child`
                    parents[inside], other, inside = other, inside, parents[inside]
                return True
        head += 1
    return False


@jitable
def _is_in_subtree(state: ConnectedState, node: int) -> bool:
    """Return whether `node` is in the subtree being searched, and mark it if so.

    Behind a cut, every edge asks this. The marks spare each a climb to the top.
    """
    parents, marks, search = state.parents, state.marks, state.searches[0]
    top = node
    while top != NONE and marks[top] != search:
        top = parents[top]
    while top != NONE and node != top:
        marks[node], node = search, parents[node]
    return top != NONE
