"""Given nodes are in different communities."""

from collections.abc import Iterator

import numpy as np

from .._constraints.base import Constraint
from .._constraints.placement import CannotLinkConstraint
from .._convert.messages import show_count
from .._kernels.structures.arrays import Ints
from .base import Candidate, ConstraintInput, Violation
from .node_sets import NodeSets
from .words import Words


class Apart(NodeSets):
    """No two nodes of a set share a community."""

    keywords = ("apart",)

    def in_words(self, words: Words) -> Iterator[str]:
        count = show_count(len(self.sets), "request")
        yield f"Those who should be apart are in different {words.kind[1]} ({count})."

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        sizes, spread = self._spread(candidate.labels)
        for i in np.flatnonzero(spread < sizes).tolist():
            yield from self._sharing(self.sets[i], candidate)

    @property
    def separated(self) -> tuple[Ints, ...]:
        return self.sets

    def constraint(self, given: ConstraintInput) -> Constraint:
        fewest = max(map(len, self.sets))
        return CannotLinkConstraint(self.sets, given.priority, fewest)
