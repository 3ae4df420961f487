"""Translate a request into a problem for the search."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from .._constraints.base import Constraint
from .._constraints.sums import with_sums_joined
from .._constraints.units import new_units
from .._exact.quotas.counts import least_fair_size
from .._exact.quotas.planner import CountPlanner
from .._kernels.constraints.penalties import HARD, Priority
from .._kernels.multilevel.levels import Level
from .._kernels.runtime.executor import Executor
from .._promises.base import ConstraintInput, Promise
from .._promises.registry import Promises
from .._search.budget import (
    Budget,
    cut_budget,
    for_tiny_graph,
    leiden_budget,
    with_connectedness,
)
from .._search.links import Links, link_pieces
from .._search.objective import Cut
from .._search.problem import Problem
from .branches import contract_branches
from .request import Request


def new_problem(
    request: Request, executor: Executor, *more: Constraint, priority: Priority = HARD
) -> Problem:
    """Return the problem with a constraint for each promise, and any `more`."""
    network, objective, promises, *_ = request
    level, units = objective.first_level(network), promises.units()
    centres = links = None
    if promises.needs_paths:
        sets = np.arange(len(level.sizes)) if units is None else units
        apart = [nodes for p in promises for nodes in p.separated]
        anchors = np.concatenate([p.anchors for p in promises])
        units, centres, links = link_pieces(level.edges, sets, apart, anchors, executor)
    for promise in promises if request.max_level != 1 else ():
        units = promise.must_link(network, units)
    given = ConstraintInput(
        level.edges, promises.attributes, units, executor, priority, centres, network
    )
    pose = partial(_pose, request, level, links, more)
    if request.max_level == 1 or not any(p.connects for p in promises):
        return pose(given)
    joined, is_exact = contract_branches(level.edges, promises, units, executor)
    contracted = pose(given._replace(units=joined))
    return contracted if is_exact else pose(given)._replace(contracted=contracted)


def _pose(
    request: Request,
    level: Level,
    links: Links | None,
    more: Sequence[Constraint],
    given: ConstraintInput,
) -> Problem:
    network, objective, promises, *_ = request

    def constraints(some: Iterable[Promise]) -> tuple[Constraint, ...]:
        return tuple(filter(None, (promise.constraint(given) for promise in some)))

    others = constraints(p for p in promises if not p.is_bounds)
    others = tuple(links.added_to(others)) if links else others
    counts = constraints(p for p in _with_least_fair_size(promises) if p.is_bounds)
    if not counts + others:  # a search needs some constraint
        counts = constraints([promises.ratio])
    accepts = partial(promises.only(lambda p: p.on_counts).are_kept, network)
    every = with_sums_joined(*counts, *others, *more)
    budget = _budget(request, level, every)
    extra = links.extra_work(budget.base) if links else 0
    return Problem(
        level,
        every,
        budget._replace(extra=budget.extra + extra),
        request.accepts,
        CountPlanner(promises, counts, (*others, *more), accepts),
        new_units(level, given.units, given.executor),
        request.max_level,
        objective.start_factor,
        links,
        request.settings,
    )


def _budget(
    request: Request, level: Level, constraints: Sequence[Constraint]
) -> Budget:
    promises = request.promises
    connected = any(p.connects for p in promises)
    if promises.sizes and isinstance(request.objective, Cut):
        return cut_budget(level, connected)
    budget = leiden_budget(level, not all(p.needs_groups for p in promises))
    budget = for_tiny_graph(budget, len(level.sizes), constraints)
    return with_connectedness(budget, level) if connected else budget


def _with_least_fair_size(promises: Promises) -> Promises:
    """Raise any limits on size to the least size that the shares imply.

    Growing brings a tiny community no nearer to the ratio, until it reaches that size.
    """
    if not promises.sizes:
        return promises
    return promises.with_limits(min_size=least_fair_size(promises))
