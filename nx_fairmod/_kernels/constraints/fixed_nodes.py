"""Nodes that are fixed in a given community, and may not move."""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable
from ..structures.arrays import Bools, Ints
from .protocol import Aggregation


class FixedState(NamedTuple):
    """Which nodes may not move."""

    pinned: Bools

    @jitable
    def forbids_move(self, labels: Ints, v: int, c: int) -> float:
        """Forbid any move of a pinned node."""
        return 1.0 if self.pinned[v] else 0.0

    def aggregate(self, aggregation: Aggregation) -> "FixedState":
        """Return the state in which a part is pinned if any of its nodes is."""
        pinned = np.zeros(len(aggregation.labels), bool)
        pinned[aggregation.parts[self.pinned]] = True
        return FixedState(pinned)
