"""Each community's mean of a score is near the overall one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._constraints.base import Constraint
from .._constraints.means import even, mean_constraint
from .._convert import Groups, Source
from .._convert.messages import Message
from .._convert.rules import AttributeReader, Score, read_means
from .._kernels.structures.arrays import Bools, Floats, Ints
from .base import Candidate, ConstraintInput, Promise, Total, Violation
from .words import Words


@dataclass(frozen=True, eq=False)
class Means(Promise):
    """The promise that each mean is within its tolerance."""

    keywords, also_reads = ("means",), ("n_communities", "part_sizes")
    remedy = "raise a tolerance in `means`"

    scores: Sequence[Score] = ()

    @classmethod
    def read(cls, source: Source, groups: list[Groups], **given: Any) -> Self:
        count = int(given.get("n_communities") or len(given.get("part_sizes", ())))
        means = given.get("means") if len(source) else None
        return cls(read_means(AttributeReader(source), means, count))

    def describe(self) -> Message:
        each = (f"{score.label} within {score.tolerance:.3g}" for score in self.scores)
        return Message("`means` ({})", ", ".join(each))

    def in_words(self, words: Words) -> Iterator[str]:
        for score in self.scores:
            within = f"within {score.tolerance:.{score.decimals()}f} of everyone's"
            yield f"Each {words.noun}'s mean {score.label} is {within}."

    def missed(self, total: Total) -> Bools:
        """Return for each score the communities whose mean is too far off."""
        return np.array([abs(_gaps(s.values, total)) > s.leeway for s in self.scores])

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        total = candidate.total
        for score, missed in zip(self.scores, self.missed(total), strict=True):
            if not missed.any():
                continue
            gaps, overall = _gaps(score.values, total), np.nanmean(score.values)
            for c in np.flatnonzero(missed).tolist():
                digits = score.decimals(abs(gaps[c]) - score.tolerance)
                text = (
                    f"{candidate.words.subject(c)} has a mean {score.label} of "
                    f"{overall + gaps[c]:.{digits}f}, which is more than "
                    f"{round(score.tolerance, digits):g} "
                    f"{'above' if gaps[c] > 0 else 'below'} the overall "
                    f"{overall:.{digits}f}."
                )
                yield Violation("means", (c,), text)

    def reordered(self, order: Ints) -> Self:
        return type(self)([s._replace(values=s.values[order]) for s in self.scores])

    def constraint(self, given: ConstraintInput) -> Constraint:
        columns = [even(s.values, s.tolerance, given.priority) for s in self.scores]
        return mean_constraint(columns)


def _gaps(values: Floats, total: Total) -> Floats:
    """Return each community's mean less everyone's, or 0 if it has no values."""
    deviations = np.nan_to_num(values - np.nanmean(values))
    return np.asarray(total(deviations) / total(~np.isnan(values)).clip(1))
