"""What a caller asks for, and its translation into a problem for the search."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._convert import Groups, Source, read_network
from .._kernels.arrays import Ints, by_falling_size
from .._kernels.counts.limits import Limits
from .._kernels.counts.number import counts_to_try
from .._kernels.counts.planner import CountPlanner
from .._kernels.crew import Crew
from .._kernels.leiden import starts
from .._kernels.leiden.budget import usual_budget
from .._kernels.leiden.levels import first_level
from .._kernels.leiden.rounds import Problem
from .._kernels.leiden.search import Search
from .._kernels.network import Network, localised
from .._kernels.rows import Rows
from .._kernels.rules.connectedness import connected_rule
from .._kernels.rules.home import Home
from .._kernels.rules.monotone import Monotone
from .._kernels.rules.neighbours import Neighbours, bound_sets
from .._kernels.rules.protocol import Rule
from .._kernels.rules.ratio import ratio_rule
from .._kernels.rules.size import Sizes
from .promises import keeps_promises

#: With more nodes than this, their arrays outgrow the cache, and order matters.
MANY_NODES = 100_000
#: Rebalancing charges this many mean edge weights for each node it moves. Prices start
#: at a quarter of it, so that the moves which mend the most come first.
_FEE = 2.0
#: Prices alone keep so small a share of leaves with their neighbours, and sooner than
#: units would, which need weighted copies of the edges.
_FEW_LEAVES = 0.05


class Request(NamedTuple):
    """What to partition, under which limits, and how hard to try."""

    network: Network
    groups: Ints
    resolution: float
    limits: Limits
    effort: float
    #: By node: the number that the caller knows it by.
    names: Ints
    max_level: int | None = None

    def in_callers_order(self, labels: Ints) -> Ints:
        """Return the labels of a search by the caller's numbers."""
        restored = np.empty_like(labels)
        restored[self.names] = labels
        return restored

    def accepts(self, labels: Ints) -> bool:
        """Return whether labels, in the search's order, keep every promise."""
        return keeps_promises(self.network, self.groups, self.limits, labels)


#: Runs one search from a seed. Each stands at module level, so that it pickles.
Method: TypeAlias = Callable[[Request, int, Crew], Search]


def read_request(
    source: Source,
    weight: Any,
    groups: Groups,
    resolution: float,
    limits: Limits,
    effort: float = 1.0,
) -> Request:
    """Read the edges, with the nodes in an order that is quick to search."""
    network, names = read_network(source, weight).network, np.arange(len(source))
    if len(source) > MANY_NODES:
        network, names = localised(network)
    return Request(network, groups.codes[names], resolution, limits, effort, names)


def leiden(request: Request, seed: int, crew: Crew) -> Search:
    """Search from scratch."""
    search = _new_search(request, seed, crew)
    start = search.fresh_start()
    search.improve(start)
    if search.best is None or not request.effort:
        return search
    for count in counts_to_try(
        request.groups, request.limits, start, search.best.labels
    ):
        limits = request.limits._replace(n_communities=count)
        fixed = _new_search(request._replace(limits=limits), seed, crew)
        fixed.attempt(fixed.fresh_start())
        if fixed.best is not None:
            search.offer(fixed.best.labels)
    return search


def louvain(
    request: Request,
    seed: int,
    crew: Crew,
    threshold: float,
    max_level: int | None,
    monotone: bool,
) -> Search:
    """Descend once as Louvain does, then search on if the result is unfair."""
    search = _new_search(request, seed, crew)
    rules = [Monotone(request.groups)] if monotone else []
    alone = starts.singletons(search.bench, search.level, rules)
    plain = starts.louvain(alone, threshold * request.network.total, max_level)
    search.offer(plain)
    if search.best is None:
        search.improve(plain)
    return search


def rebalance(request: Request, seed: int, crew: Crew, labels: Ints) -> Search:
    """Mend the caller's `labels`, counting every node moved as a loss."""
    labels = labels[request.names]
    # Where communities must go, the first are those kept, so they are the largest.
    homes = by_falling_size(labels)
    search = _new_search(request, seed, crew, Home(homes, _FEE))
    search.mend(homes, _FEE / 4)
    if search.best is not None:
        numbers = np.arange(max(search.best.labels.max(), homes.max()) + 1)
        numbers[homes] = labels
        search.best = search.best._replace(labels=numbers[search.best.labels])
    return search


def _new_search(request: Request, seed: int, crew: Crew, *more: Rule) -> Search:
    network, groups, resolution, limits, effort, *_ = request
    level = first_level(network, resolution)
    counting: list[Rule] = [ratio_rule(groups, limits.min_ratio, limits.slack)]
    if limits.restrict_sizes(len(groups)):
        counting.append(_size_rule(limits))
    units = _units(network, limits.min_neighbors)
    cohesion = _cohesion_rules(level.edges, limits, units, crew)
    problem = Problem(
        level,
        (*counting, *cohesion, *more),
        usual_budget(level, hemmed_in=len(counting) + len(cohesion) > 1),
        request.accepts,
        CountPlanner(groups, limits, (*cohesion, *more)),
        units,
    )
    search = Search(problem, seed, effort, crew)
    search.bench.max_level = request.max_level
    return search


def _units(network: Network, min_neighbors: int) -> Ints | None:
    if not min_neighbors:
        return None
    if min_neighbors == 1 and np.mean(np.diff(network.indptr) == 1) < _FEW_LEAVES:
        return None
    return bound_sets(network.indptr, network.neighbors, min_neighbors)


def _size_rule(limits: Limits) -> Rule:
    if not limits.n_communities:
        return Sizes(limits.min_size, limits.max_size)
    each = partial(np.full, limits.n_communities)
    return Sizes(each(limits.min_size), each(limits.max_size))


def _cohesion_rules(
    edges: Rows, limits: Limits, units: Ints | None, crew: Crew
) -> list[Rule]:
    rules: list[Rule] = []
    if limits.min_neighbors:
        links = edges._replace(values=np.ones(1))
        needs = np.minimum(np.diff(edges.indptr), limits.min_neighbors)
        rules.append(Neighbours(links, links, needs))
    if limits.connected:
        rules.append(connected_rule(edges, crew, units))
    return rules
