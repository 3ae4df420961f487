"""Each team has its share of every value of some attributes, to within one person."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._constraints.base import Constraint
from .._constraints.means import balanced, mean_constraint
from .._kernels.structures.arrays import Bools, Ints
from .base import Candidate, ConstraintInput, Promise, Total, Violation
from .words import Words, listing

#: A sentence names at most this many of an attribute's values.
_MOST_VALUES = 4


class Attribute(NamedTuple):
    """Each person's value as a position in `values`, or NONE."""

    label: str
    values: list[str]
    codes: Ints

    def counts(self, total: Total) -> Ints:
        """Return a row for each team, with how many have each value."""
        columns = [total(self.codes == code) for code in range(len(self.values))]
        return np.column_stack(columns).astype(np.int64)

    def fair_counts(self, counts: Ints) -> tuple[Ints, Ints]:
        """Return each team's share of each value, rounded down and up."""
        totals = np.bincount(self.codes + 1, minlength=len(self.values) + 1)[1:]
        low, remainder = np.divmod(np.outer(counts.sum(axis=1), totals), totals.sum())
        return low, low + (remainder > 0)


@dataclass(frozen=True, eq=False)
class Balance(Promise):
    """The promise that each count is less than 1 from its share."""

    keywords = ("balance",)

    attributes: Sequence[Attribute] = ()

    def in_words(self, words: Words) -> Iterator[str]:
        labels = listing(attribute.label for attribute in self.attributes)
        yield f"Each {words.noun} has its share of every value of {labels}."

    def missed(self, total: Total) -> Bools:
        tables = ((one, one.counts(total)) for one in self.attributes)
        return np.array([(t != t.clip(*a.fair_counts(t))).any(1) for a, t in tables])

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        for one in self.attributes:
            low, high = one.fair_counts(counts := one.counts(candidate.total))
            missed = counts != counts.clip(low, high)
            for c in np.flatnonzero(missed.any(axis=1)).tolist():
                parts = (
                    f"{counts[c, v]} with {one.label} {one.values[v]} (a fair share is "
                    f"{' or '.join(map(str, range(low[c, v], high[c, v] + 1)))})"
                    for v in np.flatnonzero(missed[c])
                )
                has = (
                    f"{candidate.words.subject(c)} has {listing(parts, _MOST_VALUES)}."
                )
                yield Violation("balance", (c,), has)

    def constraint(self, given: ConstraintInput) -> Constraint:
        return mean_constraint(
            [balanced(one.codes, given.priority) for one in self.attributes]
        )
