"""What holds a community together: connectedness, and neighbours in it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ..._convert import Groups, Source
from ..._convert.messages import Message
from ..._convert.options import check_count, check_flag
from ..._kernels.constraints.connectedness import (
    ConnectedState,
    assign_unlabelled,
    new_connected_state,
)
from ..._kernels.constraints.neighbours import NeighbourState
from ..._kernels.constraints.penalties import HARD, Priority
from ..._kernels.runtime.executor import Executor
from ..._kernels.structures.accumulator import new_accumulator
from ..._kernels.structures.arrays import NONE, Ints
from ..._kernels.structures.components import spanning_forest
from ..._kernels.structures.csr import CSR, positions_by_key
from ..._kernels.structures.membership import is_counts
from ..._kernels.structures.network import Network
from ..must_link import join_units
from ..parameters import CONSTRAINTS
from .base import Constraint
from .promise import Promise, Setting, proved

if TYPE_CHECKING:
    from ..promises import Promises


@dataclass(frozen=True)
class Connectedness(Promise):
    """The promise that a community has one piece in each component of the graph."""

    keywords = ("connected",)

    connected: bool = False

    @classmethod
    def read(
        cls, source: Source, attributes: list[Groups], connected: Any = False
    ) -> Self:
        """Return the promise that the argument makes."""
        return cls(check_flag("connected", connected))

    def __bool__(self) -> bool:
        return self.connected

    def describe(self) -> Message:
        """Return the promise as an argument."""
        return Message("`connected=True`")

    def advice(self) -> Message:
        """Return how to waive it."""
        return Message("leave out `connected`")

    def constraint(self, setting: Setting) -> Constraint:
        """Return the constraint that forbids a second piece."""
        return Connected(setting.edges, setting.executor, setting.units)


@dataclass(frozen=True)
class MinNeighbours(Promise):
    """The promise of so many neighbours in a node's community, or all that it has."""

    keywords = ("min_neighbors",)

    wanted: int = 0

    @classmethod
    def read(
        cls, source: Source, attributes: list[Groups], min_neighbors: Any = 0
    ) -> Self:
        """Return the promise that the argument makes."""
        return cls(min(check_count("min_neighbors", min_neighbors, low=0), len(source)))

    def __bool__(self) -> bool:
        return self.wanted > 0

    def describe(self) -> Message:
        """Return the promise as an argument."""
        return Message("`min_neighbors={}`", self.wanted)

    def advice(self) -> Message:
        """Return how to loosen it."""
        return Message("lower `min_neighbors`")

    def refute(self, promises: "Promises", network: Network) -> None:
        """Refuse limits on size or number that leave no room for the neighbours."""
        limits = promises.sizes
        if not limits or is_counts(promises.attributes[0]):
            return
        degrees = np.diff(network.indptr)
        sets = must_link_sets(network.indptr, network.neighbors, self.wanted)
        # By node: the least size of its community.
        least = np.maximum(np.bincount(sets)[sets], degrees.clip(max=self.wanted) + 1)
        most = int((1 / least).sum() + 0.5 / len(least))
        if least.max() > limits.max_size:
            text = "{} keeps {} nodes together, which is above `max_size={}`"
            raise proved(Message(text, self.describe(), least.max(), limits.max_size))
        if most < limits.n_communities:
            text = "{} allows at most {} communities, not `n_communities={}`"
            raise proved(Message(text, self.describe(), most, limits.n_communities))

    def must_link(self, network: Network, units: Ints | None) -> Ints | None:
        """Join each node that needs all of its neighbours to them."""
        leaves = np.mean(np.diff(network.indptr) == 1)
        if self.wanted == 1 and leaves < CONSTRAINTS.few_leaves:
            return units
        return must_link_sets(network.indptr, network.neighbors, self.wanted, units)

    def constraint(self, setting: Setting) -> Constraint:
        """Return the constraint in which every node wants its neighbours."""
        links = setting.edges._replace(values=np.ones(1))
        return Neighbours(links, links, np.diff(links.indptr).clip(max=self.wanted))


class Connected(Constraint):
    """Keeps communities connected, within each component of the graph.

    Nodes that share one of `units` are connected, and must not be separated.
    """

    #: What each node counts for in the size of its piece, if not 1.
    weights: Ints | None = None

    def __init__(self, edges: CSR, executor: Executor, units: Ints | None = None):
        n, self.edges = len(edges.indptr) - 1, edges
        self.components = spanning_forest(edges, np.zeros(n, np.int32), executor).pieces
        self.units = np.arange(n, dtype=np.int32) if units is None else units

    def project(self, labels: Ints, executor: Executor) -> Ints:
        """Keep each community's largest piece, and give the others to neighbours."""
        labels = labels.astype(np.int32, copy=False)
        pieces = spanning_forest(self.edges, labels, executor).pieces
        sizes = np.bincount(pieces, self.weights)
        first = np.unique(pieces, return_index=True)[1]
        places = labels[first] * np.int64(len(labels)) + self.components[first]
        by_size = np.argsort(-sizes, kind="stable")
        largest = by_size[np.unique(places[by_size], return_index=True)[1]]
        if len(largest) == len(sizes):
            return labels
        labels = np.where(np.isin(pieces, largest), labels, NONE)
        return spread_labels(self.edges, self.units, labels, executor)

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> ConnectedState:
        """Return the state of a partition that satisfies the constraint."""
        return new_connected_state(self.edges, self.components, labels, count, executor)


def spread_labels(edges: CSR, units: Ints, labels: Ints, executor: Executor) -> Ints:
    """Return `labels`, where each unit that has NONE takes the nearest other label."""
    labels, members = labels.astype(np.int32), positions_by_key(units, len(labels))
    executor.run(assign_unlabelled, edges, units, members, labels, labels.copy())
    return labels


@dataclass
class Neighbours(Constraint):
    """Gives node ``v`` at least ``needs[v]`` of the nodes in its row of `wanted`."""

    wanted: CSR
    #: The transpose of `wanted`.
    wanted_by: CSR
    needs: Ints
    priority: Priority = HARD

    def __post_init__(self) -> None:
        # A node that needs several neighbours takes others with it. In teams, where the
        # constraint is soft, the sizes are too tight for sets of nodes to move.
        several = self.needs.max(initial=0) > 1
        self.needs_coarse_moves = bool(self.priority == HARD and several)

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> NeighbourState:
        """Return the state of this partition."""
        n = len(labels)
        state = NeighbourState(
            self.wanted,
            self.wanted_by,
            np.arange(n, dtype=np.int32),
            np.arange(n + 1, dtype=np.int64),
            self.needs.astype(np.float64),
            self.priority,
            np.zeros(n),
            np.full(n, penalty),
            new_accumulator(count),
            np.zeros(1, np.int64),
        )
        state.refresh(labels, executor)
        return state


def must_link_sets(
    indptr: Ints, wanted: Ints, needs: Ints | int, units: Ints | None = None
) -> Ints:
    """Number the sets that stay whole because some node needs all that it wants.

    `indptr` and `wanted` are compressed rows. Any `units` stay whole too.
    """
    degrees = np.diff(indptr)
    units = np.arange(len(degrees)) if units is None else units
    bound = degrees <= needs
    tails = np.repeat(np.flatnonzero(bound), degrees[bound])
    return join_units(units, tails, wanted[np.repeat(bound, degrees)])
