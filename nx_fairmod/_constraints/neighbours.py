"""The constraint that gives each node some of the nodes that it wants."""

from dataclasses import dataclass

import numpy as np

from .._kernels.constraints.neighbours import NeighbourState
from .._kernels.constraints.penalties import HARD, Priority
from .._kernels.runtime.executor import Executor
from .._kernels.structures.accumulator import new_accumulator
from .._kernels.structures.arrays import Ints
from .._kernels.structures.csr import CSR
from .base import Constraint
from .units import join_units


@dataclass
class NeighbourConstraint(Constraint):
    """Gives node ``v`` at least ``needs[v]`` of the nodes in its row of `wanted`."""

    follows_edges = True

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
