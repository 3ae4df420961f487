"""The two forms in which local moving is compiled.

The *ratio* form has one `SumState` and no swaps; it is the path that most searches
take. The *general* form has a state of every kind, and those that were not asked for
are inactive. So no combination of constraints needs code of its own. Only a `TieState`
is in neither: it extends the form on first use, so that others need not compile it.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from .._kernels.constraints.penalties import HARD
from .._kernels.constraints.protocol import ConstraintState, States
from .._kernels.constraints.sums import SumState
from .._kernels.multilevel.swaps import MemberIndex, new_member_index
from .._kernels.runtime.executor import Executor
from .._kernels.runtime.jit import interpret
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

#: An index without members turns swaps off.
_NO_SWAPS = new_member_index(0, 0, 0)


def needs_general_form(constraints: Sequence[Constraint]) -> bool:
    """Return whether the ratio form cannot hold these constraints."""
    kinds = SumConstraint, TieConstraint
    return any(c.needs_swaps or not isinstance(c, kinds) for c in constraints)


def compiled_form(
    states: Sequence[ConstraintState],
    members: MemberIndex | None,
    general: bool = False,
) -> tuple[States, MemberIndex | None]:
    """Return the arguments of local moving, in the simpler form unless `general`."""
    given: dict[type, Any] = {type(state): state for state in states}
    assert len(given) == len(states)  # there is one place for each kind
    usual = inactive_states()
    simple = not (general or members) and given.keys() & usual.keys() <= {SumState}
    every = ({SumState: usual[SumState]} if simple else usual) | given
    joined = States(tuple(kind in given for kind in every), tuple(every.values()))
    return joined, None if simple else members or _NO_SWAPS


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
