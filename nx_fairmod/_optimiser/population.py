"""Iterated local search."""

from dataclasses import replace
from functools import partial

import numpy as np

from .._kernels.multilevel.levels import renumber
from .._kernels.multilevel.local_moving import LocalMoving
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import Ints
from . import initial
from . import parameters as P
from .annealing import anneal, critical_temperature, stage_sweeps
from .budget import budget_for_loss
from .constraints.base import Quotas
from .parameters import BUDGET, IMPROVEMENT_THRESHOLD, INITIAL, REPAIR, Schedule
from .problem import Problem
from .repair import REPAIRS, Iteration, anneal_soft, raise_penalties
from .search import Search

_AFRESH, _SPLIT = 0.2, 0.45
_LATER = Schedule(0.9, 0.2, 0.5)
_ONLY, _ONLY_STEPS = Schedule(1.3, 0.4, 0.5), 3_000_000
_FLOOR_FOR_LOSS, _VARIATION = 8.0, 0.7


def new_search(
    problem: Problem, effort: float, seed: int, executor: Executor
) -> Search:
    """Return a search with the preset that suits the problem."""
    constraints = problem.constraints
    preset = P.BOUNDED if any(c.needs_swaps for c in constraints) else P.FREE
    preset = P.TIGHT if any(c.tight for c in constraints) else preset
    before = ("gradual",) if any(c.needs_coarse_moves for c in constraints) else ()
    after = () if problem.planner else ("breakout", "soft")
    preset = replace(preset, repairs=before + preset.repairs + after)
    return Search(problem, preset, effort, seed, executor)


def run_iteration(
    search: Search, labels: Ints, schedule: Schedule, steps: float
) -> float:
    """Anneal and repair; return the first score."""
    preset, planner = search.preset, search.problem.planner
    partition = search.open(labels, schedule.initial_penalty)
    score, sweeps = partition.score, stage_sweeps(search.level, steps, preset.swaps)
    if preset.anneals:
        anneal(partition, schedule, sweeps, preset.swaps, search.effort > 0)
    iteration = Iteration(search, partition, schedule, sweeps)
    for name in preset.repairs:
        if name != "breakout" or preset.anneals:
            REPAIRS[name](iteration)
    search.update_incumbent(iteration.partition)
    search.last = search.by_node(iteration.partition.labels)
    stalled = iteration.stalled
    if planner and stalled and stalled.beats(search.best, IMPROVEMENT_THRESHOLD):
        _follow(search, planner.near(search.by_node(stalled.labels)))
    return score


def _follow(search: Search, quotas: Quotas | None) -> None:
    if quotas is None:
        return
    labels = search.project(quotas.start, quotas.constraints)
    schedule = P.QUOTAS.schedule.scaled(critical_temperature(search.level, labels))
    steps = REPAIR.quota_budget * min(search.effort, 1) * search.problem.budget
    partition = search.open(labels, schedule.initial_penalty, quotas.constraints)
    sweeps = stage_sweeps(search.level, steps, search.preset.swaps)
    if search.preset.anneals:
        anneal(partition, schedule, sweeps, True, search.effort > 0)
    raise_penalties(Iteration(search, partition, schedule, sweeps), REPAIR.quota_rounds)
    search.update_incumbent(partition)
    search.last = search.by_node(partition.labels)
    if partition.infeasibility:
        search.evaluate(quotas.force(search.last))


def attempt(search: Search, labels: Ints) -> tuple[Schedule, float]:
    """Run one iteration."""
    schedule, steps = (
        search.preset.schedule,
        min(search.effort, 1) * search.problem.budget,
    )
    if not search.effort and schedule is P.FREE.schedule:
        schedule, steps = _ONLY, _ONLY_STEPS
    schedule = schedule.scaled(critical_temperature(search.level, labels))
    return schedule, run_iteration(search, search.project(labels), schedule, steps)


def improve(search: Search, labels: Ints) -> None:
    """Iterate until the budget ends."""
    schedule, first = attempt(search, labels)
    _fallback(search)
    if not search.effort:
        return
    loss = _loss(search, first)
    if search.preset.schedule is P.FREE.schedule:
        scale = critical_temperature(search.level, labels)
        heat = _LATER.temperature * critical_temperature(search.level, search.last)
        floor = (_LATER.min_penalty + _FLOOR_FOR_LOSS * loss) * scale
        schedule = Schedule(heat, floor, _LATER.decay_exponent)
    cost = max(c.relative_move_cost for c in search.problem.constraints)
    steps = max(search.problem.budget, search.context.work)
    steps += budget_for_loss(search.level, loss) / cost
    _iterate(search, schedule, search.effort * steps)


def repair_only(search: Search, labels: Ints, penalty: float) -> None:
    """Make only moves that reduce a violation."""
    search.preset, labels = (
        replace(search.preset, anneals=False),
        search.project(labels),
    )
    steps = BUDGET.rebalance_share * search.effort * search.problem.budget
    while True:
        run_iteration(search, labels, Schedule(0.0, penalty / 2, 0.0), 0)
        if search.context.work >= steps:
            break
    _fallback(search)
    if not search.best:
        search.preset = replace(search.preset, anneals=True)
        improve(search, labels)


def _iterate(search: Search, schedule: Schedule, steps: float) -> None:
    context, conceded, gaining = search.context, False, True
    last_cost = context.work
    if not search.best or search.best.infeasibility:
        steps, last_cost = steps + search.effort * context.work, 0
    while context.work + last_cost / 2 < steps:
        before, best = context.work, search.best
        vary = partial(context.rng.uniform, -_VARIATION, _VARIATION)
        trial = Schedule(*(value * 2 ** vary() for value in schedule))
        if best and best.infeasibility and not conceded:
            partition, conceded = search.open(best.labels, trial.initial_penalty), True
            anneal_soft(partition, trial, stage_sweeps(search.level, steps, True))
            search.update_incumbent(partition)
        else:
            start = _next_start(search, trial.initial_penalty, gaining)
            run_iteration(search, start, trial, steps)
            conceded = False
        gaining = bool(search.best and search.best.beats(best, IMPROVEMENT_THRESHOLD))
        if search.best is not best:
            schedule = Schedule(*np.sqrt(np.multiply(schedule, trial)).tolist())
        last_cost = context.work - before


def _loss(search: Search, plain_score: float) -> float:
    best = search.best
    if best is None or best.score <= 0:
        return float(plain_score > 0)
    regret = -search.open(best.labels, 1.0, ()).nodes.margins.clip(max=0).sum()
    return float(1 - best.score / (max(plain_score, best.score) + regret))


def _fallback(search: Search) -> None:
    if (planner := search.problem.planner) is None:
        return
    total = float(search.level.out_strength.sum())
    whole = total - search.level.scaled_resolution * total**2
    if not search.best or search.best.score <= whole:
        search.evaluate(np.zeros_like(search.last))
    if not search.best:
        _follow(search, planner.anywhere(search.last))
    repairs = tuple(name for name in search.preset.repairs if name != "breakout")
    repairs += () if search.best else ("breakout",)
    search.preset = replace(search.preset, repairs=repairs)


def _next_start(search: Search, penalty: float, gaining: bool) -> Ints:
    best, rng = search.best, search.context.rng
    if best and gaining:
        return best.labels
    draw, finer = rng.random(), INITIAL.resolution_factor ** rng.uniform(0.5, 2)
    if best is None or draw < _AFRESH:
        return search.project(search.initial_partition(finer))
    if draw >= _AFRESH + _SPLIT:
        return best.labels
    partition = search.open(best.labels, penalty)
    resolution = initial.at_resolution(search.level, finer).scaled_resolution
    partition.level = partition.level._replace(scaled_resolution=resolution)
    for _ in partition.coarse_levels(LocalMoving(3)):
        pass
    return search.project(renumber(search.by_node(partition.labels))[0])
