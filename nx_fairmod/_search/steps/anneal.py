"""Anneal the graph itself, with a multilevel pass between the stages."""

from ..._constraints.connected import ConnectedConstraint
from ..._kernels.multilevel.levels import renumber
from ..annealing import cool
from ..budget import sweep_steps
from ..iteration import Iteration
from ..parameters import ANNEALING


def anneal(iteration: Iteration) -> None:
    """Anneal by the iteration's schedule, and a tiny graph many times over."""
    schedule, refined = iteration.schedule, iteration.search.effort > 0
    if schedule.waives_connectedness:
        _anneal_in_pieces(iteration)
    if schedule.temperature:
        draw = iteration.search.context.draw_factors
        again = draw(ANNEALING.repeat_penalties, _repeats(iteration))
        iteration.search.confirmed = cool(
            iteration.partition, schedule, iteration.sweeps, refined, again
        )


def _anneal_in_pieces(iteration: Iteration) -> None:
    """Anneal without connectedness, and then restore that by projection."""
    search, schedule = iteration.search, iteration.schedule
    constraints, start = search.problem.constraints, iteration.partition.labels
    others = [c for c in constraints if not isinstance(c, ConnectedConstraint)]
    loose = search.open(search.by_node(start), schedule, others)
    cool(loose, schedule, iteration.sweeps, refined=False)
    labels = search.project(search.by_node(renumber(loose.labels)[0]))
    iteration.partition = search.open(labels, schedule)


def _repeats(iteration: Iteration) -> int:
    search, level = iteration.search, iteration.partition.level
    tiny = len(level.sizes) <= ANNEALING.repeat_nodes
    # Waiving a limit on size would discard the best partition of the earlier times.
    if not (tiny and search.effort) or iteration.schedule.waives_least:
        return 0
    once = ANNEALING.stages * iteration.sweeps * sweep_steps(level)
    steps = min(iteration.work, ANNEALING.repeat_steps * len(level.sizes))
    if iteration.partition.runs_in_one_call:
        steps = max(steps, min(search.effort, 1) * search.problem.budget.until_agreed)
    return max(int(steps / once) - 1, 0)
