"""Given nodes share a community."""

from collections.abc import Iterator

from .._convert.messages import show_count
from .._kernels.structures.arrays import Ints
from .base import Candidate, Violation
from .node_sets import NodeSets
from .words import Words


class Together(NodeSets):
    """Each set lies in one community. It moves as a unit, so it needs no constraint."""

    keywords = ("together",)

    def in_words(self, words: Words) -> Iterator[str]:
        count = show_count(len(self.sets), "request")
        yield f"Those who should be together share a {words.noun} ({count})."

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        return self._divided(candidate)

    @property
    def joined(self) -> tuple[Ints, ...]:
        return self.sets
