"""One iteration of the search: anneal from given labels, and repair the result."""

from dataclasses import replace

import numpy as np

from .._kernels.structures.arrays import Ints
from . import parameters
from .annealing import anneal, critical_temperature, stage_sweeps
from .constraints.base import Quotas
from .parameters import REPAIR, Preset, Schedule
from .problem import Problem
from .repair import REPAIRS, Iteration, raise_penalties
from .search import Search
from .v_cycle import v_cycle


def choose_preset(problem: Problem) -> Preset:
    """Return the schedule and the repairs that suit the problem's constraints."""
    constraints, preset = problem.constraints, parameters.FREE
    if any(constraint.needs_swaps for constraint in constraints):
        tight = any(constraint.tight for constraint in constraints)
        preset = parameters.TIGHT if tight else parameters.BOUNDED
        if not (problem.level.scaled_resolution or problem.has_soft_constraints):
            preset = parameters.CUT
    if any(constraint.needs_coarse_moves for constraint in constraints):
        preset = replace(preset, repairs=("gradual", *preset.repairs))
    if problem.has_soft_constraints:
        preset = replace(preset, repairs=(*preset.repairs, "breakout", "soft"))
    return preset


def run_iteration(
    search: Search,
    labels: Ints,
    schedule: Schedule,
    steps: float,
    within: Ints | None = None,
) -> float:
    """Search from `labels`, as part of a budget of `steps`; return their own score.

    A V-cycle contracts within their communities, or within the finer sets `within`.
    """
    preset, planner = search.preset, search.problem.planner
    partition = search.open(labels, schedule.initial_penalty)
    score, sweeps = partition.score, stage_sweeps(search.level, steps, preset.swaps)
    if preset.anneals and preset.multilevel:
        within = partition.labels if within is None else within
        # More V-cycles gain more than longer ones.
        steps = min(steps, search.problem.budget.base)
        v_cycle(partition, within, search.min_communities, schedule, steps)
    elif preset.anneals:
        anneal(partition, schedule, sweeps, preset.swaps, refined=search.effort > 0)
    iteration = Iteration(search, partition, schedule, sweeps)
    for name in preset.repairs:
        REPAIRS[name](iteration)
    search.finish(iteration.partition)

    # If the repairs lost much after single moves stalled, exact counts may lose less.
    stalled = iteration.stalled
    if planner and stalled and stalled.beats(search.best, REPAIR.quota_threshold):
        repair_by_quotas(search, planner.near(search.by_node(stalled.labels)))
    return score


def repair_by_quotas(search: Search, quotas: Quotas | None) -> None:
    """Run a short, cool iteration towards exact counts, and force them if need be."""
    if quotas is None:
        return
    labels = search.project(quotas.start, quotas.constraints)
    scale = critical_temperature(search.level, labels)
    schedule = parameters.QUOTA_SCHEDULE.scaled(scale)
    steps = REPAIR.quota_budget * min(search.effort, 1) * search.problem.budget.base
    partition = search.open(labels, schedule.initial_penalty, quotas.constraints)
    sweeps = stage_sweeps(search.level, steps, search.preset.swaps)
    if search.preset.anneals:
        anneal(partition, schedule, sweeps, swaps=True, refined=search.effort > 0)
    raise_penalties(Iteration(search, partition, schedule, sweeps), REPAIR.quota_rounds)
    search.finish(partition)
    if partition.infeasibility:
        search.evaluate(quotas.force(search.last))


def fall_back(search: Search) -> None:
    """Try a single community if nothing better is known, and then any quotas at all."""
    total = float(search.level.out_strength.sum())
    single_score = total - search.level.scaled_resolution * total**2
    if not search.best or search.best.score <= single_score:
        search.evaluate(np.zeros_like(search.last))
    if not search.best and (planner := search.problem.planner):
        repair_by_quotas(search, planner.anywhere(search.last))
    if not search.best and "breakout" not in (repairs := search.preset.repairs):
        search.preset = replace(search.preset, repairs=(*repairs, "breakout"))
