"""Bounds that the caller chooses on some groups' shares of every community."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

import numpy as np

from .._constraints.proportions import eased, ratio_constraint
from .._constraints.sums import SumConstraint
from .._convert import Groups, Source
from .._convert.lookup import suggest
from .._convert.messages import Message, show
from .._convert.options import check_number
from .._kernels.structures.arrays import Floats
from .._kernels.structures.membership import group_sizes, group_totals
from .._kernels.structures.network import node_count
from .base import (
    CLEARLY_BELOW,
    Candidate,
    ConstraintInput,
    Facts,
    Refutation,
    Violation,
)
from .bounds import ShareBounds
from .proportions import Proportions, slack_in_parts
from .words import Words

_Ranges: TypeAlias = Mapping[Any, Sequence[float | None]]
#: Some groups' least and greatest shares, or a list of those for `Separately`.
ShareRanges: TypeAlias = _Ranges | Sequence[_Ranges]


@dataclass(frozen=True, eq=False)
class Shares(Proportions):
    """The promised range of each group's share, which a count may miss by `slack`."""

    keywords, also_reads = ("shares",), ("slack",)
    remedy = "widen `shares`"
    replaces_ratio = True

    #: By attribute: a row of each group's least share, and a row of its greatest.
    ranges: tuple[Floats, ...] = ()
    slack: float = 0.0
    #: The argument, as the caller would type it.
    text: str = ""

    @classmethod
    def read(
        cls, source: Source, groups: list[Groups], shares: Any = None, slack: Any = 0
    ) -> Self:
        if shares is None or not len(source):
            return cls()
        each = list(shares) if isinstance(shares, list | tuple) else [shares]
        if not all(isinstance(given, Mapping) for given in each):
            text = "`shares` must map groups to bounds, as in {}, not be {}"
            raise TypeError(Message(text, "{'f': (0.3, 0.6)}", show(shares)))
        if len(each) != len(groups) or not any(each):
            text = "`shares` must name a group, and have one mapping for each attribute"
            raise ValueError(Message(text + " of `attr`, which has {}", len(groups)))
        ranges = tuple(map(_read_ranges, groups, each))
        return cls(ranges, float(slack), show(shares))

    def describe(self) -> Message:
        slack = Message(" (`slack={:g}`)", self.slack) if self.slack else ""
        return Message("`shares={}`", self.text) + slack

    def in_words(self, words: Words) -> Iterator[str]:
        slack = self._slack_clause(words)
        for groups, ranges in zip(words.groups, self.ranges, strict=True):
            for i, (low, high) in enumerate(ranges.T.tolist()):
                if low or high < 1:
                    yield f"{self._range_in_words(words, groups, i, low, high)}{slack}."

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        slack, parts = slack_in_parts(self.slack)
        for groups, ends in zip(candidate.groups, self.ranges, strict=True):
            counts = group_totals(candidate.labels, groups.codes)
            counts = np.pad(counts, ((0, 0), (0, ends.shape[1] - counts.shape[1])))
            scaled = counts * float(parts)
            sizes = scaled.sum(axis=1, keepdims=True)
            most, least = ((scaled + s) / sizes.clip(1) for s in (slack, -slack))
            outside = ((most < ends[0]) | (least > ends[1])) & (sizes > 0)
            yield from self._violations_in(
                candidate.words, groups, counts, outside, ends
            )

    def loosened(self) -> Self:
        factors = np.array([[CLEARLY_BELOW], [1 / CLEARLY_BELOW]])
        return replace(self, ranges=tuple(ends * factors for ends in self.ranges))

    def refute(self, facts: Facts) -> Refutation | None:
        """Refuse a range that the whole graph lies outside, by more than any slack."""
        count = facts.limits.n_communities or node_count(facts.network)
        leeway = self.slack * (count + 0.5)  # the half covers any rounding
        for groups, (low, high) in zip(facts.groups, self.ranges, strict=True):
            sizes = group_sizes(groups.codes)
            most, least = (sizes + leeway) / sizes.sum(), (sizes - leeway) / sizes.sum()
            if (outside := (most < low) | (least > high)).any():
                i = int(outside.argmax())
                text = "group {} is {:.4g}% of `G`, so some community must break {}"
                found = show(groups.names[i]), 100 * sizes[i] / sizes.sum()
                return Refutation(Message(text, *found, self.describe()))
        return None

    def narrowed(self, bounds: ShareBounds, attribute: int) -> ShareBounds:
        slack = self.slack * (1 + eased(self.slack, -1))
        return bounds.within(*self._eased_range(attribute), slack)

    def _eased_range(self, attribute: int) -> tuple[Floats, Floats]:
        """Return an attribute's least and greatest shares, as kernels use them."""
        low, high = self.ranges[attribute].tolist()
        least = [share * (1 - eased(share, 1)) for share in low]
        return np.array(least), np.array([s * (1 + eased(s, -1)) for s in high])

    def constraint(self, given: ConstraintInput) -> SumConstraint:
        """Return the constraint of a ratio that is as narrow, but with these bounds."""
        low, high = np.hstack(list(map(self._eased_range, range(len(self.ranges)))))
        sums = ratio_constraint(given.attributes, 1 - min(high - low), self.slack)
        sums.bounds = sums.bounds._replace(low=low, high=high)
        return sums


def _read_ranges(groups: Groups, given: Mapping[Any, Any]) -> Floats:
    ranges = np.array([np.zeros(len(groups.names)), np.ones(len(groups.names))])
    for group, ends in given.items():
        if group not in groups.names:
            text = "`shares` names {}, which is not a group; {}"
            raise ValueError(Message(text, show(group), suggest(group, groups.names)))
        name = Message("each bound of `shares` on {}", show(group))
        if not (isinstance(ends, tuple | list | np.ndarray) and len(ends) == 2):
            text = "`shares` must give {} a pair (least, greatest), not {}"
            raise TypeError(Message(text, show(group), show(ends)))
        column = ranges[:, groups.names.index(group)]
        for i, end in enumerate(ends):
            column[i] = i if end is None else check_number(name, end, high=1)
        if column[0] > column[1]:
            text = "`shares` gives {} a least share of {:g}, above its greatest of {:g}"
            raise ValueError(Message(text, show(group), *column))
    return ranges
