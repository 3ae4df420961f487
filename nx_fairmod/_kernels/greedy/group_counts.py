"""Group counts of merging communities, and the fairness test on a merge.

A community gets a row of counts only once it has as many members as there are
groups; until then its members are listed. Memory stays linear in the nodes.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable, signed
from ..structures.arrays import NONE, Ints
from ..structures.membership import is_counts
from ..structures.wide_integers import compare_products
from .layout import side_by_side

#: Results of `excess_group` that are not a group.
PROPORTIONAL = -2
SEVERAL = -3

#: The row lent to a community that has none; all zero between calls.
_SPARE = 0


class GroupCounts(NamedTuple):
    """Arrays by community, unless noted. Ignored nodes appear in none of them."""

    size: Ints
    #: The community's counts dotted with `group_sizes`.
    overlap: Ints
    row: Ints
    first_member: Ints
    #: By node.
    next_member: Ints
    group: Ints
    rows: Ints
    rows_used: Ints
    group_sizes: Ints
    #: `group_sizes` dotted with itself, the paper's 2 m^P.
    norm: int


def new_group_counts(groups: Ints) -> GroupCounts:
    """Return the counts of one community per node."""
    if is_counts(groups):
        return _from_table(groups)
    n, counted = len(groups), groups != NONE
    p = np.bincount(groups[counted], minlength=1)
    columns = side_by_side(
        size=counted.astype(np.int64),
        overlap=np.where(counted, p[groups], 0),
        row=np.full(n, NONE, np.int32),
        first_member=np.where(counted, np.arange(n), NONE).astype(np.int32),
        next_member=np.full(n, NONE, np.int32),
        group=groups.astype(np.int32),
    )
    return GroupCounts(
        **columns,
        rows=np.zeros((n // len(p) + 1, len(p)), np.int64),
        rows_used=np.ones(1, np.int64),
        group_sizes=p,
        norm=int(p @ p),
    )


def _from_table(table: Ints) -> GroupCounts:
    """Return the counts of nodes that hold several people. Each has a row at once."""
    n, p = len(table), table.sum(axis=0)
    unused = np.full(n, NONE, np.int32)
    columns = side_by_side(
        size=table.sum(axis=1),
        overlap=table @ p,
        row=np.arange(1, n + 1, dtype=np.int32),
        first_member=unused,
        next_member=unused,
        group=unused,
    )
    rows = np.vstack([np.zeros_like(p), table])
    used = np.array([n + 1])
    return GroupCounts(
        **columns, rows=rows, rows_used=used, group_sizes=p, norm=int(p @ p)
    )


@jitable
def fairness_change(counts: GroupCounts, u: int, row: int, v: int) -> int:
    """Return the sign of the change in Q^P if `u`, with counts in `row`, takes `v`."""
    shared = dot(counts, row, v)
    return compare_products(counts.norm, shared, counts.overlap[u], counts.overlap[v])


@jitable
def change_by_node(counts: GroupCounts, u: int, row: int, group: int) -> int:
    """Return the same for a lone node of `group`."""
    count, overall = counts.rows[row, group], counts.group_sizes[group]
    return compare_products(counts.norm, count, counts.overlap[u], overall)


@jitable
def dot(counts: GroupCounts, row: int, v: int) -> int:
    """Return the dot product of a row of counts with the counts of `v`."""
    total = 0
    if counts.row[v] != NONE:
        for group in range(len(counts.group_sizes)):
            total += counts.rows[row, group] * counts.rows[counts.row[v], group]
    else:
        node = counts.first_member[v]
        while node != NONE:
            total += counts.rows[row, counts.group[node]]
            node = counts.next_member[node]
    return total


@jitable
def same_counts(counts: GroupCounts, u: int, v: int) -> bool:
    """Return whether two communities have the same count of every group."""
    if counts.size[u] != counts.size[v] or counts.overlap[u] != counts.overlap[v]:
        return False
    distance = 0  # squared, between the counts
    for a, b in ((u, v), (v, u)):
        row = borrow_row(counts, a)
        distance += dot(counts, row, a) - dot(counts, row, b)
        return_row(counts, a)
    return distance == 0


@jitable
def excess_group(counts: GroupCounts, u: int) -> int:
    """Return the one group that `u` has too many of, or PROPORTIONAL or SEVERAL.

    Two communities with an excess of the same group are out of proportion the same
    way in every group, so merging them would raise Q^P.
    """
    found, row = PROPORTIONAL, borrow_row(counts, u)
    for group in range(len(counts.group_sizes)):
        if counts.rows[row, group] and change_by_node(counts, u, row, group) > 0:
            found = group if found == PROPORTIONAL else SEVERAL
    return_row(counts, u)
    return found


@jitable
def join_counts(counts: GroupCounts, kept: int, gone: int) -> None:
    """Add the members of `gone` to `kept`."""
    row, first = counts.row, counts.first_member
    if counts.size[kept] < counts.size[gone]:  # always move the smaller one
        row[kept], row[gone] = row[gone], row[kept]
        first[kept], first[gone] = first[gone], first[kept]
    counts.size[kept] += counts.size[gone]
    counts.overlap[kept] += counts.overlap[gone]
    if row[kept] == NONE and counts.size[kept] >= len(counts.group_sizes):
        row[kept] = counts.rows_used[0]
        counts.rows_used[0] += 1
        _count_members(counts, signed(first[kept]), signed(row[kept]), 1)

    if row[gone] != NONE:
        for group in range(len(counts.group_sizes)):
            counts.rows[row[kept], group] += counts.rows[row[gone], group]
    elif row[kept] != NONE:
        _count_members(counts, signed(first[gone]), signed(row[kept]), 1)
    else:
        node = first[gone]
        while node != NONE:
            following = counts.next_member[node]
            counts.next_member[node], first[kept] = first[kept], node
            node = following


@jitable
def borrow_row(counts: GroupCounts, u: int) -> int:
    """Return a row that holds the counts of `u` until `return_row`."""
    if counts.row[u] != NONE:
        return signed(counts.row[u])
    _count_members(counts, signed(counts.first_member[u]), _SPARE, 1)
    return _SPARE


@jitable
def return_row(counts: GroupCounts, u: int) -> None:
    """Undo `borrow_row`."""
    if counts.row[u] == NONE:
        _count_members(counts, signed(counts.first_member[u]), _SPARE, -1)


@jitable
def _count_members(counts: GroupCounts, node: int, row: int, step: int) -> None:
    while node != NONE:
        counts.rows[row, counts.group[node]] += step
        node = counts.next_member[node]
