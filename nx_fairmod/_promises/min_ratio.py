"""The fairness ratio: each group's share of a community is near its overall share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from .._constraints.base import Constraint
from .._constraints.proportions import ratio_constraint, share_range
from .._convert import Groups, Source
from .._convert.messages import Either, Message, show, show_count
from .._convert.names import captions
from .._convert.options import check_number
from .._convert.values import as_float
from .._kernels.structures.arrays import NONE, Bools, Ints
from .._kernels.structures.membership import group_sizes, group_totals, is_counts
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

#: What ``min_ratio="auto"`` means, unless another promise takes the ratio's place.
USUAL_RATIO = 0.8
#: This many distinct numbers are more likely a quantity than the codes of groups.
_MANY_NUMBERS = 10


@dataclass(frozen=True)
class MinRatio(Proportions):
    """The promised fairness ratio, which each count may miss by `slack`."""

    keywords = "min_ratio", "slack"

    min_ratio: float = 0.0
    slack: float = 0.0

    @classmethod
    def read(
        cls, source: Source, groups: list[Groups], min_ratio: Any = 0, slack: Any = 0
    ) -> Self:
        ratio = check_number("min_ratio", 0 if min_ratio is None else min_ratio, high=1)
        return cls(ratio, check_number("slack", slack))

    def describe(self) -> Message:
        ratio = Message("`min_ratio={:g}`", self.min_ratio)
        return ratio + Message(", `slack={:g}`", self.slack) if self.slack else ratio

    def advice(self) -> Message:
        more_slack = Message("raise `slack`" if self.slack else "pass `slack=1`")
        return Message("lower `min_ratio`, or {}", more_slack)

    def in_words(self, words: Words) -> Iterator[str]:
        ratio = self.min_ratio
        end = f" (a fairness ratio of {ratio:g}){self._slack_clause(words)}."
        for groups in words.groups:
            if len(sizes := group_sizes(groups.codes)) == 2:  # one range says it all
                own, other = np.sort(sizes) / sizes.sum()
                low = max(own * ratio, 1 - other / ratio)
                high = min(own / ratio, 1 - other * ratio)
                # Rounded outwards, so that the sentence is true if the promise is kept.
                low, high = np.floor(np.round([1000 * low, -1000 * high], 6)) / 1000
                g = int(sizes.argmin())
                yield self._range_in_words(words, groups, g, low, -high) + end
            else:
                by = "" if groups.label is None else captions([groups.label])[0] + " "
                yield (
                    f"Each {by}group's share of every {words.noun} is {ratio:g} to "
                    f"{1 / ratio:.3g} times its overall share{end}"
                )

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        """Yield for each community the group that lies furthest outside its range."""
        for groups in candidate.groups:
            counts = group_totals(candidate.labels, groups.codes)
            if not (outside := self.outside(counts)).any():
                continue
            overall = counts.sum(axis=0) / counts.sum()
            low, high = ends = overall * self.min_ratio, overall / self.min_ratio
            shares = counts / counts.sum(axis=1, keepdims=True).clip(1)
            # A group that is lacking is easier to picture than the others' excess.
            gaps = outside * np.where(shares < low, 2 + low - shares, 1 + shares - high)
            outside &= np.arange(len(low)) == gaps.argmax(axis=1)[:, None]
            yield from self._violations_in(
                candidate.words, groups, counts, outside, ends
            )

    def outside(self, counts: Ints) -> Bools:
        """Return which counts, by community and group, miss the ratio."""
        # Each test is one division of exact integers, just as in `fairness_ratio`.
        n, ratio = counts.sum(), self.min_ratio
        slack, parts = slack_in_parts(min(self.slack, float(n)))
        fair = np.outer(counts.sum(axis=1), counts.sum(axis=0)) * float(parts)
        most, least = (counts * parts + slack) * n, (counts * parts - slack) * n
        enough = (most >= fair) | (most / np.maximum(fair, 1) >= ratio)
        few_enough = (least <= fair) | (fair / np.maximum(least, 1e-9) >= ratio)
        return np.asarray(~(enough & few_enough))

    def loosened(self) -> Self:
        return replace(self, min_ratio=CLEARLY_BELOW * self.min_ratio)

    def refute(self, facts: Facts) -> Refutation | None:
        """Refuse more communities than the smallest group has members for."""
        # A community needs a member of every group, unless none of its nodes counts.
        (groups, name, size), limits = smallest_group(facts.groups), facts.limits
        groupless = uncounted(groups.codes) // max(limits.min_size, 1)
        if self.slack or limits.fewest <= size + groupless:
            return None
        members = f"has only {size}"
        if is_counts(groups.codes):
            members = f"is in only {show_count(size, 'node')}"
        text = (
            "{} requires {} communities. At `min_ratio={:g}` each needs a member of "
            "group {}, which {}. {}"
        )
        values = facts.limits_given, limits.fewest, self.min_ratio, name, members
        advice = Message("Pass `slack=1`, or merge small groups")
        return Refutation(Message(text, *values, _if_quantity(groups) or advice))

    def narrowed(self, bounds: ShareBounds, attribute: int) -> ShareBounds:
        sizes = bounds.group_sizes
        return bounds.within(*share_range(sizes, self.min_ratio, self.slack))

    def constraint(self, given: ConstraintInput) -> Constraint:
        return ratio_constraint(given.attributes, self.min_ratio, self.slack)


def smallest_group(attributes: Sequence[Groups]) -> tuple[Groups, str, int]:
    """Return the group in the fewest nodes: its attribute, its name and that number."""
    found = []
    for groups in attributes:
        nodes = group_sizes(
            groups.codes.clip(0, 1) if is_counts(groups.codes) else groups.codes
        )
        name = show(groups.names[nodes.argmin()])
        name += "" if groups.label is None else f" of {show(groups.label)}"
        found.append((groups, name, int(nodes.min())))
    return min(found, key=lambda entry: entry[2])


def ways_round(groups: Groups) -> Message:
    """Return the ways round a small group. `slack` is none: it leaves single nodes."""
    advice = Message(
        "Bound an average in place of the ratio, as with `max_awd=0.1`; "
        "pool small groups; or {} and pass `missing='ignore'`",
        Either("give them the value None", "name them with --missing-value"),
    )
    return Message(". ").join(filter(None, [_if_quantity(groups), advice]))


def _if_quantity(groups: Groups) -> Message:
    """Return advice for groups that may be the values of a quantity, such as income."""
    if np.isfinite(list(map(as_float, groups.names))).sum() < _MANY_NUMBERS:
        return Message()
    return Message(
        "If the groups are a quantity, make bands, {}, or balance it with `means`",
        Either("as with pandas.qcut(values, 3)", "with --bands"),
    )


def uncounted(groups: Ints) -> int:
    """Return the number of nodes that are in no group."""
    absent = ~groups.any(axis=1) if is_counts(groups) else groups == NONE
    return int(np.count_nonzero(absent))
