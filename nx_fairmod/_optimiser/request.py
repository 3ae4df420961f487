"""What a caller asks for, and its translation into a problem for the search."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._convert import Source, read_network
from .._convert.options import check_number
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import Ints
from .._kernels.structures.network import Network
from .._kernels.structures.reordering import reorder_bfs
from .budget import cut_budget, leiden_budget
from .clashes import refuse_clashes
from .constraints.averages import AverageBounds
from .constraints.base import Constraint
from .constraints.cohesion import Connectedness
from .constraints.promise import Promise, Setting
from .constraints.ratio import Ratio
from .constraints.shares import Shares
from .constraints.sizes import SizeLimits
from .constraints.totals import with_sums_joined
from .must_link import new_units
from .objective import Cut, Objective
from .parameters import MULTILEVEL
from .paths import split_sets
from .problem import Problem
from .promises import Promises
from .quotas.counts import least_fair_size
from .quotas.planner import CountPlanner
from .verify import keeps_promises


class Request(NamedTuple):
    """What to partition, under which promises, and how hard to try."""

    network: Network
    objective: Objective
    promises: Promises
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
        return keeps_promises(self.network, self.promises, labels)

    def value(self, labels: Ints) -> float:
        """Return the objective's value for labels in the search's order."""
        return self.objective.value(self.network, labels)


def read_request(
    source: Source, weight: Any, objective: Objective, promises: Promises, effort: Any
) -> Request:
    """Read the edges, with the nodes in an order that is quick to search."""
    effort = check_number("effort", effort)
    refuse_clashes(source, promises)
    reading, names = read_network(source, weight), np.arange(len(source))
    network, objective = reading.network, objective.for_graph(reading)
    if len(source) > MULTILEVEL.reorder_above:
        network, names = reorder_bfs(network)
        promises = promises.reordered(names)
    return Request(network, objective, promises, effort, names)


def new_problem(request: Request, executor: Executor, *more: Constraint) -> Problem:
    """Return the problem with a constraint for each promise, and any `more`."""
    network, objective, promises, *_ = request
    level, units, links = objective.first_level(network), promises.units(), None
    if promises.needs_paths:
        promises, units, links = split_sets(promises, level.edges, executor)
    for promise in promises if request.max_level != 1 else ():
        units = promise.must_link(network, units)
    setting = Setting(level.edges, promises.attributes, units, executor)

    def constraints(some: Iterable[Promise]) -> tuple[Constraint, ...]:
        return tuple(filter(None, (promise.constraint(setting) for promise in some)))

    planned = promises.planned
    others = constraints(p for p in promises if p not in planned)
    others = tuple(links.added_to(others)) if links else others
    sizes = promises.sizes
    counts = constraints(_least_fair(promises) if p is sizes else p for p in planned)
    if not counts + others:  # a search needs some constraint
        counts = constraints([promises.ratio])
    on_counts = promises.without(*(p for p in promises if not p.on_counts))
    accepts = partial(keeps_promises, network, on_counts)
    planner = CountPlanner(promises, counts, (*others, *more), accepts)
    only_fair = all(isinstance(p, Ratio | Shares | AverageBounds) for p in promises)
    budget = leiden_budget(level, constrained=not only_fair)
    if promises.sizes and isinstance(objective, Cut):
        budget = cut_budget(level, bool(promises[Connectedness]))
    extra = links.extra_work(budget.base) if links else 0
    return Problem(
        level,
        with_sums_joined(*counts, *others, *more),
        budget._replace(extra=budget.extra + extra),
        request.accepts,
        planner,
        new_units(level, units, executor),
        request.max_level,
        objective.start_factor,
        links,
    )


def _least_fair(promises: Promises) -> SizeLimits:
    """Return the limits, with the least size that the ratio implies.

    Growing brings a tiny community no nearer to the ratio, until it reaches that size.
    """
    return replace(promises.sizes, min_size=least_fair_size(promises))
