"""What local moving asks of a constraint.

For a given partition each constraint has a `ConstraintState`: a ledger of running
totals and penalties, as a named tuple whose methods kernels may call. A constraint is
either *penalised*, and may be violated for a while, or it holds from the start and
forbids every move that would violate it.
"""

from collections.abc import Callable
from itertools import compress
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from ..runtime.executor import Executor
from ..runtime.jit import compiled_as
from ..structures.accumulator import merge_rows
from ..structures.arrays import Ints
from ..structures.csr import CSR
from .penalties import PenaltyUpdate


class Aggregation(NamedTuple):
    """How the nodes of one level join into those of the next."""

    #: By node: its part. A part lies within one community.
    parts: Ints
    #: By part: its nodes, its edges to other parts, and its community.
    members: CSR
    edges: CSR
    labels: Ints
    executor: Executor

    def summed(self, rows: CSR, width: int) -> CSR:
        """Return, for a row of positive values per node, the sum over each part."""
        keys = np.arange(width, dtype=np.int32)
        return merge_rows(rows, self.members, keys, width, False, self.executor)


class ConstraintState(Protocol):
    """One constraint's totals for one partition. A cost is violation times penalty.

    A local move calls `removal_gain`, then the next three for each promising target,
    and `apply_move` if the node moves. A state may omit any method but `aggregate`.
    """

    def removal_gain(self, labels: Ints, v: int) -> float:
        """Select `v` as the moving node; return the cost saved if it left."""

    def insertion_gain_bound(self, c: int) -> float:
        """Return a quick upper bound on `insertion_gain`."""

    def insertion_gain(self, labels: Ints, v: int, c: int) -> float:
        """Return the cost saved if `v`, having left, joined `c`; often negative."""

    def forbids_move(self, labels: Ints, v: int, c: int) -> float:
        """Return 1 if `v` may not move to `c`, and else 0."""

    def apply_move(self, labels: Ints, v: int, c: int) -> float:
        """Record the move of `v` to `c`, which `labels` does not show yet."""

    def update_penalties(self, labels: Ints, update: PenaltyUpdate) -> float:
        """Update every penalty, and return the infeasibility."""

    def aggregate(self, aggregation: Aggregation) -> Self | None:
        """Return the state for the next level, or None if it can have none.

        Totals by community are shared, so that moves there are recorded here too.
        """

    def refresh(self, labels: Ints, executor: Executor) -> None:
        """Catch up with the moves made at coarser levels."""


class States(NamedTuple):
    """The states of several constraints, of which only the `active` ones count.

    The inactive ones fill the tuple up to one of the types that are compiled.
    """

    active: tuple[bool, ...]
    states: tuple[ConstraintState, ...]

    def interpreted(self) -> dict[str, list[Callable[..., float]]]:
        """Return by name the methods of the active states."""
        active = list(compress(self.states, self.active))
        return {
            name: [getattr(state, name) for state in active if hasattr(state, name)]
            for name in vars(ConstraintState)
            if not name.startswith("_")
        }


def _summed(name: str) -> Callable[..., float]:
    """Return a function that sums one method over the active states that have it."""

    def unrolled(states: Any, *types: Any) -> Any:
        # numba cannot loop over a tuple of mixed types, so this writes the sum out.
        kinds = [state.instance_class for state in states[1]]
        methods = {i: getattr(k, name) for i, k in enumerate(kinds) if hasattr(k, name)}
        terms = [f"(m{i}(s[1][{i}], *args) if s[0][{i}] else 0.0)" for i in methods]
        scope = {f"m{i}": method for i, method in methods.items()}
        source = f"lambda s, *args: {' + '.join(['0.0', *terms])}"
        return eval(source, scope | {"__name__": __name__})

    @compiled_as(unrolled)
    def total(states: Any, *args: Any) -> float:
        result = 0.0
        for method in states[name]:
            result += method(*args)
        return result

    return total


removal_gain = _summed("removal_gain")
insertion_gain_bound = _summed("insertion_gain_bound")
insertion_gain = _summed("insertion_gain")
forbids_move = _summed("forbids_move")
apply_move = _summed("apply_move")
update_penalties = _summed("update_penalties")
