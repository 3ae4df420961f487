"""The searches behind the public functions: what to try, and for how long."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import NONE, Ints
from ..jit import Runner
from ..network import Network, graph_size, localised, modularity, node_count
from .feasibility import solve_quotas
from .levels import first_level, renumber
from .mending import FIRST_PRICE, ROUGH_SWEEPS, Mender
from .moves import Terms
from .passes import Optimiser
from .rules import Limits, is_satisfied, new_rules

#: A graph gets this much work divided by its size in rounds, within these bounds.
#: Small graphs are cheap to search, and there a single node can cost 1% of Q.
_EFFORT, _MOST_ROUNDS = 600_000, 12
#: With more nodes than this, their arrays outgrow the cache, and order matters.
MANY_NODES = 100_000
#: A partition is far from fair if this share of its nodes must move.
_LOPSIDED = 0.25
#: Rebalancing charges this many mean edge weights for each node it moves.
_FEE = 2.0


class Problem(NamedTuple):
    """What to partition, and under which limits."""

    network: Network
    groups: Ints
    resolution: float
    limits: Limits
    #: By node: the number that the caller knows it by.
    names: Ints

    def in_callers_order(self, labels: Ints) -> Ints:
        """Return the labels of a search by the caller's numbers."""
        restored = np.empty_like(labels)
        restored[self.names] = labels
        return restored


def new_problem(
    network: Network, groups: Ints, resolution: float, limits: Limits
) -> Problem:
    """Return the problem, with its nodes in an order that is quick to search."""
    names = np.arange(len(groups))
    if len(groups) > MANY_NODES:
        network, names = localised(network)
    return Problem(network, groups[names], resolution, limits, names)


class Outcome(NamedTuple):
    """The best partition found that meets the limits."""

    #: None if the search found none.
    labels: Ints | None
    modularity: float
    #: What the first descent found, before fairness had a price.
    plain_labels: Ints


class Search:
    """One seeded run. It remembers the best partition that met the limits."""

    def __init__(
        self, problem: Problem, refined: bool, seed: int, tick: Callable[[], object]
    ) -> None:
        network, groups, resolution, limits, _ = self.problem = problem
        self.n, self.rng = node_count(network), np.random.default_rng(seed)
        self.optimiser = Optimiser(
            first_level(network, groups, resolution),
            new_rules(groups, limits),
            self.rng,
            Runner(graph_size(network)),
            tick,
            refined,
        )
        unit = float(network.weights.mean()) if len(network.weights) else 1.0
        last_price = 100 * (1 + resolution) * network.total / unit
        self.mender = Mender(self.optimiser, unit, last_price)
        self.best: Ints | None = None
        self.best_score = -np.inf
        work = len(network.neighbors) + 10 * self.n
        self.rounds = max(min(_EFFORT // work, _MOST_ROUNDS, self.n), 1)
        self.sweeps = min(self.rounds, 2 if self.n < 100 else 4)
        self.lopsided = False

    def leiden(self) -> Outcome:
        """Start afresh a few times, then polish the best result."""
        plain = self._fresh_start()
        for _ in range(self.rounds // 4):
            self._fresh_start()
        self._find_any(plain)
        self._polish(self.rounds - 1 - self.rounds // 8)
        return Outcome(self.best, self.best_score, plain)

    def louvain(
        self, threshold: float, max_level: int | None, monotone: bool
    ) -> Outcome:
        """Descend once as Louvain does, then mend the result if it is unfair."""
        weight = threshold * self.problem.network.total
        descent = replace(self.optimiser, max_level=max_level, threshold=weight)
        singletons = np.arange(self.n, dtype=np.int32)
        plain = renumber(descent.full_pass(singletons, Terms(monotone=monotone)))[0]
        self._consider([plain])
        if self.best is None:
            self._consider(self.mender.mend(plain, FIRST_PRICE))
            self._find_any(plain)
            self._polish(self.rounds)
        return Outcome(self.best, self.best_score, plain)

    def rebalance(self, labels: Ints) -> Outcome:
        """Mend the caller's `labels`, counting every node moved as a loss."""
        labels = labels[self.problem.names].astype(np.int32)
        self.mender.home, self.mender.fee = labels, _FEE * self.mender.unit
        for _ in range(self.rounds // 4 + 1):
            self._consider(self.mender.mend(labels, _FEE / 4))
        self._find_any(labels)
        return Outcome(self.best, self.best_score, labels)

    def _fresh_start(self) -> Ints:
        """Mend a new plain partition, and return it as it was.

        Louvain's descent is quick, but joins communities too early and never parts
        them. Splitting does, and the passes that mend them also join them better.
        """
        mender, singletons = self.mender, np.arange(self.n, dtype=np.int32)
        louvain = replace(self.optimiser, refined=False, sweeps=ROUGH_SWEEPS)
        plain = renumber(louvain.full_pass(singletons, Terms()))[0]
        labels, price = mender.split(plain, 0.0), 2 * FIRST_PRICE
        if self.problem.limits.restrict_sizes(self.n):
            labels, price = self._near_size_limits(mender.regroup(labels, 0.0))
        self.lopsided = self.optimiser.violation(labels) > _LOPSIDED * self.n
        if self.lopsided:
            labels, price = mender.ease(labels, price, self.sweeps), 2.0
        else:
            labels = mender.regroup(mender.anneal(labels, 0.4, price, 1), price)
        self._consider(mender.mend(labels, 2 * price))
        return plain

    def _near_size_limits(self, labels: Ints) -> tuple[Ints, float]:
        """Return enough communities, small enough, and the price to start from.

        Splitting a community node by node tears it; a higher resolution finds its
        seams. A higher price then keeps the parts from joining again.
        """
        network, _, resolution, limits, _ = self.problem
        price, crowding = FIRST_PRICE, (resolution or 0.5) / network.total
        for _ in range(24):
            sizes = np.bincount(labels)
            large = np.count_nonzero(sizes >= limits.min_size / 2)
            if large >= limits.n_communities and sizes.max() <= 1.5 * limits.max_size:
                break
            crowding *= 1.6
            finer = self.optimiser.with_crowding(crowding)
            labels = renumber(finer.full_pass(labels, Terms()))[0]
            price = 4 ** self.rng.random()
            if np.bincount(labels).max() == 1:
                break
        # With a fixed number of communities, the first ones are those kept.
        return _by_falling_size(labels), price

    def _find_any(self, near: Ints) -> None:
        """Fall back on one community, or else on counts from an integer program."""
        self._consider([np.zeros(self.n, np.int32)])
        if self.best is not None:
            return
        limits = self.problem.limits
        ignored = np.count_nonzero(self.problem.groups == NONE)
        wanted = limits.n_communities or int(near.max()) + 1
        quotas = solve_quotas(self.optimiser.rules, int(ignored), wanted)
        if quotas is not None:
            labels = _by_falling_size(near) % len(quotas)
            quotas = quotas[np.argsort(-quotas.sum(axis=1), kind="stable")]
            self._consider([self.mender.meet_quotas(labels, quotas)])

    def _polish(self, rounds: int) -> None:
        """Disturb the best partition in various ways, and mend it again."""
        mender = self.mender
        for done in range(rounds):
            if self.best is None:
                return
            spread = self.rng.uniform(-1, 1, 2) if done else np.zeros(2)
            price, labels = mender.clearing_price * 2 ** spread[0], self.best
            if self.lopsided and done % 2 == 0:
                labels = mender.ease(labels, price / 4, self.sweeps)
            else:
                if done % 3 == 1 and not self.problem.limits.n_communities:
                    labels = mender.split(labels, price)
                temperature = 0.35 * max(price / 2, 1) ** 0.5 * 2 ** spread[1]
                labels = mender.anneal(labels, temperature, price, self.sweeps)
            # A copy, so that the clearing price stays that of a fresh start.
            self._consider(replace(mender).mend(labels, price))

    def _consider(self, candidates: Iterable[Ints]) -> None:
        network, groups, resolution, limits, _ = self.problem
        for labels in candidates:
            if not is_satisfied(labels, groups, limits):
                continue
            score = modularity(network, labels, resolution)
            if self.mender.home is not None:
                moved = np.count_nonzero(labels != self.mender.home)
                score -= self.mender.fee * int(moved) / network.total
            if score > self.best_score:
                self.best, self.best_score = renumber(labels)[0], score


def _by_falling_size(labels: Ints) -> Ints:
    order = np.argsort(-np.bincount(labels), kind="stable")
    return np.argsort(order).astype(np.int32)[labels]
