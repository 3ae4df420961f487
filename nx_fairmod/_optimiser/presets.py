"""The lists of steps, schedules and operators for each kind of problem."""

from functools import partial

from . import operators
from .annealing import Schedule
from .iteration import Preset
from .problem import Problem
from .search import Search
from .steps.anneal import anneal
from .steps.breakout import breakout
from .steps.gradual import gradual
from .steps.merge import merge
from .steps.penalty import penalty
from .steps.quotas import quotas
from .steps.soft import soft
from .steps.v_cycle import start_for_parts, v_cycle

#: No limits on size. Penalties stay low, and an infeasible community can be merged.
#: The first iteration keeps much of its start, and later ones need more heat.
FREE = Preset(
    start=Search.initial_partition,
    steps=(anneal, gradual, partial(penalty, stop_early=True), merge, quotas),
    first=Schedule(0.8, 0.4, 0.5),
    later=Schedule(0.9, 0.2, 0.5),
    only=Schedule(1.3, 0.4, 0.5),
    restart=operators.restart,
    operators=((operators.split, 0.3), (operators.recombine, 0.7)),
    late_operators=((operators.graft, 0.7),),
    penalty_for_loss=4.0,
)

#: Loose limits on size. If these were cheap to violate, communities would merge past
#: them and have to be broken up.
_BOUNDED = Schedule(0.9, 0.8, 0.2)
BOUNDED = Preset(
    start=Search.initial_partition,
    steps=(anneal, gradual, penalty, quotas),
    first=_BOUNDED,
    later=_BOUNDED,
    only=_BOUNDED,
    restart=operators.restart,
    operators=(
        (operators.split, 0.3),
        (operators.move_parts, 0.25),
        (operators.recombine, 0.45),
    ),
)

#: Most single moves violate something. With swaps, that is hardly ever necessary.
_TIGHT = Schedule(1.7, 2.0, 0.04, swaps=True)
TIGHT = BOUNDED._replace(first=_TIGHT, later=_TIGHT, only=_TIGHT)

#: Narrow limits, and constraints that may stay violated.
TEAMS = TIGHT._replace(steps=(anneal, penalty, breakout, soft))

#: Limits on size, where only the cut counts. Every iteration moves coarse nodes.
_CUT = Schedule(0.9, 2.0, 0.2)
CUT = Preset(
    start=start_for_parts,
    steps=(v_cycle, gradual, penalty, quotas),
    first=_CUT,
    later=_CUT,
    only=_CUT,
    restart=partial(operators.restart, then=operators.reheat),
    operators=(
        (partial(operators.split, then=operators.reheat), 0.3),
        (operators.reheat, 0.25),
        (operators.recombine_levels, 0.45),
    ),
)


def choose_preset(problem: Problem) -> Preset:
    """Return the preset that suits the problem's objective and constraints."""
    if not any(constraint.needs_swaps for constraint in problem.constraints):
        return FREE
    if not problem.level.scaled_resolution:
        return CUT
    return TIGHT if any(c.tight for c in problem.constraints) else BOUNDED


def with_breakout(preset: Preset) -> Preset:
    """Return the preset for a search that has found no feasible partition yet."""
    if breakout in preset.steps:
        return preset
    return preset._replace(steps=(*preset.steps[:-1], breakout, preset.steps[-1]))
