"""Promises about given sets of nodes: together, apart, pinned and never alone."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, ClassVar, Self

import numpy as np

from ..._convert import Groups, Source
from ..._convert.columns import AttributeReader
from ..._convert.messages import Message, show_count
from ..._convert.rules import read_never_alone, read_pins, read_places, read_sets
from ..._convert.values import first_unhashable
from ..._kernels.constraints.penalties import HARD
from ..._kernels.structures.arrays import NONE, Ints
from ..must_link import unit_places
from .base import Constraint
from .placement import CannotLink, FixedNodes
from .promise import Promise, Setting
from .totals import NeverAlone, at_most_one


@dataclass(frozen=True, eq=False)
class NodeSets(Promise):
    """A promise that is made of each of some sets of nodes."""

    #: What an error calls a set.
    noun: ClassVar[str] = "set"

    sets: tuple[Ints, ...] = ()

    @classmethod
    def read(cls, source: Source, attributes: list[Groups], **given: Any) -> Self:
        """Return the promise that a list of collections makes."""
        [name] = cls.keywords
        return cls(tuple(map(np.array, read_sets(source, name, given.get(name)))))

    def __bool__(self) -> bool:
        return bool(self.sets)

    def describe(self) -> Message:
        """Return the argument, and how much it holds."""
        count = show_count(len(self.sets), self.noun)
        return Message("`{}` ({})", *self.keywords, count)

    def advice(self) -> Message:
        """Return how to loosen it."""
        return Message("name fewer in `{}`", *self.keywords)

    def reordered(self, order: Ints) -> Self:
        """Return the promise with the nodes' new numbers."""
        return replace(self, sets=tuple(map(order.argsort().take, self.sets)))


class Together(NodeSets):
    """Each set lies in one community. It moves as a unit, so it needs no constraint."""

    keywords = ("together",)


class Apart(NodeSets):
    """No two nodes of a set share a community."""

    keywords = ("apart",)

    @property
    def pairs(self) -> Ints:
        """A row for each two nodes of a set."""
        pairs = [pair for s in self.sets for pair in combinations(s.tolist(), 2)]
        return np.array(pairs, np.int64).reshape(-1, 2)

    def constraint(self, setting: Setting) -> Constraint:
        """Return the constraint on every pair."""
        return CannotLink(self.pairs, HARD, max(map(len, self.sets)))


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
    def read(cls, source: Source, attributes: list[Groups], **given: Any) -> Self:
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

    @property
    def firsts(self) -> Ints:
        """One node of each set."""
        return np.array([nodes[0] for nodes in self.sets], np.int64)

    def by_node(self, n: int) -> Ints:
        """Return the place of each of `n` nodes, or NONE."""
        places = np.full(n, NONE)
        for nodes, place in zip(self.sets, self.places, strict=True):
            places[nodes] = place
        return places

    def in_place(self, labels: Ints) -> Ints:
        """Renumber a result to give each set its place. The rest keep their order."""
        numbers = np.arange(labels.max(initial=NONE) + 1)
        held, places = labels[self.firsts], list(self.places)
        numbers[np.delete(numbers, held)] = np.delete(numbers, places)
        numbers[held] = places
        return numbers[labels]

    def constraint(self, setting: Setting) -> Constraint:
        """Return the constraint that keeps the sets, which are units, apart."""
        n, units = len(setting.attributes[0]), setting.units
        if self.fixed and units is not None:
            return FixedNodes(unit_places(self.by_node(n), units))
        return at_most_one(self.firsts, n)


class Minorities(NodeSets):
    """A community has none of a set, or at least two."""

    keywords, noun = ("never_alone",), "value"

    @classmethod
    def read(cls, source: Source, attributes: list[Groups], **given: Any) -> Self:
        """Return the promise that pairs of an attribute and a value make."""
        pairs = given.get("never_alone") if len(source) else None
        found = read_never_alone(AttributeReader(source), pairs)
        return cls(tuple(np.flatnonzero(minority.members) for minority in found))

    def constraint(self, setting: Setting) -> Constraint:
        """Return the constraint on the count of each set."""
        nodes = np.arange(len(setting.attributes[0]))
        return NeverAlone(np.column_stack([np.isin(nodes, s) for s in self.sets]), HARD)
