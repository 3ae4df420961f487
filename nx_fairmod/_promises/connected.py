"""Each community is connected, as far as the graph is."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._constraints.base import Constraint
from .._constraints.connected import ConnectedConstraint
from .._convert import Groups, Source
from .._convert.options import check_flag
from .base import Candidate, ConstraintInput, Promise, Violation
from .tallies import by_label, components, inner_links
from .words import Words


@dataclass(frozen=True)
class Connected(Promise):
    """The promise that a community has one piece in each component of the graph."""

    keywords = ("connected",)
    remedy = "leave out `connected`"
    connects = needs_ties = True

    connected: bool = False

    @classmethod
    def read(cls, source: Source, groups: list[Groups], connected: Any = False) -> Self:
        return cls(check_flag("connected", connected))

    def in_words(self, words: Words) -> Iterator[str]:
        yield f"Every {words.noun} is connected by its own ties."

    def violations(self, candidate: Candidate) -> Iterator[Violation]:
        network, _, labels, words = candidate
        pieces = components(*inner_links(network.indptr, network.neighbors, labels))
        firsts = np.unique(pieces, return_index=True)[1]
        if len(firsts) == np.count_nonzero(candidate.total(None)):
            return
        parts = components(network.indptr, network.neighbors)
        places = parts[firsts] * np.int64(len(labels)) + labels[firsts]
        by_size = np.argsort(-np.bincount(pieces), kind="stable")
        largest = by_size[np.unique(places[by_size], return_index=True)[1]]
        cut_off = np.flatnonzero(~np.isin(pieces, largest))
        for c, nodes in by_label(cut_off, labels[cut_off]):
            text = (
                f"{words.nodes(nodes)} cannot reach the rest of {words.community(c)} "
                "through its own ties."
            )
            yield Violation("connected", (c,), text, tuple(nodes.tolist()))

    def constraint(self, given: ConstraintInput) -> Constraint:
        return ConnectedConstraint(given.edges, given.executor, given.units)
