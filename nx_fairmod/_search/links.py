"""Bring named nodes together or apart by paths, where communities stay connected.

No single move can take a node that lies deep in one community to another. A path can,
but it may cut the communities that it crosses, and so break other links.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from .._constraints.base import Constraint
from .._constraints.connected import ConnectedConstraint
from .._constraints.neighbours import NeighbourConstraint
from .._constraints.placement import CannotLinkConstraint, FixedConstraint, flattened
from .._kernels.constraints.penalties import HARD
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import NONE, Floats, Ints
from .._kernels.structures.components import spanning_forest
from .._kernels.structures.csr import CSR, to_csr, to_scipy
from .parameters import PATHS


class Links(NamedTuple):
    """Pairs of nodes that stand in for `together`, `apart` and `pinned`."""

    edges: CSR
    components: Ints
    #: By node: the number of its links.
    counts: Ints
    #: A row for each pair, whose second node is the centre of its set.
    together: Ints
    #: The members of the sets to keep apart, those of `centres` last, and their sets.
    apart: tuple[Ints, Ints]
    #: The centres of the pinned sets.
    centres: Ints

    def extra_work(self, budget: float) -> float:
        """Return the steps that the population gets besides its usual `budget`."""
        budgets = np.sqrt(self.counts.sum() / 2).clip(*PATHS.budgets)
        return min(float(budgets) * budget, PATHS.max_steps)

    def added_to(self, others: tuple[Constraint, ...]) -> Iterator[Constraint]:
        """Yield `others`, with heavy constraints on the links."""
        priority, n = HARD._replace(weight=PATHS.soft), len(self.counts)
        wanted, needs = scipy.sparse.csr_array((n, n)), np.zeros(n, int)
        # Fixed nodes must be in place before a projection connects their communities.
        for c in sorted(others, key=lambda c: not isinstance(c, FixedConstraint)):
            if isinstance(
                c, ConnectedConstraint
            ):  # it keeps the piece with the most links
                c.weights = 1 + PATHS.piece_weight * self.counts
                c.weights[self.centres] += c.weights.sum()
            if isinstance(c, CannotLinkConstraint):
                yield CannotLinkConstraint(PATHS.weight * [*c.sets], priority, c.fewest)
            elif isinstance(c, NeighbourConstraint) and len(self.together):
                wanted, needs = to_scipy(c.wanted, n), c.needs
            else:
                yield c
        if len(self.together):  # no number of neighbours makes up for the centre
            weights = PATHS.weight + np.diff(wanted.indptr)[self.together[:, 0]]
            centres = scipy.sparse.csr_array((weights, self.together.T), (n, n))
            links = to_csr(wanted + centres), to_csr((wanted + centres).T.tocsr())
            joined = NeighbourConstraint(*links, needs + centres.sum(axis=1), priority)
            joined.needs_coarse_moves = needs.max() > 1
            yield joined

    def broken(self, labels: Ints) -> tuple[Ints, Ints]:
        """Return the pairs that are still to be joined, and those to be parted."""
        members, owners = self.apart  # sorting keeps each in its set's place
        members = members[np.lexsort([labels[members], owners])]
        apart = np.column_stack([members[1:], members[:-1]])[np.diff(owners) == 0]
        together = self.together[np.not_equal(*labels[self.together.T])]
        return together, apart[np.equal(*labels[apart.T])]

    def damage(self, labels: Ints, executor: Executor) -> Floats:
        """Return by node the links that it holds, or would cut off a spanning tree."""
        parents = spanning_forest(self.edges, labels.astype(np.int32), executor).parents
        nodes = ends = np.flatnonzero(self.counts)
        below = np.zeros(len(labels))
        while len(nodes):
            np.add.at(below, nodes, self.counts[ends])
            nodes, ends = (x[parents[nodes] != NONE] for x in (parents[nodes], ends))
        above = np.bincount(labels, self.counts)[labels] - below
        damage: Floats = np.minimum(below - self.counts, above) + 2 * self.counts
        damage[self.centres] += len(labels)
        return damage

    def join(self, labels: Ints, pairs: Ints, costs: Floats) -> Ints:
        """Give the community of the dearer node of each pair a path to the other."""
        flip = np.greater(*costs[pairs.T]) & np.equal(*self.components[pairs.T])
        ends, staying = np.where(flip, pairs.T[::-1], pairs.T)
        labels, costs, targets = labels.copy(), costs.copy(), labels[staying]
        for c in np.unique(targets):
            edges = self.edges._replace(values=costs[self.edges.columns])
            starts, nodes = np.flatnonzero(labels == c), ends[targets == c]
            parents = _paths_from(starts, to_scipy(edges, len(costs)))[1]
            while len(nodes := nodes[nodes >= 0]):
                labels[nodes] = c
                costs[nodes] += PATHS.damage_cost
                nodes = parents[nodes]
        return labels

    def part(self, labels: Ints, pairs: Ints, costs: Floats) -> Ints:
        """Give the nearest other community, or a new one, a path to each pair."""
        # Node n + v stands for v as the start of a path into another community.
        n, labels = len(labels), labels.copy()
        tails, heads = to_scipy(self.edges, n).tocoo(copy=True).coords
        tails += n * (labels[tails] != labels[heads])
        graph = scipy.sparse.csr_matrix((costs[heads], (tails, heads)), (2 * n, 2 * n))
        lengths, parents, starts = _paths_from(n + np.arange(n), graph)
        nodes = pairs[np.arange(len(pairs)), lengths[pairs].argmin(axis=1)]
        found = np.where(starts < 0, labels.max() + 1, labels[starts % n])
        while len(nodes := np.unique(nodes[(nodes >= 0) & (nodes < n)])):
            labels[nodes], nodes = found[nodes], parents[nodes]
        return labels


def link_pieces(
    edges: CSR, sets: Ints, apart: Sequence[Ints], anchors: Ints, executor: Executor
) -> tuple[Ints, Ints, Links]:
    """Return by node its piece and the centre of its set, and the links between them.

    Nodes with one number in `sets` must end together, and those in a set of `apart`
    apart, as must all `anchors`.
    """
    n = len(sets)
    pieces, components = (
        spanning_forest(edges, labels.astype(np.int32), executor).pieces
        for labels in (sets, np.zeros(n))
    )
    # The centre of a set is in its largest piece in the largest component.
    firsts = np.unique(pieces, return_index=True)[1]
    sizes = np.bincount(pieces), np.bincount(components)[components[firsts]]
    firsts = firsts[np.lexsort(sizes)[::-1]]
    centres = firsts[np.unique(sets[firsts], return_index=True)[1]][sets]
    together = np.column_stack([firsts, centres[firsts]])[centres[firsts] != firsts]
    counts = np.bincount(np.append(together, flattened(apart)[0]), minlength=n)
    members = flattened([*apart, held := centres[anchors]])
    return pieces, centres, Links(edges, components, counts, together, members, held)


def _paths_from(starts: Ints, graph: Any) -> Any:
    """Return by node the cost from the nearest start, its parent, and that start."""
    return scipy.sparse.csgraph.dijkstra(graph, True, starts, True, min_only=True)
