"""What the promises on each group's share have in common."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from .._convert import Groups
from .._kernels.structures.arrays import Bools, Ints
from .base import Violation
from .words import Words, told_apart


def slack_in_parts(slack: float) -> tuple[float, int]:
    """Return a slack of 0.2 as 1 in fifths, so that counts in fifths stay exact."""
    simple = Fraction(slack).limit_denominator()
    exact = float(simple) == slack
    return (float(simple.numerator), simple.denominator) if exact else (slack, 1)


def slack_clause(slack: float, words: Words) -> str:
    """Return the end of a sentence on shares that may be missed by `slack`."""
    noun = words.member[slack != 1]
    return f", give or take {slack:g} {noun}" if slack else ""


def share_violations(
    rule: str, words: Words, groups: Groups, counts: Ints, outside: Bools, ends: Any
) -> Iterator[Violation]:
    """Yield for each community the group that lies furthest outside its range.

    `outside` marks the `counts` at fault, and `ends` are the least and greatest shares.
    """
    low, high = ends
    for c in np.flatnonzero(outside.any(axis=1)).tolist():
        size = counts[c].sum()
        shares = counts[c] / size
        # A group that is lacking is easier to picture than the others' excess.
        short = outside[c] & (shares < low)
        gaps = low - shares if short.any() else shares - high
        g = int(np.where(short if short.any() else outside[c], gaps, -1).argmax())
        side, bound = ("below", low[g]) if short.any() else ("above", high[g])
        found, asked = told_apart(100 * shares[g], 100 * bound)
        text = (
            f"{words.subject(c)} has {counts[c, g]:,} of {size:,} "
            f"{words.group(groups, g)} ({found}%), {side} the {asked}% asked."
        )
        yield Violation(rule, (c,), text)
