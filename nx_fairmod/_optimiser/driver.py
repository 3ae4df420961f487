"""The search from start to finish. It knows no constraint by name.

`optimise` runs one iteration of annealing and repair, and spends the rest of its
budget on a population. A large graph has a budget for the first iteration only.
"""

from dataclasses import replace

from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import Ints
from .annealing import critical_temperature
from .iteration import choose_preset, fall_back, run_iteration
from .parameters import BUDGET, INITIAL, Schedule
from .population import evolve
from .problem import Problem
from .search import Search


def new_search(
    problem: Problem, effort: float, seed: int, executor: Executor
) -> Search:
    """Return a search of `problem` that has not begun."""
    return Search(problem, choose_preset(problem), effort, seed, executor)


def optimise(search: Search, labels: Ints | None = None) -> None:
    """Search from `labels`, or from an unconstrained partition, within the budget."""
    if labels is None:
        labels = search.initial_partition(INITIAL.resolution_factor)
    problem, preset = search.problem, search.preset
    scale = critical_temperature(search.level, labels)
    if search.effort:
        schedule, steps = preset.first, min(search.effort, 1) * problem.budget.base
    else:
        schedule, steps = preset.only, BUDGET.zero_effort_steps
    start = search.project(labels)
    plain_score = run_iteration(search, start, schedule.scaled(scale), steps)
    fall_back(search)
    if not search.effort:
        return

    # Constraints that cost much modularity need higher penalties and a longer search.
    loss = _estimate_loss(search, plain_score)
    schedule = preset.later.scaled(scale)
    if preset.penalty_for_loss:
        # What was found is coarser than the start, and needs more heat to melt.
        heat = preset.later.temperature * critical_temperature(
            search.level, search.last
        )
        penalty = schedule.min_penalty + preset.penalty_for_loss * loss * scale
        schedule = Schedule(heat, penalty, schedule.decay_exponent)
    move_cost = max(c.relative_move_cost for c in problem.constraints)
    steps = max(problem.budget.base, search.context.work) + problem.budget.extra
    steps += problem.budget.for_loss(loss) / move_cost
    if not search.best or search.best.infeasibility:  # the first iteration was in vain
        steps += search.context.work
    evolve(search, schedule, search.effort * steps)


def repair_only(search: Search, labels: Ints, penalty: float) -> None:
    """Make only moves that bring `labels` nearer to feasibility, if those suffice."""
    preset, labels = search.preset, search.project(labels)
    search.preset = replace(preset, anneals=False)
    steps = BUDGET.rebalance_share * search.effort * search.problem.budget.base
    while True:
        run_iteration(search, labels, Schedule(0.0, penalty / 2, 0.0), 0)
        if search.context.work >= steps:
            break
    fall_back(search)
    if not search.best:
        search.preset = preset
        optimise(search, labels)


def _estimate_loss(search: Search, plain_score: float) -> float:
    """Return about the share of modularity that the constraints cost.

    A rough unconstrained partition understates what there is to lose. The negative
    margins of nodes that are held in the wrong community make up for that.
    """
    best = search.best
    if best is None or best.score <= 0:
        return float(plain_score > 0)
    return float(1 - best.score / (max(plain_score, best.score) + search.regret))
