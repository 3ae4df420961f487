"""Anneal the graph itself, with a multilevel pass between the stages."""

from ..annealing import cool
from ..iteration import Iteration


def anneal(iteration: Iteration) -> None:
    """Anneal by the iteration's schedule."""
    schedule, refined = iteration.schedule, iteration.search.effort > 0
    if schedule.temperature:
        work = iteration.work if refined else 0
        cool(iteration.partition, schedule, iteration.sweeps, refined, work)
