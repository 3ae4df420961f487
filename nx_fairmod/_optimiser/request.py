"""What a caller asks for, and its translation into a problem for the search."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._convert import Groups, Source, read_network
from .._convert.limits import Limits
from .._kernels.multilevel.levels import first_level, renumber
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import NONE, Ints, by_falling_size
from .._kernels.structures.csr import CSR
from .._kernels.structures.membership import is_counts, node_sizes
from .._kernels.structures.network import Network, reorder_bfs
from . import initial
from .budget import cut_budget, leiden_budget, louvain_budget
from .constraints.base import Constraint
from .constraints.cohesion import Connected, Neighbours, must_link_sets
from .constraints.placement import Migration, Monotone
from .constraints.ratio import ratio_constraint, size_scale
from .constraints.totals import Sizes
from .driver import new_search, optimise, repair_only
from .integer_program import Infeasible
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
    #: The codes or counts of each attribute.
    attributes: tuple[Ints, ...]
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
        return keeps_promises(self.network, self.attributes, self.limits, labels)


#: Runs one search from a seed. Each stands at module level, so that it pickles.
Method: TypeAlias = Callable[[Request, int, Executor], Search]


def read_request(
    source: Source,
    weight: Any,
    attributes: list[Groups],
    resolution: float,
    limits: Limits,
    effort: float = 1.0,
) -> Request:
    """Read the edges, with the nodes in an order that is quick to search."""
    network, names = read_network(source, weight).network, np.arange(len(source))
    if len(source) > MULTILEVEL.reorder_above:
        network, names = reorder_bfs(network)
    codes = tuple(groups.codes[names] for groups in attributes)
    return Request(network, codes, resolution, limits, effort, names)


def leiden(
    request: Request, seed: int, executor: Executor, start: Ints | None = None
) -> Search:
    """Search from scratch, or from the caller's labels, where NONE means unknown."""
    search = _new_search(request, seed, executor)
    if start is not None:
        start = start[request.names]
        if (unknown := start == NONE).any():
            fresh = search.initial_partition(INITIAL.resolution_factor)
            start = np.where(unknown, start.max() + 1 + fresh, start)
        start = renumber(start)[0]
        search.evaluate(start)
    else:
        start = search.initial_partition(INITIAL.resolution_factor)
    optimise(search, start)
    if search.best is None or not request.effort or not search.problem.planner:
        return search
    [groups] = request.attributes
    for count in candidate_k(groups, request.limits, start, search.best.labels):
        limits = request.limits._replace(n_communities=count)
        fixed = _new_search(request._replace(limits=limits, effort=0), seed, executor)
        with suppress(Infeasible):  # this number is ruled out, but not the request
            optimise(fixed)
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
    """Run Louvain, and search on from its result if that is unfair."""
    search = _new_search(request, seed, executor)
    search.problem = search.problem._replace(budget=louvain_budget(search.level))
    constraints = [Monotone(*request.attributes)] if monotone else []
    alone = initial.singletons(search.context, search.level, constraints)
    plain = initial.louvain(alone, threshold * request.network.total, max_level)
    if request.accepts(plain):
        search.evaluate(plain)
    if search.best is None:
        optimise(search, plain)
    return search


def rebalance(request: Request, seed: int, executor: Executor, labels: Ints) -> Search:
    """Repair the caller's `labels`, counting every node moved as a loss."""
    labels, cost = labels[request.names], CONSTRAINTS.migration_cost
    # Where communities must go, the first are those kept, so they are the largest.
    origins = by_falling_size(labels)
    search = _new_search(request, seed, executor, Migration(origins, cost))
    # From so low a penalty, the moves that repair the most come first.
    repair_only(search, origins, cost / 4)
    if search.best is not None:
        numbers = np.arange(max(search.best.labels.max(), origins.max()) + 1)
        numbers[origins] = labels
        search.best = search.best._replace(labels=numbers[search.best.labels])
    return search


def _new_search(
    request: Request, seed: int, executor: Executor, *more: Constraint
) -> Search:
    network, attributes, resolution, limits, effort, *_ = request
    level = first_level(network, resolution)
    totals: list[Constraint] = [
        ratio_constraint(attributes, limits.min_ratio, limits.slack)
    ]
    if limits.restricts_sizes:
        totals.append(_size_constraint(limits, attributes[0]))
    units = _units(network, limits.min_neighbors)
    cohesion = _cohesion_constraints(level.edges, limits, units, executor)
    planner = None
    if len(attributes) == 1 and not is_counts(attributes[0]):
        planner = CountPlanner(attributes[0], limits, (*cohesion, *more))
    budget = leiden_budget(level, constrained=len(totals) + len(cohesion) > 1)
    if limits.restricts_sizes and not resolution:
        budget = cut_budget(level, limits.connected)
    problem = Problem(
        level,
        (*totals, *cohesion, *more),
        budget,
        request.accepts,
        planner,
        new_units(level, units, executor),
        request.max_level,
    )
    return new_search(problem, effort, seed, executor)


def _units(network: Network, min_neighbors: int) -> Ints | None:
    if not min_neighbors:
        return None
    if (
        min_neighbors == 1
        and np.mean(np.diff(network.indptr) == 1) < CONSTRAINTS.few_leaves
    ):
        return None
    return must_link_sets(network.indptr, network.neighbors, min_neighbors)


def _size_constraint(limits: Limits, groups: Ints) -> Constraint:
    weights = node_sizes(groups) if is_counts(groups) else None
    ends: Any = limits.min_size, limits.max_size
    if limits.n_communities:
        ends = np.transpose(limits.part_sizes or [ends] * limits.n_communities)
    return Sizes(ends[0], ends[1], weights=weights, scale=size_scale(groups))


def _cohesion_constraints(
    edges: CSR, limits: Limits, units: Ints | None, executor: Executor
) -> list[Constraint]:
    constraints: list[Constraint] = []
    if limits.min_neighbors:
        links = edges._replace(values=np.ones(1))
        needs = np.minimum(np.diff(edges.indptr), limits.min_neighbors)
        constraints.append(Neighbours(links, links, needs))
    if limits.connected:
        constraints.append(Connected(edges, executor, units))
    return constraints
