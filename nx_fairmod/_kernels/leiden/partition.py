"""A partition under search, and the two ways to improve it: by nodes and by blocks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from .. import batches
from ..arrays import Ints
from ..crew import Crew
from ..rows import listed, new_tally
from ..rules.protocol import Ledger, Merger, Rule
from . import sweeps
from .board import Communities, Nodes, new_communities, new_nodes
from .levels import Level, aggregate, renumber
from .moves import survey
from .refine import refine
from .swaps import Roll, new_roll
from .sweeps import Log, Phase, new_log, run_phase

#: Parts that close less than this share of the gap between the number of nodes and
#: that of communities would make for endless levels.
_LEAST_PROGRESS = 0.25
#: Nodes are visited in runs of neighbouring numbers, for the cache: runs of at most
#: this length, and no fewer than this many.
_RUN, _RUNS = 32, 2048
#: The steps that setting up a level is worth, whatever its size.
_LEVEL_OVERHEAD = 30_000
#: Scores that differ by less than this share are those of equally good partitions.
_ROUNDING = 1e-12
#: A level with under this share of the edges is cheap to visit whole, and needs it: its
#: nodes are so heavy that a move changes the leads of more than its neighbours.
_SMALL = 1 / 8
#: Two levels of more neighbours than this are not held at once. If one has over half
#: of the graph's, the next is summed from the graph itself, which takes little longer.
_HEAVY = 4_000_000


class Candidate(NamedTuple):
    """A partition, its fines, and its modularity in weight, less a constant."""

    labels: Ints
    fines: float
    score: float

    def beats(self, other: "Candidate | None", margin: float = _ROUNDING) -> bool:
        """Return whether it has less in fines, or else a score higher by `margin`."""
        if other is None or self.fines != other.fines:
            return other is None or self.fines < other.fines
        return self.score > other.score + margin * abs(other.score)


@dataclass
class Bench:
    """What all the partitions of one search share."""

    rng: np.random.Generator
    crew: Crew
    #: The mean edge weight, in which prices and temperatures are given.
    unit: float
    #: Steps taken so far; a step is about the reading of one neighbour.
    work: int = 0
    max_level: int | None = None

    def shuffled(self, n: int) -> Ints:
        """Return the nodes in random order, in short runs if there are many."""
        length = min(n // _RUNS + 1, _RUN)
        starts = self.rng.permutation(-(-n // length)).astype(np.int32)
        if length == 1:
            return starts
        order = np.add.outer(starts * length, np.arange(length, dtype=np.int32)).ravel()
        return np.asarray(order[order < n])


def new_bench(level: Level, seed: int, crew: Crew) -> Bench:
    """Return the bench for a search of `level`."""
    return Bench(np.random.default_rng(seed), crew, float(level.edges.values.mean()))


@dataclass
class Partition:
    """The nodes of one level, their communities, and the ledger of every rule."""

    bench: Bench
    level: Level
    nodes: Nodes
    communities: Communities
    ledgers: tuple[Ledger, ...]
    #: None unless a rule needs swaps, so that they are not even compiled.
    roll: Roll | None
    log: Log
    #: The weight within nodes, which the level has no edges for.
    hidden: float = 0.0

    @classmethod
    def open(
        cls,
        bench: Bench,
        level: Level,
        labels: Ints,
        room: int,
        rules: Sequence[Rule] = (),
        price: float = 0.0,
    ) -> "Partition":
        """Return `labels` as a partition with room for `room` communities."""
        labels, seed = labels.astype(np.int32), int(bench.rng.integers(2**32))
        return cls(
            bench,
            level,
            new_nodes(labels, bench.shuffled(len(labels))),
            new_communities(level, labels, room, seed),
            tuple(rule.open(labels, room, price, bench.crew) for rule in rules),
            new_roll(len(labels), room)
            if any(r.needs_swaps() for r in rules)
            else None,
            new_log(len(labels)),
        )

    @property
    def labels(self) -> Ints:
        """The community of each node, which changes as the search goes on."""
        return self.nodes.labels

    @property
    def fines(self) -> float:
        """The fines at the end of the last phase."""
        return float(self.log.figures[sweeps.FINES])

    @property
    def score(self) -> float:
        """Modularity in weight, less a constant that only `survey` makes 0."""
        chance = (self.communities.out_strength * self.communities.in_strength).sum()
        return float(self.log.figures[sweeps.INNER] - self.level.crowding * chance)

    def best(self) -> Candidate | None:
        """Return the best partition met so far, unless all had infinite fines."""
        fines, score = self.log.figures[[sweeps.BEST_FINES, sweeps.BEST_SCORE]].tolist()
        return Candidate(self.log.best.copy(), fines, score) if fines < np.inf else None

    def survey(self) -> None:
        """Work out every node's lead, and the weight within communities."""
        crew, inside = self.bench.crew, np.empty(len(self.labels))

        def some(start: int, stop: int) -> None:
            tally = new_tally(len(self.communities.sizes))
            arguments = self.level, self.nodes, self.communities, tally, inside
            crew.run(survey, *arguments, start, stop)

        crew.map(some, crew.shares(self.level.edges.indptr))
        self.log.figures[sweeps.INNER] = self.hidden + inside.sum() / 2
        self.bench.work += len(self.level.edges.columns)

    def sweep(self, phase: Phase) -> None:
        """Move single nodes."""
        counts, crew = self.log.counts, self.bench.crew
        counts[:] = 0
        counts[sweeps.PLACE] = len(self.labels)
        state = self.level, self.nodes, self.communities, self.ledgers, self.roll
        over = False
        while not over:
            crew.tick()
            over = crew.run(
                run_phase, *state, phase, self.bench.unit, self.log, batches.VISITS
            )
        self.bench.work += int(counts[sweeps.WORK])

    def climb(self, phase: Phase, refined: bool = True) -> Iterator["Partition"]:
        """Move ever larger blocks of nodes, and yield each level once it has moved.

        Blocks are Leiden's refined parts, or else whole communities as in Louvain.
        The labels follow at once; `settle` brings the rest up to date.
        """
        upper, node_of = self, np.arange(len(self.labels), dtype=np.int32)
        phase, whole = phase._replace(remember=False), len(self.level.edges.columns)
        depth = 1
        while depth != self.bench.max_level:
            depth += 1
            if (parts := upper.blocks(refined)) is None:
                return
            higher, level = parts.take(node_of), None
            if upper is not self and len(upper.level.edges.columns) > max(
                whole // 2, _HEAVY
            ):
                upper.level = self.level  # lets go of its edges first
                level = aggregate(self.level, higher, self.bench.crew)
            merged = upper.merged(parts, level)
            if merged is None:
                if upper is self and not refined:  # a rule refuses whole communities
                    yield from self.climb(phase)
                return
            upper, node_of = merged, higher
            small = len(upper.level.edges.columns) < _SMALL * whole
            upper.sweep(phase._replace(thorough=small or phase.thorough))
            upper.labels.take(node_of, out=self.labels)
            yield upper

    def regroup(
        self, phase: Phase, refined: bool = True, levels: int | None = None
    ) -> None:
        """Move blocks of nodes at every level, or at the lowest few."""
        for _ in islice(self.climb(phase, refined), levels):
            pass
        self.settle()

    def settle(self) -> None:
        """Catch up with the moves of blocks."""
        for ledger in self.ledgers:
            if hasattr(ledger, "refresh"):
                ledger.refresh(self.labels, self.bench.crew)
        self.survey()

    def blocks(self, refined: bool) -> Ints | None:
        """Return the parts that make the next level's nodes, or None at the top."""
        n, count = len(self.labels), np.count_nonzero(self.communities.sizes)
        if count == n:
            return None
        # Without the null model, parts grow until each is a whole connected piece.
        levels = self.level, self.level._replace(crowding=0.0)
        for level in levels if refined else ():
            parts = refine(level, self.labels, self.nodes.order, self.bench.crew)
            parts, more = renumber(parts)
            if n - more > _LEAST_PROGRESS * (n - count):
                return parts
        return renumber(self.labels)[0]

    def merged(self, parts: Ints, level: Level | None = None) -> "Partition | None":
        """Return the same partition with a node for each part, if every rule can.

        `level` is the graph of the parts, if the caller has it.
        """
        bench, members = self.bench, listed(parts, int(parts.max()) + 1)
        level = level or aggregate(self.level, parts, bench.crew, members)
        labels = self.labels[members.columns[members.indptr[:-1]]]
        merger = Merger(parts, members, level.edges, labels, bench.crew)
        ledgers = tuple(
            filter(None, (ledger.merged(merger) for ledger in self.ledgers))
        )
        bench.work += 2 * len(self.level.edges.columns) + _LEVEL_OVERHEAD
        if len(ledgers) < len(self.ledgers):
            return None
        nodes = new_nodes(labels, bench.shuffled(len(labels)))
        log = new_log(len(labels))
        log.figures[sweeps.INNER] = self.log.figures[sweeps.INNER]
        roll = self.roll and new_roll(len(labels), len(self.communities.sizes))
        return Partition(bench, level, nodes, self.communities, ledgers, roll, log)
