"""Raise the penalties until the partition is feasible."""

from ..iteration import Iteration
from ..parameters import REPAIR
from ..repair import raise_penalties


def penalty(
    iteration: Iteration,
    rounds: int = REPAIR.rounds,
    refines: bool = True,
    stop_early: bool = False,
) -> None:
    """Descend to a local optimum, with moves of refined parts where those help."""
    refined = refines and iteration.search.problem.needs_coarse_moves
    raise_penalties(iteration, rounds, refined, stop_early)
