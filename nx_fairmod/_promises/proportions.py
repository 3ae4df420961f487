"""What the promises on each group's share have in common."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from .._convert import Groups
from .._convert.messages import show_count
from .._kernels.structures.arrays import Bools, Ints
from .base import Promise, Violation
from .words import Words, told_apart


def slack_in_parts(slack: float) -> tuple[float, int]:
    """Return a slack of 0.2 as 1 in fifths, so that counts in fifths stay exact."""
    simple = Fraction(slack).limit_denominator()
    exact = float(simple) == slack
    return (float(simple.numerator), simple.denominator) if exact else (slack, 1)


class Proportions(Promise):
    """A promise of ranges for groups' shares, which a count may miss by `slack`."""

    on_counts = is_bounds = needs_groups = True

    slack: float

    def _slack_clause(self, words: Words) -> str:
        """Return the end of a sentence on shares."""
        noun = words.member[self.slack != 1]
        return f", give or take {self.slack:g} {noun}" if self.slack else ""

    def _range_in_words(
        self, words: Words, groups: Groups, index: int, low: float, high: float
    ) -> str:
        """Return the start of a sentence that bounds one group's share."""
        least, most = f"{100 * low:g}%", f"{100 * high:g}%"
        span = least if least == most else f"{least} to {most}"
        span = f"at least {least}" if high >= 1 else span if low else f"at most {most}"
        whose = f"{words.member[1].capitalize()} {words.group(groups, index)}"
        return f"{whose} are {span} of every {words.noun}"

    def _violations_in(
        self, words: Words, groups: Groups, counts: Ints, outside: Bools, ends: Any
    ) -> Iterator[Violation]:
        """Yield a violation for each of the `counts` that is marked as `outside`.

        `ends` are each group's least and greatest share.
        """
        low, high = ends
        for c, g in np.argwhere(outside).tolist():
            size = counts[c].sum()
            share = counts[c, g] / size
            side, bound = ("below", low[g]) if share < low[g] else ("above", high[g])
            found, asked = told_apart(100 * share, 100 * bound)
            text = (
                f"{words.subject(c)} has {counts[c, g]:,} of "
                f"{show_count(size, *words.member)} {words.group(groups, g)} "
                f"({found}%), {side} the {asked}% asked."
            )
            yield Violation(self.keywords[0], (c,), text, attribute=groups.label)
