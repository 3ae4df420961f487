"""Replay the merges to score every level."""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..runtime.batches import batches
from ..runtime.jit import Runner, jitable
from ..structures.arrays import Floats, Ints
from ..structures.membership import group_sizes, is_counts
from .group_counts import (
    GroupCounts,
    borrow_row,
    dot,
    join_counts,
    new_group_counts,
    return_row,
)
from .priority_queue import PriorityQueue, new_queue, top, update


class History(NamedTuple):
    """Arrays by level; level 0 has one community per node."""

    fairness_ratio: Floats
    #: AWD times the square of the number of counted nodes.
    surplus: Ints
    #: For the merge that made the level: c_u.c_v, c_u.p and c_v.p.
    products: Ints


class _Replay(NamedTuple):
    counts: GroupCounts
    #: Negated ratios by community, so that the least fair one wins.
    ratios: PriorityQueue
    surplus: Ints
    counted: int


def replay(groups: Ints, pairs: Ints, run: Runner) -> History:
    """Return the fairness of every level that the merges of `pairs` pass through."""
    n, levels, counts = len(groups), len(pairs) + 1, new_group_counts(groups)
    counted = int(counts.group_sizes.sum())
    state = _Replay(counts, new_queue(n), np.zeros(n, np.int64), counted)
    history = History(
        np.ones(levels), np.zeros(levels, np.int64), np.zeros((levels, 3), np.int64)
    )
    for start, stop in batches(n):
        run(_score_nodes, state, history, start, stop)
    for start, stop in batches(len(pairs)):
        run(_score_merges, state, history, pairs, start, stop)
    return history


def fairness_modularities(groups: Ints, history: History) -> Floats:
    """Return Q^P at every level, summed in Python's integers so that it is exact."""
    p = group_sizes(groups).tolist()
    norm = sum(size**2 for size in p)
    start = norm * sum(p) - sum(size**3 for size in p)
    if is_counts(groups):
        overlaps = (groups @ p).tolist()
        start = norm * int((groups * groups).sum()) - sum(x * x for x in overlaps)
    changes = (
        2 * (norm * uv - up * vp) for uv, up, vp in history.products[1:].tolist()
    )
    scale = max(norm, 1) ** 2
    return np.array([total / scale for total in accumulate(changes, initial=start)])


def labels_after(pairs: Ints, n: int) -> Ints:
    """Return each node's community, by its first node, after merging `pairs`."""
    labels = np.arange(n)
    labels[pairs[:, 1]] = pairs[:, 0]
    while not np.array_equal(labels, jumped := labels[labels]):
        labels = jumped
    return labels


def _score_nodes(state: _Replay, history: History, start: int, stop: int) -> None:
    for u in range(start, stop):
        _score(state, history, 0, u)


def _score_merges(
    state: _Replay, history: History, pairs: Ints, start: int, stop: int
) -> None:
    counts, products = state.counts, history.products
    for level in range(start + 1, stop + 1):
        u, v = pairs[level - 1, 0], pairs[level - 1, 1]
        products[level, 0] = dot(counts, borrow_row(counts, u), v)
        return_row(counts, u)
        products[level, 1], products[level, 2] = counts.overlap[u], counts.overlap[v]
        join_counts(counts, u, v)
        update(state.ratios, v, -np.inf, 0)
        replaced = state.surplus[u] + state.surplus[v]
        history.surplus[level] = history.surplus[level - 1] - replaced
        _score(state, history, level, u)


@jitable
def _score(state: _Replay, history: History, level: int, u: int) -> None:
    """Add the new community `u` to the scores of `level`."""
    counts = state.counts
    row = borrow_row(counts, u)
    ratio, surplus = 1.0, 0
    for group in range(len(counts.group_sizes)):
        actual = counts.rows[row, group] * state.counted
        fair = counts.size[u] * counts.group_sizes[group]
        if actual != fair:
            ratio = min(ratio, min(actual, fair) / max(actual, fair))
            surplus += max(actual - fair, 0)
    return_row(counts, u)
    state.surplus[u] = surplus
    update(state.ratios, u, -ratio, 0)
    history.surplus[level] += surplus
    history.fairness_ratio[level] = -state.ratios.value[top(state.ratios)]
