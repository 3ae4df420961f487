"""One pass of Leiden or Louvain: move, refine and aggregate, level by level."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Ints
from ..batches import even_batches
from ..jit import Runner
from .communities import Communities, new_communities
from .levels import Level, aggregate, renumber
from .moves import Terms, move_nodes, new_work
from .refine import refine
from .rules import Rules

#: No round of moves visits its nodes more often than this, on average.
_MOST_SWEEPS = 100


@dataclass
class Optimiser:
    """Improves partitions of one graph."""

    level: Level
    rules: Rules
    rng: np.random.Generator
    run: Runner
    #: Called between kernel calls, to show progress or to stop the search.
    tick: Callable[[], object]
    #: Leiden's passes if true, and Louvain's if not.
    refined: bool
    max_level: int | None = None
    #: A pass ends after a level that gains no more than this weight.
    threshold: float = -np.inf
    #: How often a pass may visit the nodes of the graph itself, on average.
    sweeps: int = _MOST_SWEEPS

    def with_crowding(self, crowding: float) -> "Optimiser":
        """Return an optimiser at another resolution, given over the total weight."""
        return replace(self, level=self.level._replace(crowding=crowding))

    def totals(self, labels: Ints, by_group: bool = True) -> Communities:
        """Return the totals of the communities, with room for some new ones."""
        count = max(int(labels.max()) + 1, self.rules.limits.n_communities)
        room = len(self.rules.quotas) or max(min(2 * count + 8, len(labels)), count)
        return new_communities(self.level, labels, room, self.rules, by_group, self.run)

    def full_pass(self, labels: Ints, terms: Terms, home: Ints | None = None) -> Ints:
        """Return better labels. Communities keep their numbers."""
        communities = self.totals(labels, bool(terms.price or terms.monotone))
        level, labels, depth = self.level, labels.copy(), 1
        node_of = np.arange(len(labels))
        while True:
            order = self.shuffled(len(labels))
            sweeps = self.sweeps if depth == 1 else _MOST_SWEEPS
            gain = self.move(level, labels, communities, terms, order, home, sweeps)
            if depth == self.max_level or gain <= self.threshold:
                break
            parts, count = renumber(labels)
            if count == len(labels):
                break
            if self.refined:
                finer, more = renumber(refine(level, labels, order, self.run))
                # Parts that hardly grow any more would make for endless levels.
                if len(labels) - more > 0.02 * (len(labels) - count):
                    parts, count = finer, more
            level = aggregate(level, parts, count, len(communities.moving), self.run)
            coarse = np.empty(count, np.int32)
            coarse[parts] = labels
            labels, node_of, home, depth = coarse, parts[node_of], None, depth + 1
        return labels.take(node_of)

    def node_pass(
        self,
        labels: Ints,
        terms: Terms,
        home: Ints | None = None,
        sweeps: int = _MOST_SWEEPS,
    ) -> Ints:
        """Return the labels after moving single nodes only."""
        labels, order = labels.copy(), self.shuffled(len(labels))
        self.move(self.level, labels, self.totals(labels), terms, order, home, sweeps)
        return labels

    def violation(self, labels: Ints) -> float:
        """Return about how many nodes the partition is from keeping the rules."""
        return float(self.totals(labels).violation.sum())

    def move(
        self,
        level: Level,
        labels: Ints,
        communities: Communities,
        terms: Terms,
        order: Ints,
        home: Ints | None = None,
        sweeps: int = _MOST_SWEEPS,
    ) -> float:
        """Move nodes, starting with those of `order`; return the gain."""
        n = len(labels)
        work = new_work(
            communities, order, n, labels.copy() if home is None else home, self.rng
        )
        per_visit = len(level.edges.columns) // n + 8 * communities.counts.shape[1]
        gain = 0.0
        for start, stop in even_batches(sweeps * n, per_visit):
            self.tick()
            visits = stop - start
            gained, waiting = self.run(
                move_nodes, level, labels, communities, self.rules, terms, work, visits
            )
            gain += gained
            if not waiting:
                break
        return gain

    def shuffled(self, n: int) -> Ints:
        """Return the nodes in random order; in short runs, for the cache, if many."""
        length = min(n // 2048 + 1, 32)
        starts = self.rng.permutation(-(-n // length)).astype(np.int32) * length
        order: Ints = np.add(starts[:, None], np.arange(length, dtype=np.int32)).ravel()
        return order[order < n]
