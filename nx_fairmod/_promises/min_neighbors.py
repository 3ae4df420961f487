"""Every node has some of its neighbours in its community."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from .._constraints.base import Constraint
from .._constraints.neighbours import NeighbourConstraint, must_link_sets
from .._convert import Groups, Source
from .._convert.messages import Message, show_count
from .._convert.options import check_count
from .._kernels.structures.arrays import Ints
from .._kernels.structures.membership import is_counts
from .._kernels.structures.network import Network
from .base import Candidate, ConstraintInput, Facts, Promise, Refutation, Violation
from .tallies import inner_links
from .words import Words

#: Below this share of leaves, penalties keep them with their neighbours sooner than
#: contracting them would.
_FEW_LEAVES = 0.05


@dataclass(frozen=True)
class MinNeighbors(Promise):
    """The promise of so many neighbours in a node's community, or all that it has."""

    keywords: ClassVar[tuple[str, ...]] = ("min_neighbors",)
    remedy = "lower `min_neighbors`"
    needs_ties = True

    wanted: int = 0

    @classmethod
    def read(cls, source: Source, groups: list[Groups], min_neighbors: Any = 0) -> Self:
        return cls(min(check_count("min_neighbors", min_neighbors, low=0), len(source)))

    def in_words(self, words: Words) -> Iterator[str]:
        least = show_count(self.wanted, "neighbour")
        fewer = ", or all that they have" if self.wanted > 1 else ", if they have any"
        yield f"Each member has at least {least} in their {words.noun}{fewer}."

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        indptr, columns = candidate.network[:2]
        return self._lacking(
            indptr, columns, candidate, "has {} and is with", "neighbour"
        )

    def _lacking(
        self, indptr: Ints, columns: Ints, candidate: Candidate, verb: str, noun: str
    ) -> Iterator[Violation]:
        """Yield the nodes that have too few of their row in their community."""
        labels, words, degrees = candidate.labels, candidate.words, np.diff(indptr)
        needs = degrees.clip(max=self.wanted)
        inside = np.diff(inner_links(indptr, columns, labels)[0])
        for v in np.flatnonzero(inside < needs).tolist():
            c = int(labels[v])
            text = (
                f"{words.nodes(np.array([v]))} in {words.community(c)} "
                f"{verb.format(show_count(degrees[v], noun))} "
                + (f"only {inside[v]}, not {needs[v]}." if inside[v] else "none.")
            )
            yield Violation(self.keywords[0], (c,), text, (v,))

    def refute(self, facts: Facts) -> Refutation | None:
        """Refuse limits on size or number that leave no room for the neighbours."""
        (indptr, neighbors, *_), limits = facts.network, facts.limits
        if not facts.limits_given or is_counts(facts.groups[0].codes):
            return None
        sets = must_link_sets(indptr, neighbors, self.wanted)
        # By node: the least size of its community.
        least = np.diff(indptr).clip(max=self.wanted) + 1
        least = np.maximum(np.bincount(sets)[sets], least)
        most, given = int((1 / least).sum() + 0.5 / len(least)), self.describe()
        if least.max() > limits.max_size:
            text = "{} keeps {} nodes together, which is above `max_size={}`"
            return Refutation(Message(text, given, least.max(), limits.max_size))
        if most < limits.n_communities:
            text = "{} allows at most {} communities, not `n_communities={}`"
            return Refutation(Message(text, given, most, limits.n_communities))
        return None

    def must_link(self, network: Network, units: Ints | None) -> Ints | None:
        """Join each node that needs all of its neighbours to them."""
        if self.wanted == 1 and np.mean(np.diff(network.indptr) == 1) < _FEW_LEAVES:
            return units
        return must_link_sets(network.indptr, network.neighbors, self.wanted, units)

    def constraint(self, given: ConstraintInput) -> Constraint:
        links = given.edges._replace(values=np.ones(1))
        needs = np.diff(links.indptr).clip(max=self.wanted)
        return NeighbourConstraint(links, links, needs)
