"""The path of a request: start, iterate, fall back, evolve and verify.

`solve` runs a method once for each seed. A method, such as `leiden`, chooses a start
and calls `optimise`, which teams share. A preset lists the steps of an iteration.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from .._kernels.multilevel.levels import renumber
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import NONE, Ints, by_falling_size
from .._kernels.structures.network import graph_size
from . import failure, initial
from .annealing import Schedule, critical_temperature
from .budget import louvain_budget
from .caveats import warn_of_caveats
from .constraints.cohesion import Connectedness
from .constraints.placement import Migration, Monotone
from .integer_program import Infeasible
from .iteration import Preset, run_iteration
from .newcomers import place_newcomers
from .parallel import Tick, new_executor, run_searches
from .parameters import BUDGET, CONSTRAINTS
from .population import evolve
from .presets import choose_preset, with_breakout
from .problem import Solution
from .quotas.number import candidate_k
from .request import Request, new_problem
from .search import Search
from .starts import tree_parts
from .steps.quotas import meet_quotas

#: Runs one search from a seed. Each stands at module level, so that it pickles.
Method: TypeAlias = Callable[[Request, int, Executor], Search]


def solve(
    request: Request,
    method: Method,
    seeds: Sequence[int],
    n_jobs: Any = None,
    progress: bool = False,
) -> Ints:
    """Return the best partition over one search per seed; it keeps every promise.

    A search takes a partition as its best only if `verify` accepts it.
    """
    if not len(request.names):
        return np.zeros(0, np.int64)
    for promise in request.promises:
        promise.refute(request.promises, request.network)
    searches = [partial(run_search, request, method, seed) for seed in seeds]
    try:
        found = run_searches(searches, n_jobs, progress, "Fair communities")
    except Infeasible:
        raise failure.no_counts(request) from None
    best = max(filter(None, found), key=lambda solution: solution.score, default=None)
    labels = failure.last_resort(request) if best is None else renumber(best.labels)[0]
    warn_of_caveats(request, labels)
    return request.in_callers_order(labels)


def optimise(search: Search, preset: Preset, start: Ints | None = None) -> None:
    """Run one iteration from `start`, and spend the rest on a population."""
    budget, effort = search.problem.budget, search.effort
    search.announce_budget()
    if start is None:
        start = preset.starts[0](search, search.problem.start_factor)
    scale = critical_temperature(search.level, start)
    schedule = (preset.first if effort else preset.only).scaled(scale)
    start = search.project(start)
    plain_score = run_iteration(search, preset, start, schedule, budget.first(effort))
    fall_back(search, schedule)
    if effort:
        loss = search.estimate_loss(plain_score)
        schedule = preset.later_schedule(search, scale, loss)
        preset = preset if search.best else with_breakout(preset)
        evolve(search, preset, schedule, search.total_budget(loss))


def fall_back(search: Search, schedule: Schedule) -> None:
    """Try a single community if nothing better is known, and then any quotas at all."""
    if not search.best or search.best.score <= search.single_score:
        search.evaluate(np.zeros_like(search.last))
    if not search.best and (planner := search.problem.planner):
        plan = planner.anywhere(search.last, search.context.executor.tick)
        meet_quotas(search, schedule, plan)


def run_search(
    request: Request, method: Method, seed: int, tick: Tick, threads: int
) -> Solution | None:
    """Return the best partition that one search finds, if any keeps the promises."""
    with new_executor(graph_size(request.network), tick, threads) as executor:
        return method(request, seed, executor).best


def leiden(
    request: Request, seed: int, executor: Executor, start: Ints | None = None
) -> Search:
    """Search from scratch, or from the caller's labels, where NONE means unknown."""
    promises, start = request.promises, None if start is None else start[request.names]
    if start is None and promises.needs_paths:  # they are short from this start
        loose = promises.without(promises[Connectedness])
        guide = leiden(request._replace(promises=loose, effort=0), seed, executor)
        start = guide.best.labels if guide.best else guide.last
    problem = new_problem(request, executor)
    search = Search(problem, request.effort, seed, executor)
    preset = choose_preset(problem)
    if start is not None:
        if (unknown := start == NONE).any():
            fresh = preset.starts[0](search, search.problem.start_factor)
            start = np.where(unknown, start.max() + 1 + fresh, start)
        search.evaluate(start := renumber(start)[0])
    else:
        start = preset.starts[0](search, search.problem.start_factor)
    optimise(search, preset, start)
    for count in candidate_k(search, start):
        _try_number(search, request, count, seed)
    return search


def _try_number(search: Search, request: Request, count: int, seed: int) -> None:
    """Offer `search` the result of a quick search for exactly `count` communities."""
    promises, executor = request.promises, search.context.executor
    promises = promises.replacing(replace(promises.sizes, n_communities=count))
    problem = new_problem(request._replace(promises=promises), executor)
    assert problem.planner is not None
    # The request does not depend on this number, so no proof is worth waiting for.
    problem = problem._replace(planner=replace(problem.planner, solves=False))
    fixed = Search(problem, 0, seed, executor)
    optimise(fixed, choose_preset(problem), tree_parts(fixed, 1.0))
    if fixed.best is not None:
        search.evaluate(fixed.best.labels)


def louvain(
    request: Request,
    seed: int,
    executor: Executor,
    threshold: float,
    max_level: int | None,
    monotone: bool,
) -> Search:
    """Run Louvain, and search on from its result if that is unfair."""
    problem = new_problem(request, executor)
    problem = problem._replace(budget=louvain_budget(problem.level))
    search = Search(problem, request.effort, seed, executor)
    constraints = [Monotone(*request.promises.attributes)] if monotone else []
    alone = initial.singletons(search.context, search.level, constraints)
    plain = initial.louvain(alone, threshold * request.network.total, max_level)
    if request.accepts(plain):
        search.evaluate(plain)
    if search.best is None:
        optimise(search, choose_preset(problem), plain)
    return search


def rebalance(request: Request, seed: int, executor: Executor, labels: Ints) -> Search:
    """Repair the caller's `labels`, where NONE is a node that moves for free."""
    labels, cost = labels[request.names], CONSTRAINTS.migration_cost
    # Where communities must go, the first are those kept, so they are the largest.
    origins, known = np.full(len(labels), NONE, np.int32), labels != NONE
    origins[known] = by_falling_size(labels[known])
    problem = new_problem(request, executor, Migration(origins, cost))
    search = Search(problem, request.effort, seed, executor)
    preset = choose_preset(problem)
    start = search.project(place_newcomers(search, origins))
    # From so low a penalty, the moves that repair the most come first.
    schedule = Schedule(0.0, cost / 8, 0.0, preset.first.swaps)
    work = BUDGET.rebalance_share * request.effort * problem.budget.base
    while not search.context.work or search.context.work < work:
        run_iteration(search, preset, start, schedule, 0)
    fall_back(search, schedule)
    if not search.best:  # moves that only repair were not enough
        optimise(search, preset, start)
    if search.best is not None:
        numbers = np.arange(max(search.best.labels.max(), origins.max()) + 1)
        numbers[origins[known]] = labels[known]
        search.best = search.best._replace(labels=numbers[search.best.labels])
    return search
