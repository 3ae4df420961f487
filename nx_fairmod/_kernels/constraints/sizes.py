"""Limits on the number of communities and on their sizes."""

import math
from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable, signed
from ..structures.arrays import Floats, Ints, sum_by
from .penalties import PenaltyUpdate, Priority, convex, next_penalty
from .protocol import Aggregation


class SizeState(NamedTuple):
    """The size of every community."""

    #: By node.
    weights: Ints
    #: What a weight of 1 counts for in a violation, and the weight that counts for 1.
    scale: float
    node_weight: int
    #: By community.
    least: Ints
    most: Ints
    #: Whether a community may dissolve instead of growing, while there are spare ones.
    optional: bool
    #: How many more there are than can hold all nodes: now, and when the sweep began.
    spare: Ints
    priority: Priority
    #: How much dearer each unit of violation makes the next; see `penalties`.
    curvature: float
    sizes: Ints
    penalties: Floats
    #: How far sizes may fall short of their limits for now, and how far exceed them.
    leeway: Ints

    @jitable
    def removal_gain(self, labels: Ints, v: int) -> float:
        """Return the cost saved if `v` left its community."""
        return _saved(self, signed(labels[v]), -self.weights[v])

    @jitable
    def insertion_gain_bound(self, c: int) -> float:
        """Return all that `c` costs now."""
        cost: float = self.penalties[c] * _violation(self, c, self.sizes[c])
        return cost * self.scale

    @jitable
    def insertion_gain(self, labels: Ints, v: int, c: int) -> float:
        """Return the cost saved if `v` joined `c`."""
        return _saved(self, c, self.weights[v])

    @jitable
    def forbids_move(self, labels: Ints, v: int, c: int) -> float:
        """Forbid emptying a community that must exist: few moves would refill it."""
        source = labels[v]
        required = self.spare[0] <= 0 if self.optional else self.least[source] > 0
        return 1.0 if required and self.sizes[source] == self.weights[v] else 0.0

    @jitable
    def apply_move(self, labels: Ints, v: int, c: int) -> float:
        """Record the move of `v` to `c`."""
        self.sizes[labels[v]] -= self.weights[v]
        self.spare[0] += int(self.sizes[c] == 0) - int(self.sizes[labels[v]] == 0)
        self.sizes[c] += self.weights[v]
        return 0.0

    @jitable
    def update_penalties(self, labels: Ints, update: PenaltyUpdate) -> float:
        """Update every penalty, and return the infeasibility."""
        total, (infeasibility, weight) = 0.0, self.priority
        self.spare[1] = self.spare[0]
        for c in range(len(self.sizes)):
            violated = _violation(self, c, self.sizes[c]) > 0
            self.penalties[c] = next_penalty(
                update, c, self.penalties[c], violated, weight
            )
            if violated:
                total += infeasibility
        return total

    def relax(self, nodes: float, waive_least: bool) -> bool:
        """Let sizes lie `nodes` from the middle of their limits; say if that is new."""
        room = (self.most - self.least)[self.most > 0].min() / 2
        over = int(max(nodes * self.node_weight - room, 0))
        leeway = [int(self.least.max()) - 1 if waive_least else over, over]
        changed = leeway != self.leeway.tolist()
        self.leeway[:] = leeway
        return bool(changed)

    def aggregate(self, aggregation: Aggregation) -> "SizeState":
        """Return the state with the size of each part."""
        weights = sum_by(aggregation.parts, self.weights, len(aggregation.labels))
        return self._replace(weights=weights.astype(np.int64))


@jitable
def _saved(state: SizeState, c: int, change: int) -> float:
    size = state.sizes[c]
    reduction = _violation(state, c, size) - _violation(state, c, size + change)
    saved: float = state.penalties[c] * reduction * state.scale
    return saved


@jitable
def _violation(state: SizeState, c: int, size: int) -> float:
    if not state.most[c]:  # it must go, but a large one no sooner than a small one
        return float(size)
    short: int = max(state.least[c] - size - state.leeway[0], 0)
    over: int = max(size - state.most[c] - state.leeway[1], 0)
    if short and state.optional and state.spare[1] >= (1 if size else 0):
        # Dissolving costs the root of the size, so that two tiny communities gain by
        # merging. Even one whose nodes hold nobody counts as a node.
        weight = max(size, state.node_weight) * (size > 0)
        return min(short, math.sqrt(weight * (state.least[c] / 2)))
    return convex(short + over, state.curvature)
