"""The methods that `solve` runs. Each chooses a start and searches from it."""

from contextlib import suppress

import numpy as np

from .._constraints.placement import MigrationConstraint, MonotoneConstraint
from .._exact.counting import refute
from .._exact.integer_program import Infeasible
from .._kernels.multilevel.levels import renumber
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import NONE, Ints, by_falling_size
from .._promises.tallies import by_label
from .._search.annealing import Schedule
from .._search.budget import louvain_budget
from .._search.iteration import run_iteration
from .._search.loop import fall_back, optimise
from .._search.louvain import plain_louvain, singletons
from .._search.objective import Cut
from .._search.presets import choose_preset
from .._search.problem import Solution
from .._search.search import Search
from .._search.starts import place_newcomers
from .number import try_fixed_numbers
from .request import Request
from .translate import new_problem

#: What rebalancing charges for each node that it moves, in mean edge weights.
_MIGRATION_COST = 2.0
#: It gets this share of the budget, since its iterations differ little.
_REBALANCE_SHARE = 0.1
#: The factors on the resolution that may give more communities, and the share of the
#: effort for each.
_FINER_RESOLUTIONS, _FINER_SHARE = (2.0, 5.0, 15.0), 0.4


def leiden(
    request: Request, seed: int, executor: Executor, start: Ints | None = None
) -> Solution | None:
    """Search from scratch, or from the caller's labels, where NONE means unknown."""
    start = None if start is None else start[request.order]
    return _leiden_search(request, seed, executor, start).best


def _leiden_search(
    request: Request, seed: int, executor: Executor, start: Ints | None = None
) -> Search:
    promises, guide = request.promises, None
    if start is None and promises.sizes and not isinstance(request.objective, Cut):
        unlimited = promises.replacing(promises.sizes.waived())
        looser = _leiden_search(request._replace(promises=unlimited), seed, executor)
        if (guide := looser.best) and request.accepts(guide.labels):
            return looser
        if guide and any(promise.connects for promise in promises):
            guide = _fine_enough(guide, request, seed, executor)
    if start is None and promises.needs_paths:  # they are short from this start
        loose = promises.only(lambda promise: not promise.connects)
        quick = _leiden_search(
            request._replace(promises=loose, effort=0), seed, executor
        )
        start = quick.best.labels if quick.best else quick.last
    problem = new_problem(request, executor)
    search = Search(problem, request.effort, seed, executor)
    # Only connected communities are ever cut into fair pieces.
    if guide and (
        any(promise.connects for promise in promises)
        or not any(c.is_too_coarse(guide.labels) for c in problem.constraints)
    ):
        search.guide = renumber(guide.labels)[0]
    preset = choose_preset(problem)
    if start is None:
        start = preset.starts[0](search, problem.start_factor)
    else:
        if (unknown := start == NONE).any():
            fresh = preset.starts[0](search, problem.start_factor)
            start = np.where(unknown, start.max() + 1 + fresh, start)
        search.evaluate(start := renumber(start)[0])
    optimise(search, preset, start)
    try_fixed_numbers(search, request, start, seed)
    return search


def _fine_enough(
    guide: Solution, request: Request, seed: int, executor: Executor
) -> Solution:
    """Return an answer without limits that has enough communities, if one is found.

    Neighbours can always merge, but few connected communities split into fair ones.
    """
    limits = request.promises.sizes
    unlimited = request.promises.replacing(limits.waived())
    effort = _FINER_SHARE * request.effort
    for factor in _FINER_RESOLUTIONS:
        if (count := len(np.unique(guide.labels))) >= limits.fewest:
            break
        objective = request.objective.finer(factor)
        finer = request._replace(promises=unlimited, objective=objective, effort=effort)
        found = _leiden_search(finer, seed, executor).best
        guide = found if found and len(np.unique(found.labels)) > count else guide
    return guide


def louvain(
    request: Request,
    seed: int,
    executor: Executor,
    threshold: float,
    max_level: int | None,
    monotone: bool,
) -> Solution | None:
    """Run Louvain, and search on from its result if that is unfair."""
    problem = new_problem(request, executor)
    problem = problem._replace(budget=louvain_budget(problem.level))
    search = Search(problem, request.effort, seed, executor)
    constraints = [MonotoneConstraint(*request.promises.attributes)] if monotone else []
    alone = singletons(search.context, search.level, constraints)
    plain = plain_louvain(alone, threshold * request.network.total, max_level)
    if request.accepts(plain):
        search.evaluate(plain)
    if search.best is None:
        optimise(search, choose_preset(problem), plain)
    return search.best


def rebalance(
    request: Request, seed: int, executor: Executor, labels: Ints
) -> Solution | None:
    """Repair the caller's `labels`, where NONE is a node that moves for free."""
    labels = labels[request.order]
    if NONE not in labels and request.accepts(labels):
        return Solution(labels, 0.0, 0.0)
    # Where communities must go, the first are those kept, so they are the largest.
    origins, known = np.full(len(labels), NONE, np.int32), labels != NONE
    origins[known] = by_falling_size(labels[known])
    problem = new_problem(
        request, executor, MigrationConstraint(origins, _MIGRATION_COST)
    )
    search = Search(problem, request.effort, seed, executor)
    preset = choose_preset(problem)
    start = search.project(placed := place_newcomers(search, origins))
    # From so low a penalty, the moves that repair the most come first.
    schedule = Schedule(0.0, _MIGRATION_COST / 8, 0.0, preset.first.swaps)
    share = _REBALANCE_SHARE * request.effort
    while not search.context.work or search.context.work < share * problem.budget.base:
        run_iteration(search, preset, start, schedule, 0)
    fall_back(search, schedule)
    if not search.best:  # moves that only repair were not enough
        optimise(search, preset, start)
    if (best := search.best) is None:
        return None
    if not known.all() and (best.labels != origins)[known].any():
        count = max(len(np.unique(best.labels)), int(origins.max()) + 1)
        count = request.promises.sizes.n_communities or count
        promises = request.promises.with_limits(n_communities=count)
        brief = request._replace(promises=promises, effort=share)
        best = _place_only(brief, origins, placed, seed, executor) or best
    numbers = np.arange(max(best.labels.max(), origins.max()) + 1)
    numbers[origins[known]] = labels[known]
    return best._replace(labels=numbers[best.labels])


def _place_only(
    request: Request, origins: Ints, start: Ints, seed: int, executor: Executor
) -> Solution | None:
    """Search for places for the newcomers that let everybody else stay."""
    old = np.flatnonzero(origins != NONE)
    sets = tuple(nodes for _, nodes in by_label(old, origins[old]))
    request = request._replace(promises=request.promises.keeping(sets))
    if refute(request.promises, request.network):
        return None
    with suppress(Infeasible):  # another number of communities may still do
        if best := _leiden_search(request, seed, executor, start).best:
            numbers = len(sets) + np.arange(best.labels.max() + 1)
            numbers[best.labels[old]] = origins[old]
            return best._replace(labels=numbers[best.labels])
    return None
