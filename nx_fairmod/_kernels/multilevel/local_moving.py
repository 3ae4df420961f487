"""Sweeps over the nodes of one level, with an update of the penalties after each."""

from typing import NamedTuple

import numpy as np

from ..constraints.penalties import PenaltySchedule, PenaltyUpdate
from ..constraints.protocol import States, update_penalties
from ..runtime.jit import jitable, signed, unsigned
from ..structures.accumulator import add_row
from ..structures.arrays import Floats, Ints
from ..structures.prefetch import prefetch_by_key, prefetch_keys
from .levels import Level
from .moves import MAX_VIOLATION_CHANGE, MoveContext, MoveLimits, move_node
from .shortlists import Shortlists, add_shortlist
from .state import Communities, Nodes, list_communities
from .swaps import MemberIndex, rebuild_members, swap

#: Work is counted in steps, each about the reading of one neighbour. A visit to a
#: node costs this many besides its neighbours.
VISIT_STEPS = 40

# The entries of `Progress.counts` and of `Progress.values`.
WORK, _NODES, _POSITION, _SWEEPS, _MOVES, _SWAP_TRIES = range(6)
INNER_WEIGHT, INFEASIBILITY, BEST_INFEASIBILITY, BEST_SCORE = range(4)
TEMPERATURE, _MEAN_PENALTY, _PENALTY_GAIN_BOUND = range(4, 7)
#: The highest score of a feasible partition, since the caller last lowered it.
RECENT_SCORE = 7


class LocalMoving(NamedTuple):
    """The parameters of one run of local moving."""

    sweeps: int
    penalties: PenaltySchedule = PenaltySchedule()
    #: That of the first sweep, in mean edge weights, and its factor from then on.
    temperature: float = 0.0
    cooling: float = 1.0
    #: At temperature 0, stop once a sweep moves no more than this share of the nodes,
    #: unless rising penalties have a violation to repair.
    tolerance: float = 0.0
    #: Visit every node, and leave the margins out of date.
    visit_all: bool = False
    repair_only: bool = False
    #: The most swaps that a node tries while its community is infeasible. The fewer
    #: such nodes there are, the nearer they get to this.
    swaps: int = 1
    #: Keep a copy of the best partition met at the end of a sweep.
    keep_best: bool = True


class Progress(NamedTuple):
    """How far local moving has come, since it may span several kernel calls."""

    counts: Ints
    values: Floats
    best_labels: Ints


def new_progress(n: int) -> Progress:
    """Return the progress for `n` nodes, with no best partition yet."""
    values = np.zeros(8)
    values[BEST_INFEASIBILITY] = values[BEST_SCORE] = np.inf
    return Progress(np.zeros(6, np.int64), values, np.empty(n, np.int32))


@jitable
def begin(progress: Progress, n: int, temperature: float) -> None:
    """Prepare for local moving of `n` nodes, from a `temperature` in edge weight."""
    counts, values, _ = progress
    counts[_NODES] = counts[_POSITION] = n
    counts[_SWEEPS] = counts[_MOVES] = counts[WORK] = 0
    values[TEMPERATURE] = temperature


@jitable
def move_nodes(
    level: Level,
    nodes: Nodes,
    communities: Communities,
    states: States,
    members: MemberIndex | None,
    options: LocalMoving,
    limits: MoveLimits,
    unit: float,
    progress: Progress,
    lists: Shortlists,
    steps: int,
) -> bool:
    """Go on with local moving for about `steps`; return whether it is finished.

    With shortlists, it goes as far as those are ready instead. Nodes swap only if the
    index of `members` has room for them.
    """
    (counts, values, _), n = progress, progress.counts[_NODES]
    limit, batched = counts[WORK] + steps, len(lists.starts) > 0
    while counts[WORK] < limit:
        if counts[_POSITION] == n:
            if not next_sweep(
                level, nodes, communities, states, options, unit, progress
            ):
                return True
            if members is not None and len(members.members):
                rebuild_members(members, nodes.labels)
        context = MoveContext(
            n,
            unit,
            values[TEMPERATURE],
            values[_PENALTY_GAIN_BOUND],
            options.repair_only,
            options.visit_all,
            options.swaps,
            limits,
        )
        _visit(
            level, nodes, communities, states, members, context, progress, lists, limit
        )
        if batched:
            break
    return False


@jitable
def _visit(
    level: Level,
    nodes: Nodes,
    communities: Communities,
    states: States,
    members: MemberIndex | None,
    context: MoveContext,
    progress: Progress,
    lists: Shortlists,
    limit: int,
) -> None:
    """Go on with a sweep until the work reaches `limit`, or the shortlists end."""
    (counts, values, _), indptr, n = progress, level.edges.indptr, context.n
    position, work, batched = counts[_POSITION], counts[WORK], len(lists.starts) > 0
    moves, inner = 0, values[INNER_WEIGHT]
    while position < lists.ready if batched else position < n and work < limit:
        if not context.visit_all:
            due = _next_active(level, nodes, communities, context, values, position)
            position, work = due, work + due - position
            if position == n:
                break
        v = signed(nodes.order[position])
        cost = VISIT_STEPS + indptr[v + 1] - indptr[v]
        position, work = position + 1, work + 1 + cost
        if batched:
            used = add_shortlist(communities, nodes.labels, lists, position - 1)
            if not used:  # it is best where it is
                continue
        else:
            _prefetch(level, nodes, communities, position - 1)
            used = add_row(communities.accumulator, 0, level.edges, v, nodes.labels)
        moved, change = move_node(level, nodes, communities, states, context, v, used)
        moves, inner = moves + moved, inner + change
        if members is None or not len(members.members):
            continue
        infeasible = communities.max_penalty[nodes.labels[v]] > 0
        for _ in range(counts[_SWAP_TRIES] if infeasible else min(context.swaps, 1)):
            swapped, change, partners = swap(
                level, nodes, communities, states, context, members, v
            )
            moves, inner = moves + swapped, inner + change
            work += (partners + 1) * cost
    counts[_POSITION], counts[WORK], values[INNER_WEIGHT] = position, work, inner
    counts[_MOVES] += moves


@jitable
def _prefetch(
    level: Level, nodes: Nodes, communities: Communities, position: int
) -> None:
    ahead = level.edges, nodes.order, position, nodes.labels
    prefetch_keys(*ahead)
    sums, _, listed = communities.accumulator
    prefetch_by_key(*ahead, sums, listed)
    prefetch_by_key(*ahead, communities.out_strength, communities.in_strength)


@jitable
def _next_active(
    level: Level,
    nodes: Nodes,
    communities: Communities,
    context: MoveContext,
    values: Floats,
    start: int,
) -> int:
    """Return the next position where noise or penalties might outweigh a margin."""
    (labels, order, margins, alternatives), penalty = nodes, communities.max_penalty
    noise = context.limits.active_margin * context.temperature
    decay = context.limits.margin_decay * context.temperature
    mean, unit = values[_MEAN_PENALTY], context.unit
    for position in range(unsigned(start), unsigned(context.n)):
        v, reach = unsigned(order[position]), noise
        if context.penalty_gain_bound:
            elsewhere = max(penalty[unsigned(alternatives[v])], mean)
            reach += unit * (penalty[unsigned(labels[v])] + elsewhere) * level.sizes[v]
        if margins[v] < reach:
            return signed(position)
        margins[v] -= decay
    return context.n


@jitable
def _evaluate(
    nodes: Nodes,
    communities: Communities,
    states: States,
    options: LocalMoving,
    unit: float,
    progress: Progress,
) -> None:
    """Update the penalties and the infeasibility, and summarise them for a sweep."""
    (counts, values, _), schedule = progress, options.penalties
    if not counts[_SWEEPS]:  # only bring the penalties within the new bounds
        schedule = PenaltySchedule(1.0, 1.0, schedule.floor, schedule.ceiling, True)
    penalty, sizes = communities.max_penalty, communities.sizes
    for c in range(len(penalty)):
        penalty[c] = 0.0
    update = PenaltyUpdate(schedule, sizes, penalty)
    values[INFEASIBILITY] = update_penalties(states, nodes.labels, update)
    list_communities(communities)

    highest, total, n, n_infeasible = 0.0, 0.0, 0, 1
    for c in range(len(penalty)):
        highest = max(highest, penalty[c])
        total += penalty[c] * sizes[c]
        n += sizes[c]
        n_infeasible += sizes[c] * (penalty[c] > 0)
    counts[_SWAP_TRIES] = min(max(n // n_infeasible, 1), options.swaps)
    values[_MEAN_PENALTY] = total / n
    values[_PENALTY_GAIN_BOUND] = MAX_VIOLATION_CHANGE * unit * highest


@jitable
def _keep_if_best(
    level: Level, labels: Ints, communities: Communities, progress: Progress
) -> None:
    values, chance = progress.values, 0.0
    if values[INFEASIBILITY] > values[BEST_INFEASIBILITY]:
        return
    for c in range(len(communities.sizes)):
        chance += communities.out_strength[c] * communities.in_strength[c]
    score = values[INNER_WEIGHT] - level.scaled_resolution * chance
    if not values[INFEASIBILITY]:
        values[RECENT_SCORE] = max(values[RECENT_SCORE], score)
    if values[INFEASIBILITY] < values[BEST_INFEASIBILITY] or score > values[BEST_SCORE]:
        values[BEST_INFEASIBILITY], values[BEST_SCORE] = values[INFEASIBILITY], score
        for v in range(len(labels)):
            progress.best_labels[v] = labels[v]


@jitable
def next_sweep(
    level: Level,
    nodes: Nodes,
    communities: Communities,
    states: States,
    options: LocalMoving,
    unit: float,
    progress: Progress,
) -> bool:
    """End a sweep and begin the next, or return False if local moving is finished."""
    (counts, values, _), n = progress, progress.counts[_NODES]
    _evaluate(nodes, communities, states, options, unit, progress)
    if options.keep_best:
        _keep_if_best(level, nodes.labels, communities, progress)
    converged = counts[_SWEEPS] > 0 and counts[_MOVES] <= options.tolerance * n
    repairing = values[INFEASIBILITY] > 0 and options.penalties.rise > 1
    if counts[_SWEEPS] == options.sweeps:
        return False
    if converged and not (options.temperature or repairing):
        return False
    values[TEMPERATURE] *= options.cooling if counts[_SWEEPS] else 1.0
    counts[_SWEEPS] += 1
    counts[_POSITION] = counts[_MOVES] = 0
    return True
