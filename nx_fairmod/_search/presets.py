"""The lists of steps, schedules and operators for each kind of problem."""

from functools import partial

from .._constraints.connected import ConnectedConstraint
from .._constraints.sizes import SizeConstraint
from . import operators, starts
from .annealing import Schedule
from .budget import sparsity
from .iteration import Preset, Repeat
from .parameters import REPAIR
from .problem import Problem
from .steps.anneal import anneal
from .steps.breakout import breakout
from .steps.gradual import gradual
from .steps.merge import merge
from .steps.penalty import penalty
from .steps.quotas import quotas
from .steps.route import route
from .steps.soft import soft
from .steps.v_cycle import v_cycle

#: Merging and repair take turns, so that no more is merged than must be.
_MERGING = Repeat(
    (merge, route, partial(penalty, rounds=REPAIR.few_rounds, refines=False)),
    REPAIR.merge_batches,
)
_UNTIL_STALLED = partial(penalty, stop_early=True)

#: No limits on size. Penalties stay low, and an infeasible community can be merged.
#: The first iteration keeps much of its start, and later ones need more heat.
FREE = Preset(
    starts=(starts.rough,),
    steps=(anneal, route, gradual, _UNTIL_STALLED, _MERGING, breakout, quotas),
    first=Schedule(0.8, 0.4, 0.5),
    later=Schedule(0.9, 0.2, 0.5),
    only=Schedule(1.3, 0.4, 0.5),
    restarts=(operators.restart,),
    operators=((operators.split, 0.3), (operators.recombine, 0.7)),
    penalty_for_loss=4.0,
)

#: A connected community that drifts far from the bounds gets back only by merging.
#: How far it may drift differs much between graphs, so children try many penalties.
CONNECTED = FREE._replace(
    first=Schedule(0.8, 1.0, 0.5),
    later=Schedule(0.9, 0.7, 0.5),
    penalty_for_loss=2.0,
    penalty_variation=3.0,
    second_try=operators.recut,
)

#: Loose limits on size. If these were cheap to violate, communities would merge past
#: them and have to be broken up.
_BOUNDED = Schedule(0.9, 0.8, 0.2, waives_least=True)
BOUNDED = Preset(
    starts=(starts.rough,),
    steps=(anneal, route, gradual, penalty, breakout, quotas),
    first=_BOUNDED,
    later=_BOUNDED,
    only=_BOUNDED,
    restarts=(operators.restart,),
    operators=FREE.operators,
    guided=(operators.regroup,),
)

#: Most single moves violate something. With swaps, that is hardly ever necessary.
#: Children start within the limits, and need less of both heat and penalty.
_TIGHT = Schedule(1.7, 2.0, 0.04, swaps=True, waives_least=True)
TIGHT = BOUNDED._replace(
    first=_TIGHT, later=_TIGHT._replace(temperature=1.2, min_penalty=1.0), only=_TIGHT
)

#: Narrow limits, and constraints that may stay violated. Nothing is gained by splitting
#: a fixed number of equal teams.
_TEAMS = _TIGHT._replace(waives_least=False, breakout=True)
TEAMS = BOUNDED._replace(
    steps=(anneal, penalty, breakout, soft),
    first=_TEAMS,
    later=_TEAMS,
    only=_TEAMS,
    operators=((operators.reheat, 0.3), (operators.recombine, 0.7)),
)

#: Limits on size, where only the cut counts. Every iteration moves coarse nodes.
_CUT = Schedule(0.9, 2.0, 0.2)
CUT = Preset(
    starts=(starts.rough_parts, starts.tree_parts),
    steps=(v_cycle, route, gradual, penalty, breakout, quotas),
    first=_CUT,
    later=_CUT,
    only=_CUT,
    restarts=(partial(operators.restart, then=operators.reheat),),
    operators=(
        (partial(operators.split, then=operators.reheat), 0.3),
        (operators.reheat, 0.25),
        (operators.recombine_levels, 0.45),
    ),
    restart_share=0.6,
)

#: Single moves that keep parts connected cannot make up for the wrong sizes.
CONNECTED_CUT = CUT._replace(
    starts=CUT.starts[::-1],
    restarts=(*CUT.restarts, operators.recut),
    operators=(*CUT.operators, (operators.recut, 0.15)),
    restart_share=0.0,
    persistence=1.0,
)


def choose_preset(problem: Problem) -> Preset:
    """Return the preset that suits the problem's objective and constraints."""
    return adapted(_usual_preset(problem), problem)


def adapted(preset: Preset, problem: Problem) -> Preset:
    """Return the preset as the problem's settings would have it."""
    return problem.settings.adapt(preset) if problem.settings.adapt else preset


def _usual_preset(problem: Problem) -> Preset:
    connected = problem.has(ConnectedConstraint)
    if problem.has(SizeConstraint) and not problem.level.scaled_resolution:
        return CONNECTED_CUT if connected else CUT
    preset = CONNECTED if connected else FREE
    if any(constraint.needs_swaps for constraint in problem.constraints):
        preset = TIGHT if any(c.tight for c in problem.constraints) else BOUNDED
    if connected and (problem.has(SizeConstraint) or sparsity(problem.level) > 1):
        return _with_subtree_moves(preset)
    return preset


def _with_subtree_moves(preset: Preset) -> Preset:
    """Return the preset for connected communities that single moves hardly change."""
    recut = operators.recut
    return preset._replace(
        guided=(*preset.guided, recut),
        restarts=(recut, *preset.restarts, partial(operators.restart, then=recut)),
        operators=(*preset.operators, (recut, 0.7)),
        persistence=4.0,
    )
