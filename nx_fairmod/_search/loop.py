"""One whole search: start, iterate, fall back, evolve and end by tabu search."""

import numpy as np

from .._constraints.sizes import SizeConstraint
from .._kernels.structures.arrays import Ints
from .annealing import Schedule, critical_temperature
from .iteration import Parents, Preset, run_iteration
from .parameters import BUDGET, TABU
from .population import evolve
from .repair import meet_quotas
from .search import Search
from .tabu import tabu_search


def optimise(search: Search, preset: Preset, start: Ints | None = None) -> None:
    """Run one iteration from `start`, and spend the rest on a population."""
    work, effort = search.problem.budget.first(search.effort), search.effort
    search.announce_budget()
    if start is None:
        start = preset.starts[0](search, search.problem.start_factor)
    scale = critical_temperature(search.level, start)
    schedule = (preset.first if effort else preset.only).scaled(scale)
    start = search.project(start)
    plain_score = run_iteration(search, preset, start, schedule, work)
    if (guide := search.guide) is not None:
        parents = Parents(guide, guide, preset, schedule, work)
        for operator in preset.guided:
            operator(search, parents)
    fall_back(search, schedule)
    if not (effort or preset.second_try):
        return
    loss, tabu_work = search.estimate_loss(plain_score), search.problem.budget.tabu
    if effort and preset.operators:
        schedule = preset.later_schedule(search, scale, loss)
        schedule = schedule if search.best else schedule._replace(breakout=True)
        evolve(search, preset, schedule, search.total_budget(loss))
    elif preset.second_try and loss > BUDGET.large_loss:
        schedule = preset.later.scaled(scale)
        preset.second_try(search, Parents(start, start, preset, schedule, work))
    # Tabu search comes last, since a population seldom splits what that has merged.
    # A start heeds any limits on size, so the loss leaves out what those cost.
    costly = loss > TABU.min_loss or search.problem.has(SizeConstraint)
    if effort and tabu_work and costly:
        tabu_search(search, effort * tabu_work)


def fall_back(search: Search, schedule: Schedule) -> None:
    """Try a single community if nothing better is known, and then any quotas at all."""
    if not search.best or search.best.score <= search.single_score:
        search.evaluate(np.zeros_like(search.last))
    if not search.best and (planner := search.problem.planner):
        plan = planner.anywhere(search.last, search.context.executor.tick)
        meet_quotas(search, schedule, plan)
