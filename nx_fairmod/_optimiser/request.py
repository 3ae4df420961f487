"""What a caller asks for, and its translation into a problem for the search."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._convert import Groups, Source, read_network
from .._convert.limits import Limits
from .._kernels.multilevel.levels import first_level
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import Ints, by_falling_size
from .._kernels.structures.csr import CSR
from .._kernels.structures.network import Network, reorder_bfs
from . import initial, population
from .budget import community_budget
from .constraints.base import Constraint
from .constraints.cohesion import Connected, Neighbours, must_link_sets
from .constraints.placement import Migration, Monotone
from .constraints.ratio import ratio_constraint
from .constraints.totals import Sizes
from .must_link import new_units
from .parameters import CONSTRAINTS, INITIAL, MULTILEVEL
from .problem import Problem
from .quotas.number import candidate_k
from .quotas.planner import CountPlanner
from .search import Search
from .verify import keeps_promises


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
Method: TypeAlias = Callable[[Request, int, Executor], Search]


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
    if len(source) > MULTILEVEL.reorder_above:
        network, names = reorder_bfs(network)
    return Request(network, groups.codes[names], resolution, limits, effort, names)


def leiden(request: Request, seed: int, executor: Executor) -> Search:
    """Search from scratch."""
    search = _new_search(request, seed, executor)
    start = search.initial_partition(INITIAL.resolution_factor)
    population.improve(search, start)
    if search.best is None or not request.effort:
        return search
    for count in candidate_k(request.groups, request.limits, start, search.best.labels):
        limits = request.limits._replace(n_communities=count)
        fixed = _new_search(request._replace(limits=limits), seed, executor)
        population.attempt(fixed, fixed.initial_partition(INITIAL.resolution_factor))
        if fixed.best is not None:
            search.evaluate(fixed.best.labels)
    return search


def louvain(
    request: Request,
    seed: int,
    executor: Executor,
    threshold: float,
    max_level: int | None,
    monotone: bool,
) -> Search:
    """Descend once as Louvain does, then search on if the result is unfair."""
    search = _new_search(request, seed, executor)
    rules = [Monotone(request.groups)] if monotone else []
    alone = initial.singletons(search.context, search.level, rules)
    plain = initial.louvain(alone, threshold * request.network.total, max_level)
    search.evaluate(plain)
    if search.best is None:
        population.improve(search, plain)
    return search


def rebalance(request: Request, seed: int, executor: Executor, labels: Ints) -> Search:
    """Mend the caller's `labels`, counting every node moved as a loss."""
    labels = labels[request.names]
    # Where communities must go, the first are those kept, so they are the largest.
    homes = by_falling_size(labels)
    search = _new_search(
        request, seed, executor, Migration(homes, CONSTRAINTS.migration_cost)
    )
    population.repair_only(search, homes, CONSTRAINTS.migration_cost / 4)
    if search.best is not None:
        numbers = np.arange(max(search.best.labels.max(), homes.max()) + 1)
        numbers[homes] = labels
        search.best = search.best._replace(labels=numbers[search.best.labels])
    return search


def _new_search(
    request: Request, seed: int, executor: Executor, *more: Constraint
) -> Search:
    network, groups, resolution, limits, effort, *_ = request
    level = first_level(network, resolution)
    counting: list[Constraint] = [
        ratio_constraint(groups, limits.min_ratio, limits.slack)
    ]
    if limits.restrict_sizes(len(groups)):
        counting.append(_size_rule(limits))
    units = _units(network, limits.min_neighbors)
    cohesion = _cohesion_rules(level.edges, limits, units, executor)
    problem = Problem(
        level,
        (*counting, *cohesion, *more),
        community_budget(level, len(counting) + len(cohesion) > 1),
        request.accepts,
        CountPlanner(groups, limits, (*cohesion, *more)),
        new_units(level, units, executor),
        request.max_level,
    )
    return population.new_search(problem, effort, seed, executor)


def _units(network: Network, min_neighbors: int) -> Ints | None:
    if not min_neighbors:
        return None
    if (
        min_neighbors == 1
        and np.mean(np.diff(network.indptr) == 1) < CONSTRAINTS.few_leaves
    ):
        return None
    return must_link_sets(network.indptr, network.neighbors, min_neighbors)


def _size_rule(limits: Limits) -> Constraint:
    if not limits.n_communities:
        return Sizes(limits.min_size, limits.max_size)
    each = partial(np.full, limits.n_communities)
    return Sizes(each(limits.min_size), each(limits.max_size))


def _cohesion_rules(
    edges: CSR, limits: Limits, units: Ints | None, executor: Executor
) -> list[Constraint]:
    rules: list[Constraint] = []
    if limits.min_neighbors:
        links = edges._replace(values=np.ones(1))
        needs = np.minimum(np.diff(edges.indptr), limits.min_neighbors)
        rules.append(Neighbours(links, links, needs))
    if limits.connected:
        rules.append(Connected(edges, executor, units))
    return rules
