"""Anneal the graph itself, with a multilevel pass between the stages."""

from ..annealing import cool
from ..budget import sweep_steps
from ..iteration import Iteration
from ..parameters import ANNEALING


def anneal(iteration: Iteration) -> None:
    """Anneal by the iteration's schedule, and a tiny graph many times over."""
    schedule, refined = iteration.schedule, iteration.search.effort > 0
    if schedule.temperature:
        draw = iteration.search.context.draw_factors
        again = draw(ANNEALING.repeat_penalties, _repeats(iteration))
        cool(iteration.partition, schedule, iteration.sweeps, refined, again)


def _repeats(iteration: Iteration) -> int:
    search, level = iteration.search, iteration.partition.level
    tiny = len(level.sizes) <= ANNEALING.repeat_nodes
    # Waiving a limit on size would discard the best partition of the earlier times.
    if not (tiny and search.effort) or iteration.schedule.waives_least:
        return 0
    once = ANNEALING.stages * iteration.sweeps * sweep_steps(level)
    steps = min(iteration.work, ANNEALING.repeat_steps * len(level.sizes))
    steps = max(steps, min(search.effort, 1) * search.problem.budget.until_agreed)
    # A handful of nodes, as contraction may leave, have few ways to end.
    return max(min(int(steps / once), len(level.sizes) ** 2) - 1, 0)
