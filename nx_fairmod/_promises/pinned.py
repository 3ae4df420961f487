"""Nodes with one label share a community, and those with different labels do not."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._constraints.base import Constraint
from .._constraints.placement import FixedConstraint
from .._constraints.sums import at_most_one
from .._constraints.units import unit_places
from .._convert import Groups, Source
from .._convert.messages import Message, show_count
from .._convert.rules import read_pins, read_places
from .._convert.values import first_unhashable
from .._kernels.structures.arrays import NONE, Ints
from .base import Candidate, ConstraintInput, Violation
from .node_sets import NodeSets
from .words import Words


@dataclass(frozen=True, eq=False)
class Pinned(NodeSets):
    """Each set lies in one community, which holds no other.

    A search renumbers its communities freely, so a set takes its place only at the end.
    The exception is parts of different sizes.
    """

    keywords, also_reads, noun = ("pinned",), ("part_sizes",), "label"

    #: By set: the position of its community in the result.
    places: tuple[int, ...] = ()
    #: Whether that is its number during the search too.
    fixed: bool = False

    @classmethod
    def read(cls, source: Source, groups: list[Groups], **given: Any) -> Self:
        """Return the promise that a mapping from node to label makes."""
        pinned, parts = given.get("pinned"), given.get("part_sizes", ())
        if parts:
            pins = read_places(source, pinned, len(parts), "part")
        else:
            pins = read_pins(source, pinned)
        if first_unhashable(list(pins.values())) != NONE:
            raise TypeError(Message("`pinned` must map each node to a hashable label"))
        members: dict[Any, list[int]] = {}
        for v, label in pins.items():
            members.setdefault(label, []).append(v)
        places = tuple(members if parts else range(len(members)))
        return cls(tuple(map(np.array, members.values())), places, len(set(parts)) > 1)

    def in_words(self, words: Words) -> Iterator[str]:
        count = show_count(sum(map(len, self.sets)), "member")
        yield (
            f"Those pinned to the same place share a {words.noun}, and those pinned to "
            f"different places do not ({count})."
        )

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        if (places := self.fixed_places(len(candidate.labels))) is None:
            yield from self._divided(candidate)
            yield from self._sharing(self.anchors, candidate)
            return
        labels, words = candidate.labels, candidate.words
        for v in np.flatnonzero((places != NONE) & (places != labels)).tolist():
            c, due = int(labels[v]), words.community(int(places[v]))
            text = (
                f"{words.node(v)} should be in {due}, but is in {words.community(c)}."
            )
            yield Violation("pinned", (c,), text, (v,))

    @property
    def joined(self) -> tuple[Ints, ...]:
        return self.sets

    @property
    def anchors(self) -> Ints:
        return np.array([nodes[0] for nodes in self.sets], np.int64)

    def fixed_places(self, n: int) -> Ints | None:
        if not self.fixed:
            return None
        places = np.full(n, NONE)
        for nodes, place in zip(self.sets, self.places, strict=True):
            places[nodes] = place
        return places

    def constraint(self, given: ConstraintInput) -> Constraint:
        """Return the constraint that keeps the sets, which are units, apart."""
        n, units, anchors = len(given.attributes[0]), given.units, self.anchors
        anchors = anchors if given.centres is None else given.centres[anchors]
        if not self.fixed or units is None:
            return at_most_one(anchors, n)
        places = np.full(n, NONE)
        places[anchors] = self.places
        return FixedConstraint(unit_places(places, units))

    def arranged(self, labels: Ints) -> Ints:
        """Renumber a result to give each set its place. The rest keep their order."""
        numbers = np.arange(labels.max(initial=NONE) + 1)
        held, places = labels[self.anchors], list(self.places)
        numbers[np.delete(numbers, held)] = np.delete(numbers, places)
        numbers[held] = places
        return numbers[labels]
