"""The swap of two nodes, for constraints so tight that no single move keeps them."""

from typing import NamedTuple

import numpy as np

from ..constraints.protocol import (
    States,
    apply_move,
    forbids_move,
    insertion_gain,
    removal_gain,
)
from ..runtime.jit import jitable, signed, unsigned
from ..structures.arrays import Ints
from ..structures.csr import row_range, value_at
from .levels import Level, expected
from .moves import MAX_VIOLATION_CHANGE, TIE, MoveContext, own_gain, update_margins
from .state import Communities, Nodes, gumbel, next_item, randint, transfer


class MemberIndex(NamedTuple):
    """The members of each community, as they were when the sweep began."""

    starts: Ints
    members: Ints
    #: Space for the partners that one node evaluates.
    partners: Ints


def new_member_index(n: int, n_communities: int, partners: int) -> MemberIndex:
    """Return an empty index of `n` nodes; `rebuild_members` fills it."""
    starts = np.zeros(n_communities + 1, np.int64)
    return MemberIndex(starts, np.empty(n, np.int32), np.empty(partners, np.int32))


@jitable
def rebuild_members(index: MemberIndex, labels: Ints) -> None:
    """Sort the nodes by community, by counting."""
    starts = index.starts
    for c in range(len(starts)):
        starts[c] = 0
    for c in labels:
        starts[c] += 1
    for c in range(1, len(starts)):
        starts[c] += starts[c - 1]
    for v in range(len(labels)):
        starts[labels[v]] -= 1
        index.members[starts[labels[v]]] = v


@jitable
def swap(
    level: Level,
    nodes: Nodes,
    communities: Communities,
    states: States,
    context: MoveContext,
    index: MemberIndex,
    v: int,
) -> tuple[int, float, int]:
    """Try `v` in another community, and the best of its members in the place of `v`.

    Returns the nodes moved, the change in the weight within communities, and the
    partners evaluated.
    """
    labels, rng, source = nodes.labels, communities.rng, signed(nodes.labels[v])
    target, unit = _draw_target(level, labels, communities, v), context.unit
    if target == source:
        return 0, 0.0, 0
    gain, inner = _modularity_gain(level, labels, communities, v, target)
    best = TIE * unit + context.temperature * (gumbel(rng) - gumbel(rng))
    penalty = communities.max_penalty[source] + communities.max_penalty[target]
    reach = gain - best + MAX_VIOLATION_CHANGE * unit * penalty * level.sizes[v]
    count = _draw_partners(index, nodes, communities, context, target, reach)
    if not count:
        return 0, 0.0, 0
    gain += unit * _penalty_gain(states, labels, v, target)
    if forbids_move(states, labels, v, target):
        return 0, 0.0, 0

    _shift(level, labels, communities, states, v, target)
    partner, partner_inner = v, 0.0  # unless one is found, `v` itself goes back
    for i in range(count):
        u = signed(index.partners[i])
        total, change = _modularity_gain(level, labels, communities, u, source)
        total += gain + unit * _penalty_gain(states, labels, u, source)
        if total > best and not forbids_move(states, labels, u, source):
            partner, partner_inner, best = u, change, total
    removal_gain(states, labels, partner)
    _shift(level, labels, communities, states, partner, source)
    if partner == v:
        return 0, 0.0, count
    update_margins(level, nodes, v, source)
    update_margins(level, nodes, partner, target)
    nodes.margins[v] = nodes.margins[partner] = -np.inf
    return 2, inner + partner_inner, count


@jitable
def _draw_target(level: Level, labels: Ints, communities: Communities, v: int) -> int:
    """Return a neighbour's community or, at times if that of `v` is infeasible, any."""
    rng, first = communities.rng, level.edges.indptr[v]
    degree = level.edges.indptr[v + 1] - first
    if communities.max_penalty[labels[v]] and (not degree or randint(rng, 2)):
        if randint(rng, 2):
            return next_item(communities.infeasible)
        return signed(labels[randint(rng, len(labels))])
    neighbor = level.edges.columns[first + randint(rng, degree)] if degree else v
    return signed(labels[neighbor])


@jitable
def _draw_partners(
    index: MemberIndex,
    nodes: Nodes,
    communities: Communities,
    context: MoveContext,
    c: int,
    reach: float,
) -> int:
    """List some members of `c` whose margin is below `reach`; return their number."""
    first, size = index.starts[c], index.starts[c + 1] - index.starts[c]
    position, count = randint(communities.rng, size), 0
    for _ in range(min(size, context.limits.swap_sample)):
        position = position + 1 if position + 1 < size else 0
        u = index.members[first + position]
        if nodes.margins[u] < reach and nodes.labels[u] == c:
            index.partners[count] = u
            count += 1
            if count == len(index.partners):
                break
    return count


@jitable
def _modularity_gain(
    level: Level, labels: Ints, communities: Communities, v: int, c: int
) -> tuple[float, float]:
    """Return what a move to `c` adds to modularity, and to the inner weight."""
    edges, source, inside, there = level.edges, signed(labels[v]), 0.0, 0.0
    for i in row_range(edges, v):
        label = labels[unsigned(edges.columns[i])]
        inside += value_at(edges, i) * (label == source)
        there += value_at(edges, i) * (label == c)
    chance = expected(level, v, communities.out_strength[c], communities.in_strength[c])
    stay = own_gain(level, communities, inside, v, source)
    return there - chance - stay, there - inside


@jitable
def _penalty_gain(states: States, labels: Ints, v: int, c: int) -> float:
    return removal_gain(states, labels, v) + insertion_gain(states, labels, v, c)


@jitable
def _shift(
    level: Level,
    labels: Ints,
    communities: Communities,
    states: States,
    v: int,
    c: int,
) -> None:
    apply_move(states, labels, v, c)
    transfer(communities, level, v, signed(labels[v]), c)
    labels[v] = c
