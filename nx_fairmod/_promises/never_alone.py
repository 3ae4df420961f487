"""Nobody is the only one of their kind in a community."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._constraints.base import Constraint
from .._constraints.never_alone import NeverAloneConstraint
from .._convert import Groups, Source
from .._convert.messages import Message, show_count
from .._convert.rules import AttributeReader, Minority, read_never_alone
from .._kernels.structures.arrays import Bools, Ints
from .base import (
    Candidate,
    ConstraintInput,
    Facts,
    Promise,
    Refutation,
    Total,
    Violation,
)
from .words import Words


@dataclass(frozen=True, eq=False)
class NeverAlone(Promise):
    """A community has none of each minority, or at least two."""

    keywords = ("never_alone",)
    remedy = "name fewer in `never_alone`"

    minorities: Sequence[Minority] = ()

    @classmethod
    def read(cls, source: Source, groups: list[Groups], never_alone: Any = ()) -> Self:
        """Return the promise that pairs of an attribute and a value make."""
        pairs = never_alone if len(source) else None
        return cls(read_never_alone(AttributeReader(source), pairs))

    def describe(self) -> Message:
        return Message("`never_alone` ({})", show_count(len(self.minorities), "value"))

    def in_words(self, words: Words) -> Iterator[str]:
        for label, value, _ in self.minorities:
            yield f"No {words.noun} has only one member {words.trait(label, value)}."

    def missed(self, total: Total) -> Bools:
        """Return for each minority the communities that have just one of it."""
        return np.array([total(one.members) == 1 for one in self.minorities])

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        labels, words = candidate.labels, candidate.words
        each = zip(self.minorities, self.missed(candidate.total), strict=True)
        for (label, value, members), missed in each:
            for v in np.flatnonzero(members & missed[labels]).tolist():
                c, who = int(labels[v]), words.nodes(np.array([v]))
                where = f"in {words.community(c)} {words.trait(label, value)}"
                text = f"{who} is the only one {where}."
                yield Violation("never_alone", (c,), text, (v,))

    def refute(self, facts: Facts) -> Refutation | None:
        """Refuse a minority of one."""
        for minority in self.minorities:
            if len(nodes := np.flatnonzero(minority.members)) == 1:
                text = "under {}, only one node has the value"
                return Refutation(Message(text, self.describe()), nodes)
        return None

    def reordered(self, order: Ints) -> Self:
        return type(self)(
            [m._replace(members=m.members[order]) for m in self.minorities]
        )

    def constraint(self, given: ConstraintInput) -> Constraint:
        kinds = np.column_stack([minority.members for minority in self.minorities])
        return NeverAloneConstraint(kinds, given.priority)
