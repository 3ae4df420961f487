"""Local moving and whole multilevel passes in one kernel call, for small graphs.

On a small graph, Python takes far longer to set up a level than a kernel takes to
search it. So this module repeats what `Partition` does for any graph and constraint,
for the common case of a single `SumState`. Every coarse level is aggregated from the
first, into the same arrays.
"""

from typing import NamedTuple

import numpy as np

from ..constraints.penalties import PenaltySchedule, PenaltyUpdate
from ..constraints.protocol import States, update_penalties
from ..runtime.jit import jitable
from ..structures.accumulator import Accumulator, merge_some, new_accumulator
from ..structures.arrays import NONE, Floats, Ints
from ..structures.csr import CSR, counting_sort
from .levels import Level
from .local_moving import (
    BEST_SCORE,
    INNER_WEIGHT,
    RECENT_SCORE,
    WORK,
    LocalMoving,
    Progress,
    begin,
    move_nodes,
)
from .moves import MoveLimits, assign, compute_margins
from .refinement import Parts, grow_parts
from .shortlists import Shortlists
from .state import Communities, Nodes, randint

#: The stages: local moving, a pass over whole communities or over refined parts, and a
#: return to the first labels and temperature, and to low penalties.
NODES, COMMUNITIES, PARTS, RESTART = range(4)
#: Repeats whose scores differ by less than this share count as agreeing.
_SAME_SCORE = 0.002


class Layer(NamedTuple):
    """A level with its nodes, and the `columns` that their `SumState` sums."""

    level: Level
    nodes: Nodes
    states: States
    columns: CSR


class Repeats(NamedTuple):
    """How annealing is repeated."""

    #: The labels that each `RESTART` goes back to, and what penalties then count for.
    start: Ints
    penalty_factors: Floats
    #: By `RESTART`: the best score of the repeat that it ended, or 0 if it has none.
    scores: Floats
    #: It stops once the square of the repeats that found the best score is this many
    #: times their number. So the more seldom that is found, the more often it must be.
    confidence: float
    #: It does not stop before this many.
    fewest: int


class Plan(NamedTuple):
    """What one call does."""

    stages: Ints
    repeats: Repeats
    #: For the first level, where cooling goes on from stage to stage, and for others.
    options: LocalMoving
    coarse_options: LocalMoving
    #: The most coarse levels in a pass.
    levels: int
    #: These two are explained in ``parameters.MULTILEVEL``.
    min_contraction: float
    level_steps: int


class Scratch(NamedTuple):
    """Space for building coarse levels."""

    #: By node of the first level: its node in the latest. And the inverse of that.
    node_of: Ints
    members: CSR
    parts: Parts
    #: The numbers from 0, and a number for each part or community that has one.
    identity: Ints
    numbers: Ints
    accumulator: Accumulator
    inside: Floats


def new_space(
    level: Level, columns: CSR, keys: int
) -> tuple[Level, Nodes, CSR, Scratch]:
    """Return room for any coarse form of these, and for sums under so many `keys`."""
    n, ints, floats = (
        len(level.sizes),
        np.empty((7, keys), np.int32),
        np.empty((6, keys)),
    )

    def rows(entries: int) -> CSR:
        entries += 2  # a single value would stand for all
        indptr = np.zeros(n + 1, np.int64)
        return CSR(indptr, np.empty(entries, np.int32), np.empty(entries))

    edges, sizes = rows(len(level.edges.columns)), np.empty(n, np.int64)
    parts = Parts(ints[0], ints[1], floats[0], floats[1], np.empty(n, bool))
    numbers = np.arange(keys, dtype=np.int32), ints[2]
    return (
        Level(edges, floats[2], floats[3], sizes, level.scaled_resolution),
        Nodes(ints[3], ints[4], floats[4], ints[5]),
        rows(len(columns.columns)),
        Scratch(
            ints[6, :n], rows(n), parts, *numbers, new_accumulator(keys), floats[5]
        ),
    )


def run_stages(
    first: Layer,
    coarse: Layer,
    communities: Communities,
    plan: Plan,
    limits: MoveLimits,
    unit: float,
    progress: Progress,
    lists: Shortlists,
    scratch: Scratch,
) -> tuple[int, int]:
    """Run the stages; return the work, and the nodes of the last coarse level or 0."""
    (level, nodes, states, _), (above, parts, sums, _) = first, coarse
    n, options, coarse_options = len(nodes.labels), plan.options, plan.coarse_options
    work, last, repeat, temperature = 0, 0, 0, options.temperature * unit
    shared = limits, unit, progress, lists, 1 << 62
    values, repeats = progress.values, plan.repeats
    inner = values[INNER_WEIGHT]
    for stage in plan.stages:
        if stage == RESTART:
            repeats.scores[repeat], values[RECENT_SCORE] = values[RECENT_SCORE], 0.0
            if _agree(repeats, repeat + 1, abs(values[BEST_SCORE])):
                break
            factor, repeat = repeats.penalty_factors[repeat], repeat + 1
            shared = limits, factor * unit, progress, lists, 1 << 62
            temperature, values[INNER_WEIGHT] = options.temperature * unit, inner
            _restart(first, communities, plan)
            continue
        if stage == NODES:
            begin(progress, n, temperature)
            move_nodes(level, nodes, communities, states, None, options, *shared)
            work += progress.counts[WORK]
            for _ in range(options.sweeps):
                temperature *= options.cooling
            continue
        size, latest = n, first
        for v in range(n):
            scratch.node_of[v] = v
        for _ in range(plan.levels):
            count = _find_parts(latest, size, communities, plan, stage, scratch)
            if not count:
                break
            work += 2 * latest.level.edges.indptr[size] + plan.level_steps
            _aggregate(first, coarse, count, communities, scratch)
            size, last, latest = count, count, coarse
            begin(progress, size, 0.0)
            move_nodes(above, parts, communities, sums, None, coarse_options, *shared)
            work += progress.counts[WORK]
            for v in range(n):
                nodes.labels[v] = parts.labels[scratch.node_of[v]]
        accumulator = communities.accumulator
        compute_margins(level, nodes, communities, scratch.inside, accumulator, 0, n)
        work += len(level.edges.columns)
    return work, last


@jitable
def _agree(repeats: Repeats, done: int, best: float) -> bool:
    """Return whether enough of the repeats that are `done` have found `best`."""
    hits = 0
    for i in range(done):
        hits += repeats.scores[i] > best * (1 - _SAME_SCORE)
    return done >= repeats.fewest and hits * hits >= repeats.confidence * done


@jitable
def _restart(first: Layer, communities: Communities, plan: Plan) -> None:
    """Go back to the start, since annealing merges communities but never splits one."""
    (level, nodes, states, _), low = first, plan.options.penalties.floor
    assign(level, nodes.labels, communities, states, plan.repeats.start)
    for v in range(len(nodes.labels)):
        nodes.margins[v] = -np.inf
    reset = PenaltySchedule(1.0, 1.0, low, low, True)
    update = PenaltyUpdate(reset, communities.sizes, communities.max_penalty)
    update_penalties(states, nodes.labels, update)


@jitable
def _find_parts(
    layer: Layer,
    n: int,
    communities: Communities,
    plan: Plan,
    stage: int,
    scratch: Scratch,
) -> int:
    """Map `node_of` to the next level as `Partition.parts` would; return its nodes."""
    (level, nodes, _, _), parts, top = layer, scratch.parts, 0
    for size in communities.sizes:
        top += size > 0
    if top == n:
        return 0
    # Without the null model, parts grow until each is a whole connected piece.
    for null_model in range(1 if stage == PARTS else -1, -1, -1):
        for v in range(n):
            parts.of_node[v], parts.labels[v], parts.alone[v] = v, nodes.labels[v], True
            parts.out_strength[v] = null_model * level.out_strength[v]
            parts.in_strength[v] = null_model * level.in_strength[v]
        grow_parts(level, nodes.order[:n], parts, scratch.accumulator)
        count = 0
        for v in range(n):
            count += parts.of_node[v] == v
        if n - count > plan.min_contraction * (n - top):
            return _renumber(parts.of_node, scratch)
    return _renumber(nodes.labels, scratch)


@jitable
def _renumber(part_of: Ints, scratch: Scratch) -> int:
    """Replace each entry of `node_of` by a number for its part; return how many."""
    node_of, numbers, count = scratch.node_of, scratch.numbers, 0
    for part in range(len(numbers)):
        numbers[part] = NONE
    for v in range(len(node_of)):
        part = part_of[node_of[v]]
        if numbers[part] == NONE:
            numbers[part], count = count, count + 1
        node_of[v] = numbers[part]
    return count


@jitable
def _aggregate(
    first: Layer, coarse: Layer, n: int, communities: Communities, scratch: Scratch
) -> None:
    """Fill `coarse` with the `n` nodes that `node_of` names, in a random order."""
    (level, nodes, _, _), node_of, members = coarse, scratch.node_of, scratch.members
    for part in range(n):
        level.out_strength[part] = level.in_strength[part] = 0.0
        level.sizes[part] = members.indptr[part] = 0
        other = randint(communities.rng, part + 1)
        nodes.order[part], nodes.order[other] = nodes.order[other], part
    for v, part in enumerate(node_of):
        level.out_strength[part] += first.level.out_strength[v]
        level.in_strength[part] += first.level.in_strength[v]
        level.sizes[part] += first.level.sizes[v]
        nodes.labels[part] = nodes.alternatives[part] = first.nodes.labels[v]
    members.indptr[n] = 0
    counting_sort(node_of, members.indptr[: n + 1], members.columns)
    _merge(first.level.edges, node_of, True, level.edges, n, scratch)
    if len(first.columns.columns):
        _merge(first.columns, scratch.identity, False, coarse.columns, n, scratch)


@jitable
def _merge(
    rows: CSR, key_of: Ints, drop_own: bool, out: CSR, n: int, scratch: Scratch
) -> None:
    """Do as `merge_rows` does, into `out`."""
    members, accumulator = scratch.members, scratch.accumulator
    merge_some(rows, members, key_of, drop_own, accumulator, out, 0, n, 0)
    for part in range(n):
        out.indptr[part + 1] += out.indptr[part]
