"""`max_awd` and `max_fairness_modularity`, which average over the communities."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._constraints.averages import AverageConstraint
from .._constraints.base import Constraint
from .._convert import Groups, Source
from .._convert.messages import Message
from .._convert.names import captions
from .._convert.options import check_number
from .._kernels.structures.arrays import Ints
from .._kernels.structures.membership import group_totals
from .base import CLEARLY_BELOW, Candidate, ConstraintInput, Promise, Violation, listed
from .words import Words, listing, told_apart

_MEASURES = {
    "max_awd": "The share of {} who are out of proportion{} (AWD)",
    "max_fairness_modularity": "The imbalance of the {}{} (fairness-modularity)",
}


@dataclass(frozen=True)
class MaxAverages(Promise):
    """The promised AWD and Q^P. Infinity promises nothing."""

    keywords = tuple(_MEASURES)
    on_counts = needs_groups = replaces_ratio = True

    max_awd: float = math.inf
    max_fairness_modularity: float = math.inf

    @classmethod
    def read(cls, source: Source, groups: list[Groups], **given: Any) -> Self:
        bounds = {name: value for name, value in given.items() if value is not None}
        return cls(**{k: check_number(k, v, high=1) for k, v in bounds.items()})

    @property
    def _in_force(self) -> dict[str, float]:
        return {name: bound for name, bound in vars(self).items() if bound < math.inf}

    def __bool__(self) -> bool:
        return bool(self._in_force)

    def describe(self) -> Message:
        return listed(Message("`{}={:g}`", *entry) for entry in self._in_force.items())

    def advice(self) -> Message:
        names = (Message("`{}`", name) for name in self._in_force)
        return "raise " + Message(" or ").join(names)

    def in_words(self, words: Words) -> Iterator[str]:
        for name, bound in self._in_force.items():
            yield f"{_subject(name, words)} is at most {bound:g}, where 0 is fair."

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        terms, denominators = _exact_terms(candidate)
        values = terms.sum(axis=0) / denominators
        for (name, bound), value in zip(vars(self).items(), values, strict=True):
            if value > bound:
                found, asked = told_apart(value, bound, 4)
                subject = _subject(name, candidate.words)
                text = f"{subject} is {found}, above the {asked} asked."
                yield Violation(name, (), text)

    def terms(self, candidate: Candidate) -> Any:
        return _exact_terms(candidate)[0][:, [k in self._in_force for k in vars(self)]]

    def loosened(self) -> Self:
        # Q^P is a sum of squares.
        awd, qp = self.max_awd, self.max_fairness_modularity
        return type(self)(awd / CLEARLY_BELOW, qp / CLEARLY_BELOW**2)

    def constraint(self, given: ConstraintInput) -> Constraint:
        return AverageConstraint(given.attributes, list(vars(self).values()))


def _subject(keyword: str, words: Words) -> str:
    named = captions([g.label for g in words.groups if g.label is not None])
    by = f" by {listing(named)}" if named else ""
    return _MEASURES[keyword].format(words.member[1], by)


def _exact_terms(candidate: Candidate) -> tuple[Ints, Ints]:
    """Return what each community adds to AWD and Q^P, and the two denominators.

    All are Python's integers, so that one division gives the public measure.
    """
    terms, denominators = np.zeros(2, object), np.ones(2, object)
    for groups in candidate.groups:
        counts = group_totals(candidate.labels, groups.codes)
        p = counts.sum(axis=0)
        n, norm = int(p.sum()), int(p @ p)
        surplus = (counts * n - np.outer(counts.sum(axis=1), p)).clip(0).sum(axis=1)
        squares, along = (counts * counts).sum(axis=1), counts @ p
        excess = norm * squares.astype(object) - along.astype(object) ** 2
        own = np.array([n**2 or 1, norm**2 or 1], object)
        terms = terms * own + np.column_stack([surplus, excess]) * denominators
        denominators = denominators * own
    return terms, denominators * len(candidate.groups)
