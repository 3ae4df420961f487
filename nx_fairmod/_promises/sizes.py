"""Limits on the number of communities and on their sizes."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress
from typing import Any, Self

import numpy as np

from .._constraints.base import Constraint
from .._constraints.sizes import SizeConstraint
from .._convert import Groups, Source
from .._convert.messages import Message, show_count
from .._convert.options import check_count
from .._kernels.structures.membership import is_counts, node_sizes, size_scale
from .base import (
    Candidate,
    ConstraintInput,
    Facts,
    Promise,
    Refutation,
    Violation,
    listed,
)
from .bounds import Limits
from .words import Words


@dataclass(frozen=True)
class Sizes(Limits, Promise):
    """The promise of these limits."""

    keywords = "n_communities", "min_size", "max_size", "part_sizes"
    on_counts = is_bounds = True

    #: The nodes that hold nobody, which only `Counts` can have.
    empty_nodes: int = 0

    @classmethod
    def read(
        cls,
        source: Source,
        groups: list[Groups],
        n_communities: Any = None,
        min_size: Any = None,
        max_size: Any = None,
        part_sizes: tuple[tuple[int, int], ...] = (),
    ) -> Self:
        sizes = node_sizes(groups[0].codes)
        total, empty = int(sizes.sum()), int(np.count_nonzero(sizes == 0))
        if part_sizes:
            lows, highs = zip(*part_sizes, strict=True)
            n_communities, min_size, max_size = len(lows), min(lows), max(highs)
        least = (
            int(not empty) if min_size is None else check_count("min_size", min_size)
        )
        most = total if max_size is None else check_count("max_size", max_size)
        k = 0 if n_communities is None else check_count("n_communities", n_communities)
        return cls(total, least, min(most, total), k, part_sizes, empty)

    @property
    def _in_force(self) -> list[str]:
        free = 0 if self.empty_nodes else 1
        binds = self.n_communities, self.min_size > free, self.max_size < self.total
        return list(compress(self.keywords, binds))

    def __bool__(self) -> bool:
        return bool(self._in_force)

    def waived(self) -> Self:
        """Return the limits that every partition keeps."""
        total, empty = self.total, self.empty_nodes
        return type(self)(total, int(not empty), total, 0, (), empty)

    def describe(self) -> Message:
        if self.part_sizes:
            shown = ", ".join(dict.fromkeys(_span(*ends) for ends in self.part_sizes))
            return Message("{} `parts` of size {}", self.n_communities, shown)
        return listed(Message("`{}={}`", k, vars(self)[k]) for k in self._in_force)

    def advice(self) -> Message:
        if self.part_sizes:
            return Message("raise `tolerance`")
        verbs = {"n_communities": "change", "min_size": "lower", "max_size": "raise"}
        ways = (Message("{} `{}`", verbs[name], name) for name in self._in_force)
        return Message(", or ").join(ways)

    def in_words(self, words: Words) -> Iterator[str]:
        if self.n_communities:
            verb = "is" if self.n_communities == 1 else "are"
            yield f"There {verb} {show_count(self.n_communities, *words.kind)}."
        spans = [f"at least {self.min_size:,}"] * ("min_size" in self._in_force)
        spans += [f"at most {self.max_size:,}"] * ("max_size" in self._in_force)
        if len(spans) == 2:
            spans = [_span(self.min_size, self.max_size)]
        if spans:
            yield f"Each {words.noun} has {spans[0]} {words.member[1]}."

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        words, used = candidate.words, candidate.total(None) > 0
        sizes = candidate.total(node_sizes(candidate.groups[0].codes)).astype(np.int64)
        ends = np.tile([self.min_size, self.max_size], (len(sizes), 1))
        if self.part_sizes:  # any further community has no room
            ends = np.pad(self.part_sizes, ((0, len(sizes)), (0, 0)))[: len(sizes)]
        for c in np.flatnonzero(used & (sizes != sizes.clip(*ends.T))).tolist():
            above = int(sizes[c] > ends[c, 1])
            text = (
                f"{words.subject(c)} has {show_count(sizes[c], *words.member)}, "
                f"{('below', 'above')[above]} the {ends[c, above]:,} asked."
            )
            yield Violation(("min_size", "max_size")[above], (c,), text)
        if self.n_communities not in (0, count := int(used.sum())):
            found = f"{'is' if count == 1 else 'are'} {show_count(count, *words.kind)}"
            text = f"There {found}, not the {self.n_communities:,} asked."
            yield Violation("n_communities", (), text)

    def refute(self, facts: Facts) -> Refutation | None:
        """Refuse limits into which the nodes cannot be divided."""
        codes, least, most = facts.groups[0].codes, self.min_size, self.max_size
        if most < min(least, self.total):
            text = "`min_size={}` is above `max_size={}`"
            return Refutation(Message(text, least, most))
        if self.n_communities > len(codes):
            text = "`n_communities={}` is above the {} nodes of `G`"
            return Refutation(Message(text, self.n_communities, len(codes)))
        if not len(codes):
            return None
        room = self.total // least if least else len(codes)
        if not -(-self.total // most) <= self.fewest <= room:
            noun = "people" if is_counts(codes) else "nodes"
            text = "{} {} cannot be split with {}"
            return Refutation(Message(text, self.total, noun, self.describe()))
        if (sizes := node_sizes(codes)).max() > most:
            text = "holds {:,} people, which is too many for {}"
            reason = Message(text, sizes.max(), self.describe())
            return Refutation(reason, np.array([sizes.argmax()]), of_node=True)
        return None

    def constraint(self, given: ConstraintInput) -> Constraint:
        codes = given.attributes[0]
        ends: Any = self.min_size, self.max_size
        if self.n_communities:
            ends = np.transpose(self.part_sizes or [ends] * self.n_communities)
        if not is_counts(codes):
            return SizeConstraint(ends[0], ends[1], given.priority)
        # Give a node without people a small weight, so that its community does not
        # count as empty. All such nodes together weigh less than one person.
        person = self.empty_nodes + 1
        weights = (node_sizes(codes) * person).clip(1)
        least, most = np.maximum(ends[0] * person, 1), ends[1] * person + person - 1
        scale = size_scale(codes) / person
        return SizeConstraint(least, most, given.priority, weights, scale)


def _span(least: int, most: int) -> str:
    return f"{least} to {most}" if least < most else str(least)
