"""Adaptive penalties on violated constraints.

Every constraint, such as one group's share of one community, has its own penalty, in
mean edge weights per node of violation. After each sweep the penalty rises if the
constraint is violated, and falls if not. So it stays near the value at which a
violation just stops paying: the Lagrange multiplier. A single penalty for all would
have to be the highest of these, and would freeze the rest of the partition.

Penalties change only between sweeps, and one sweep at too low a penalty can undo a
whole start. So a violation also costs a quadratic term, as in the augmented Lagrangian
method, which stops it from growing far within a sweep.
"""

from typing import NamedTuple

from ..runtime.jit import jitable
from ..structures.arrays import Floats, Ints


class PenaltySchedule(NamedTuple):
    """How penalties change after a sweep. By default they do not."""

    #: Factors for violated constraints and for satisfied ones.
    rise: float = 1.0
    fall: float = 1.0
    floor: float = 0.0
    #: Multiplied by each constraint's `Priority.weight`. It overrides the floor.
    ceiling: float = 1e100
    #: Whether an empty community counts as violated, lest nodes escape to it cheaply.
    guards_empty: bool = True


class Priority(NamedTuple):
    """How much a constraint matters, when not all can be satisfied."""

    #: What each violation adds to a partition's infeasibility. A less infeasible
    #: partition is better whatever its modularity, and an infinitely infeasible one
    #: is never returned.
    infeasibility: float
    #: Multiplies the ceiling on its penalty, so that it prevails over a lower priority.
    weight: float


HARD = Priority(float("inf"), 1.0)


class PenaltyUpdate(NamedTuple):
    """What a constraint needs to update its penalties, and where it reports them."""

    schedule: PenaltySchedule
    #: By community: its nodes, and the highest penalty among its violated constraints.
    sizes: Ints
    max_penalty: Floats


@jitable
def convex(violation: float, curvature: float) -> float:
    """Return what a violation costs at a penalty of 1."""
    return violation * (1.0 + curvature * violation)


@jitable
def next_penalty(
    update: PenaltyUpdate, c: int, penalty: float, violated: bool, weight: float
) -> float:
    """Return the next penalty of a constraint on community `c`."""
    rise, fall, floor, ceiling, guards_empty = update.schedule
    penalty *= rise if violated or (guards_empty and not update.sizes[c]) else fall
    penalty = min(max(penalty, floor), ceiling * weight)
    if violated:
        update.max_penalty[c] = max(update.max_penalty[c], penalty)
    return penalty
