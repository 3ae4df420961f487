"""The local move, which puts one node into the community where it gains the most.

The gain of a move is its change in modularity, in units of edge weight, plus the
penalty that it saves under the constraints.
"""

from typing import NamedTuple

from ..constraints.protocol import (
    States,
    apply_move,
    forbids_move,
    insertion_gain,
    insertion_gain_bound,
    removal_gain,
)
from ..runtime.jit import jitable, signed, unsigned
from ..structures.accumulator import Accumulator, add_entry, add_row
from ..structures.arrays import Floats, Ints
from ..structures.csr import row_range
from ..structures.prefetch import prefetch_keys
from .levels import Level, expected
from .state import (
    LENGTH,
    NOISE_SIZE,
    Communities,
    Nodes,
    next_item,
    randint,
    transfer,
)

#: Rounding must not make a tie look like a gain, or nodes would move for ever.
TIE = 1e-10
#: A node changes a violation by up to about this much: it fills a gap in its own
#: column, and dilutes the surplus of the others.
MAX_VIOLATION_CHANGE = 2.0
#: Evaluating the constraints for one target may read all of a node's edges. So that a
#: hub between thousands of communities takes linear time, it gets about this many
#: steps for that, and at least this many evaluations.
_EVALUATION_STEPS, _MIN_EVALUATIONS = 1 << 20, 16


class MoveLimits(NamedTuple):
    """How widely a sweep looks for moves. ``parameters.MOVES`` explains each."""

    nonempty_targets: int
    infeasible_targets: int
    swap_sample: int
    swap_partners: int
    active_margin: float
    margin_decay: float


class MoveContext(NamedTuple):
    """What a move is judged by during one sweep. Amounts are in edge weight."""

    #: The number of nodes. Their arrays may be longer.
    n: int
    #: What a penalty of 1 stands for.
    unit: float
    #: If positive, moves are partly random.
    temperature: float
    #: About the most penalty that a node can save by joining any community.
    penalty_gain_bound: float
    #: Make only moves that save some penalty.
    repair_only: bool
    #: Every node is visited, so nothing reads the margins.
    visit_all: bool
    #: If 0, nodes do not swap.
    swaps: int
    limits: MoveLimits


@jitable
def move_node(
    level: Level,
    nodes: Nodes,
    communities: Communities,
    states: States,
    context: MoveContext,
    v: int,
    used: int,
) -> tuple[bool, float]:
    """Return whether `v` moved, and the change in the weight within communities.

    The accumulator holds its weight to the communities that it may choose among, under
    `used` keys.
    """
    labels, source, unit = nodes.labels, signed(nodes.labels[v]), context.unit
    sums, keys, listed = communities.accumulator
    inside = sums[source]
    stay = own_gain(level, communities, inside, v, source)
    removal = unit * removal_gain(states, labels, v)
    if stay < max(removal, 0.0) + context.penalty_gain_bound * level.sizes[v]:
        used = _add_unlinked_targets(nodes, communities, context, used, stay, removal)

    out, into = level.out_strength[v], level.in_strength[v]
    heat = context.temperature if out + into else 0.0  # an isolate would only wander
    noise, draw = communities.rng.noise, randint(communities.rng, NOISE_SIZE)
    best = stay - removal + TIE * (out + into + abs(removal) + unit)
    best += heat * noise[draw]
    out, into = level.scaled_resolution * out, level.scaled_resolution * into
    target, target_gain, target_weight = source, stay, inside
    alternative, alternative_gain = source, 0.0  # a new community gains 0
    evaluations = _MIN_EVALUATIONS + _EVALUATION_STEPS // (used + 1)
    outs, ins = communities.out_strength, communities.in_strength
    for key in keys[:used]:
        c, at = signed(key), unsigned(key)
        weight, sums[at], listed[at] = sums[at], 0.0, False
        if c == source:
            continue
        gain = weight - out * ins[at] - into * outs[at]
        draw += 1
        noisy = gain + heat * noise[draw & (NOISE_SIZE - 1)]
        # The bound comes first, since the true saving may take long to work out.
        if noisy + unit * insertion_gain_bound(states, c) > best and evaluations:
            evaluations -= 1
            insertion = unit * insertion_gain(states, labels, v, c)
            wanted = not context.repair_only or removal + insertion > TIE * unit
            better = wanted and noisy + insertion > best
            if better and not forbids_move(states, labels, v, c):
                best, target_weight = noisy + insertion, weight
                # The previous target now competes to be the alternative.
                target, target_gain, c, gain = c, gain, target, target_gain
        alternative = c if gain > alternative_gain else alternative
        alternative_gain = max(alternative_gain, gain)

    nodes.margins[v] = target_gain - alternative_gain
    nodes.alternatives[v] = alternative
    if target != source:
        apply_move(states, labels, v, target)
        transfer(communities, level, v, source, target)
        labels[v] = target
        if not context.visit_all:
            update_margins(level, nodes, v, source)
    return target != source, target_weight - inside


@jitable
def own_gain(
    level: Level, communities: Communities, weight: float, v: int, source: int
) -> float:
    """Return the `weight` from `v` to the rest of its community, less the expected."""
    out = communities.out_strength[source] - level.out_strength[v]
    into = communities.in_strength[source] - level.in_strength[v]
    return weight - expected(level, v, out, into)


@jitable
def _add_unlinked_targets(
    nodes: Nodes,
    communities: Communities,
    context: MoveContext,
    used: int,
    stay: float,
    removal: float,
) -> int:
    """Add some communities that the node has no edge to; return the keys used.

    Successive nodes go on through the same lists, so every community gets tried.
    """
    targets, labels, limits = communities.accumulator, nodes.labels, context.limits
    nonempty, infeasible = communities.nonempty, communities.infeasible
    some_unlisted = used < nonempty.header[LENGTH]
    # While annealing, a node that escaped its penalty to an empty community would
    # only come back.
    n_empty = communities.empty.header[LENGTH]
    if n_empty and stay < (0.0 if context.temperature else removal):
        c = signed(communities.empty.items[n_empty - 1])
        used = add_entry(targets, used, c, 0.0)
    if removal > 0 and some_unlisted:
        # That of a random node is likely to be large, and so to have room.
        c = signed(labels[randint(communities.rng, context.n)])
        used = add_entry(targets, used, c, 0.0)
        for _ in range(min(nonempty.header[LENGTH], limits.nonempty_targets)):
            c = next_item(nonempty)
            used = add_entry(targets, used, c, 0.0) if communities.sizes[c] else used
    for _ in range(min(infeasible.header[LENGTH], limits.infeasible_targets)):
        used = add_entry(targets, used, next_item(infeasible), 0.0)
    return used


@jitable
def update_margins(level: Level, nodes: Nodes, v: int, source: int) -> None:
    """Correct the neighbours' margins for the move of `v`, erring on the low side."""
    (_, columns, values), labels, margins = level.edges, nodes.labels, nodes.margins
    target, shared = labels[v], len(values) == 1
    for i in row_range(level.edges, v):
        u = unsigned(columns[i])
        change = 2 * (labels[u] == target) - (labels[u] == source) - 1
        margins[u] += change * (values[0] if shared else values[i])


@jitable
def assign(
    level: Level, labels: Ints, communities: Communities, states: States, wanted: Ints
) -> None:
    """Move every node to its community in `wanted`, whatever that costs."""
    for v in range(len(labels)):
        source, target = signed(labels[v]), signed(wanted[v])
        if source != target:
            removal_gain(states, labels, v)
            apply_move(states, labels, v, target)
            transfer(communities, level, v, source, target)
            labels[v] = target


@jitable
def compute_margins(
    level: Level,
    nodes: Nodes,
    communities: Communities,
    inside: Floats,
    accumulator: Accumulator,
    start: int,
    stop: int,
) -> None:
    """Compute some nodes' margins, and their weight `inside` their communities.

    Nothing moves, so several threads may do this at once.
    """
    sums, keys, listed = accumulator
    for position in range(start, stop):
        prefetch_keys(level.edges, nodes.order, position, nodes.labels)
        v = signed(nodes.order[position])
        used = add_row(accumulator, 0, level.edges, v, nodes.labels)
        source = signed(nodes.labels[v])
        inside[v], alternative, alternative_gain = sums[source], source, 0.0
        for i in range(used):
            c = unsigned(keys[i])
            weight, sums[c], listed[c] = sums[c], 0.0, False
            out, into = communities.out_strength[c], communities.in_strength[c]
            gain = (weight - expected(level, v, out, into)) * (keys[i] != source)
            alternative = keys[i] if gain > alternative_gain else alternative
            alternative_gain = max(alternative_gain, gain)
        stay = own_gain(level, communities, inside[v], v, source)
        nodes.margins[v], nodes.alternatives[v] = stay - alternative_gain, alternative
