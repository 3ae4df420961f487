"""The three forms in which local moving is compiled.

The *ratio* form has one `SumState` and no swaps; it is the path that most searches
take. The *shape* form adds swaps, sizes and connectedness. The *general* form has a
state of every kind, and takes twice as long to compile. States that were not asked for
are inactive, so no combination of constraints needs code of its own. Only a `TieState`
is in none: it extends the form on first use, so that others need not compile it.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from .._kernels.constraints.connectedness import ConnectedState
from .._kernels.constraints.penalties import HARD
from .._kernels.constraints.protocol import ConstraintState, States
from .._kernels.constraints.sizes import SizeState
from .._kernels.constraints.sums import SumState
from .._kernels.multilevel.swaps import MemberIndex, new_member_index
from .._kernels.runtime.executor import Executor
from .._kernels.runtime.jit import interpret
from .._kernels.structures.arrays import Floats
from .._kernels.structures.csr import CSR
from .averages import AverageConstraint
from .base import Constraint
from .connected import ConnectedConstraint
from .neighbours import NeighbourConstraint
from .never_alone import NeverAloneConstraint
from .placement import (
    CannotLinkConstraint,
    FixedConstraint,
    MigrationConstraint,
    MonotoneConstraint,
)
from .proportions import ratio_constraint
from .sizes import SizeConstraint
from .sums import SumConstraint
from .ties import TieConstraint

_RATIO, _SHAPE, _GENERAL = range(3)
#: The first form that has each kind of state, and the constraints that open those.
_FORM_OF = {SumState: _RATIO, SizeState: _SHAPE, ConnectedState: _SHAPE}
_SHAPE_KINDS = SumConstraint | SizeConstraint | ConnectedConstraint
#: An index without members turns swaps off.
_NO_SWAPS = new_member_index(0, 0, 0)


def form_for(constraints: Sequence[Constraint]) -> int:
    """Return the simplest form that holds these constraints."""
    if not all(isinstance(c, _SHAPE_KINDS | TieConstraint) for c in constraints):
        return _GENERAL
    sums = all(isinstance(c, SumConstraint | TieConstraint) for c in constraints)
    return _RATIO if sums and not any(c.needs_swaps for c in constraints) else _SHAPE


def compiled_form(
    states: Sequence[ConstraintState], members: MemberIndex | None, least: int = _RATIO
) -> tuple[States, MemberIndex | None]:
    """Return the arguments of local moving, in the simplest form from `least` on."""
    given: dict[type, Any] = {type(state): state for state in states}
    assert len(given) == len(states)  # there is one place for each kind
    usual = inactive_states()
    needed = (_FORM_OF.get(kind, _GENERAL) for kind in given if kind in usual)
    form = max(least, _SHAPE if members else _RATIO, *needed)
    every = {k: v for k, v in usual.items() if _FORM_OF.get(k, _GENERAL) <= form}
    every |= given
    joined = States(tuple(kind in given for kind in every), tuple(every.values()))
    return joined, None if form == _RATIO else members or _NO_SWAPS


def sums_and_sizes(states: Sequence[ConstraintState], n: int) -> tuple[Any, Floats]:
    """Return `States` of these two kinds, and each node's size and row of columns."""
    given: dict[type, Any] = {type(state): state for state in states}
    sums, sizes = (given.get(k, inactive_states()[k]) for k in (SumState, SizeState))
    rows = np.zeros((n, 1 + len(sums.moving) * (SumState in given)))
    rows[:, 0] = sizes.weights
    if SumState in given:
        indptr, keys, values = sums.columns
        rows[np.arange(n).repeat(np.diff(indptr)), 1 + keys] = values
    return States((SumState in given, SizeState in given), (sums, sizes)), rows


@cache
def inactive_states() -> dict[type, Any]:
    """Return a state of each usual kind, for a graph of one node."""
    executor, zero = Executor(interpret, lambda: None), np.zeros(1, np.int32)
    edges = CSR(np.zeros(2, np.int64), zero[:0], np.ones(1))
    constraints = [
        ratio_constraint([zero], 0, 0),
        AverageConstraint([zero], (1, 1)),
        SizeConstraint(1, 1),
        NeighbourConstraint(edges, edges, zero),
        ConnectedConstraint(edges, executor),
        MigrationConstraint(zero, 0.0),
        MonotoneConstraint(zero),
        FixedConstraint(zero),
        CannotLinkConstraint([]),
        NeverAloneConstraint(np.zeros((1, 0), bool), HARD),
    ]
    states = [constraint.open(zero, 1, 0.0, executor) for constraint in constraints]
    return {type(state): state for state in states}
