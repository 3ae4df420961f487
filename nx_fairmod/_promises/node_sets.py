"""What the promises about given sets of nodes have in common."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from .._convert import Groups, Source
from .._convert.messages import Message, show_count
from .._convert.rules import read_sets
from .._kernels.structures.arrays import Ints
from .base import Candidate, Promise, Violation
from .tallies import by_label
from .words import listing


@dataclass(frozen=True, eq=False)
class NodeSets(Promise):
    """A promise that is made of each of some sets of nodes."""

    remedy = "name fewer in `{}`"
    #: What an error calls a set.
    noun: ClassVar[str] = "set"

    sets: tuple[Ints, ...] = ()

    @classmethod
    def read(cls, source: Source, groups: list[Groups], **given: Any) -> Self:
        """Return the promise that a list of collections makes."""
        [name] = cls.keywords
        return cls(tuple(map(np.array, read_sets(source, name, given.get(name)))))

    def describe(self) -> Message:
        count = show_count(len(self.sets), self.noun)
        return Message("`{}` ({})", *self.keywords, count)

    def reordered(self, order: Ints) -> Self:
        return replace(self, sets=tuple(map(order.argsort().take, self.sets)))

    def _spread(self, labels: Ints) -> tuple[Ints, Ints]:
        """Return the size of each set, and the number of communities that it is in."""
        sizes = np.array(list(map(len, self.sets)))
        owners = np.repeat(np.arange(len(sizes)), sizes)
        cells = labels[np.concatenate(self.sets)] * np.int64(len(sizes)) + owners
        return sizes, np.bincount(np.unique(cells) % len(sizes))

    def _divided(self, candidate: Candidate) -> Iterator[Violation]:
        """Yield the sets that lie in several communities."""
        labels, words = candidate.labels, candidate.words
        for i in np.flatnonzero(self._spread(labels)[1] > 1).tolist():
            nodes = self.sets[i]
            places = tuple(np.unique(labels[nodes]).tolist())
            text = (
                f"{words.nodes(nodes)} should be together, but are in "
                f"{words.kind[1]} {listing(map(words.name, places))}."
            )
            yield Violation(self.keywords[0], places, text, tuple(nodes.tolist()))

    def _sharing(self, nodes: Ints, candidate: Candidate) -> Iterator[Violation]:
        """Yield each community that holds several of `nodes`."""
        labels, words = candidate.labels[nodes], candidate.words
        shared = np.bincount(labels)[labels] > 1
        for c, some in by_label(nodes[shared], labels[shared]):
            text = (
                f"{words.nodes(some)} should be apart, but share {words.community(c)}."
            )
            yield Violation(self.keywords[0], (c,), text, tuple(some.tolist()))
