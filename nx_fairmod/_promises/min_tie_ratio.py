"""Every group keeps nearly as large a share of its ties as the whole network does."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._constraints.base import Constraint
from .._constraints.ties import TieConstraint
from .._convert import Groups, Source
from .._convert.messages import Message
from .._convert.options import check_number
from .._convert.ties import group_sums, node_ties, tie_ratios
from .base import Candidate, ConstraintInput, Promise, Violation
from .words import Words, told_apart


@dataclass(frozen=True)
class MinTieRatio(Promise):
    """The promised tie ratio."""

    keywords = ("min_tie_ratio",)
    remedy = "lower `min_tie_ratio`"
    needs_groups = needs_ties = True

    min_tie_ratio: float = 0.0

    @classmethod
    def read(
        cls, source: Source, groups: list[Groups], min_tie_ratio: Any = None
    ) -> Self:
        given = 0 if min_tie_ratio is None else min_tie_ratio
        return cls(check_number("min_tie_ratio", given, high=1))

    def describe(self) -> Message:
        return Message("`min_tie_ratio={:g}`", self.min_tie_ratio)

    def in_words(self, words: Words) -> Iterator[str]:
        yield (
            f"Each group keeps at least {self.min_tie_ratio:g} times the share of its "
            f"ties within {words.kind[1]} that the whole network keeps."
        )

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        ties, words = node_ties(candidate.network, candidate.labels), candidate.words
        for groups in candidate.groups:
            ratios = tie_ratios(*ties, groups.codes)
            for i in np.flatnonzero(ratios < self.min_tie_ratio).tolist():
                found, _ = told_apart(ratios[i], self.min_tie_ratio, 2)
                text = (
                    f"{words.member[1].capitalize()} {words.group(groups, i)} keep "
                    f"{found} times the share of their ties that the whole network "
                    f"keeps, below the {self.min_tie_ratio:g} asked."
                )
                yield Violation("min_tie_ratio", (), text, attribute=groups.label)

    def terms(self, candidate: Candidate) -> Any:
        """Return how far each community leaves each group short of its ties."""
        network, attributes, labels, _ = candidate
        kept, held = node_ties(network, labels)
        inside = kept * (labels == np.arange(labels.max() + 1)[:, None])
        due = self.min_tie_ratio * held / (2 * network.total)
        short = (due * row.sum() - row for row in inside)
        return [np.hstack([group_sums(x, g.codes) for g in attributes]) for x in short]

    def constraint(self, given: ConstraintInput) -> Constraint:
        assert given.network  # only teams have none
        return TieConstraint(given.network, given.attributes, self.min_tie_ratio)
