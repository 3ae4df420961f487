"""Everyone is in a team with some of the people whom they asked for."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._constraints.base import Constraint
from .._constraints.neighbours import NeighbourConstraint
from .._kernels.structures.csr import to_csr
from .base import Candidate, ConstraintInput, Violation
from .min_neighbors import MinNeighbors
from .words import Words


@dataclass(frozen=True, eq=False)
class MinFriends(MinNeighbors):
    """The same as `min_neighbors`, but a wish goes one way."""

    keywords = ("min_friends",)

    #: A sparse matrix whose row ``u`` has the wishes of ``u``.
    wishes: Any = None

    def in_words(self, words: Words) -> Iterator[str]:
        fewer = ", or with all if they named fewer" if self.wanted > 1 else ""
        yield f"Whoever named friends is with at least {self.wanted} of them{fewer}."

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        rows = self.wishes.indptr, self.wishes.indices
        return self._lacking(*rows, candidate, "asked for {} and has", "friend")

    def constraint(self, given: ConstraintInput) -> Constraint:
        wanted, wanted_by = (
            to_csr(matrix)._replace(values=np.ones(1))
            for matrix in (self.wishes, self.wishes.T.tocsr())
        )
        needs = np.diff(wanted.indptr).clip(max=self.wanted)
        return NeighbourConstraint(wanted, wanted_by, needs, given.priority)
