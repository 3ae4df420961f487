"""Raise the penalties until the partition is feasible."""

from ..iteration import Iteration
from ..parameters import REPAIR
from ..repair import raise_penalties


def penalty(iteration: Iteration, stop_early: bool = False) -> None:
    """Descend to a local optimum, and note where single moves stalled."""
    refined = iteration.search.problem.needs_coarse_moves
    iteration.stalled = raise_penalties(iteration, REPAIR.rounds, refined, stop_early)
