"""Tabu search (Glover, 1989), for a tiny graph and a fixed number of communities.

Where few tables of counts are fair, annealing spends its time between them. Tabu search
always makes the best move that undoes no recent one, so it repairs a violation at once,
and at the least cost. Each step reads every node, which only a tiny graph can afford.
"""

from typing import NamedTuple

import numpy as np

from ..constraints.protocol import States, apply_move, insertion_gain, removal_gain
from ..runtime.jit import jitable, signed, unsigned
from ..structures.arrays import NONE, Floats, Ints
from ..structures.csr import row_range, value_at
from .levels import Level, expected
from .local_moving import (
    INNER_WEIGHT,
    RECENT_SCORE,
    LocalMoving,
    Progress,
    begin,
    next_sweep,
)
from .moves import own_gain
from .state import Communities, Nodes, randint, transfer

#: A node may not go back for a random number of steps, up to this many.
_TENURE = 10


class Tables(NamedTuple):
    """What each move would gain. Nodes of one *kind* are alike to every constraint."""

    #: By node, its kind; and by kind, one of its nodes.
    kinds: Ints
    examples: Ints
    #: By node and community: the weight between them, and the last step at which the
    #: node may not go there.
    links: Floats
    barred: Ints
    #: By kind and community: the penalty saved if such a node left it, or joined it.
    removals: Floats
    insertions: Floats
    #: Labels that put an example into any community.
    supposed: Ints


def new_tables(kinds: Ints, count: int) -> Tables:
    """Return room for `count` communities."""
    examples = np.unique(kinds, return_index=True)[1]
    by_node, supposed = (len(kinds), count), np.zeros(len(kinds), np.int32)
    savings = np.zeros((2, len(examples), count))
    links, barred = np.zeros(by_node), np.zeros(by_node, np.int64)
    return Tables(kinds, examples, links, barred, savings[0], savings[1], supposed)


def search_from_each(
    level: Level,
    nodes: Nodes,
    communities: Communities,
    states: States,
    options: LocalMoving,
    unit: float,
    progress: Progress,
    tables: Tables,
    starts: Ints,
    scores: Floats,
) -> None:
    """Search from each row of `starts`, and note its best feasible score in `scores`.

    A sweep of `options` is a single move.
    """
    labels, values, edges = nodes.labels, progress.values, level.edges
    for v in range(len(labels)):
        for c in range(len(communities.sizes)):
            tables.links[v, c], tables.barred[v, c] = 0.0, 0
        for i in row_range(edges, v):
            tables.links[v, labels[edges.columns[i]]] += value_at(edges, i)
    step, shared = 0, (level, labels, communities, states, tables)
    for run in range(len(scores)):
        for v in range(len(labels)):
            values[INNER_WEIGHT] += _move(*shared, v, signed(starts[run, v]))
        begin(progress, len(labels), 0.0)
        step, values[RECENT_SCORE] = step + _TENURE, -np.inf
        while next_sweep(level, nodes, communities, states, options, unit, progress):
            step += 1
            _tabulate_penalties(states, tables, unit)
            v, target = _best_move(level, labels, communities, tables, step)
            if v != NONE:
                tenure = 1 + randint(communities.rng, _TENURE)
                tables.barred[v, labels[v]] = step + tenure
                values[INNER_WEIGHT] += _move(*shared, v, target)
        scores[run] = values[RECENT_SCORE]


@jitable
def _tabulate_penalties(states: States, tables: Tables, unit: float) -> None:
    supposed = tables.supposed
    for kind in range(len(tables.examples)):
        v = tables.examples[kind]
        for c in range(tables.links.shape[1]):
            supposed[unsigned(v)] = c
            tables.removals[kind, c] = unit * removal_gain(states, supposed, v)
            tables.insertions[kind, c] = unit * insertion_gain(states, supposed, v, c)


@jitable
def _best_move(
    level: Level, labels: Ints, communities: Communities, tables: Tables, step: int
) -> tuple[int, int]:
    """Return the node and the target of the best allowed move, or NONE for both."""
    outs, ins, links = communities.out_strength, communities.in_strength, tables.links
    best, node, target = -np.inf, NONE, NONE
    for v in range(len(labels)):
        source, kind = signed(labels[v]), unsigned(tables.kinds[v])
        own = unsigned(source)
        if communities.sizes[own] == level.sizes[v]:  # it would leave nothing behind
            continue
        stay = own_gain(level, communities, links[v, own], v, source)
        stay -= tables.removals[kind, own]
        for c in range(len(outs)):
            gain = links[v, c] - expected(level, v, outs[c], ins[c])
            gain += tables.insertions[kind, c] - stay
            if gain > best and c != source and tables.barred[v, c] < step:
                best, node, target = gain, v, c
    return node, target


@jitable
def _move(
    level: Level,
    labels: Ints,
    communities: Communities,
    states: States,
    tables: Tables,
    v: int,
    target: int,
) -> float:
    """Move `v`, and return the change in the weight within communities."""
    source, edges, links = signed(labels[v]), level.edges, tables.links
    if source == target:
        return 0.0
    removal_gain(states, labels, v)
    apply_move(states, labels, v, target)
    transfer(communities, level, v, source, target)
    labels[v] = target
    for i in row_range(edges, v):
        u, weight = unsigned(edges.columns[i]), value_at(edges, i)
        links[u, unsigned(source)] -= weight
        links[u, unsigned(target)] += weight
    change: float = links[v, target] - links[v, source]
    return change
