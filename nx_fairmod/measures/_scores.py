"""Fairness measures of a partition, from its table of group counts.

Sums are kept in integers and divided once, so each result is the float nearest
to the true value, and is 0 or 1 only when the true value is.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .. import _convert
from .._convert import Attr, Graph, Missing, Partition
from .._kernels.structures.arrays import NONE, Floats, Ints
from .._kernels.structures.membership import group_totals, is_counts


class CountTable(NamedTuple):
    """The non-zero cells of the communities-by-groups table, and its margins."""

    community: Ints
    group: Ints
    count: Ints  # type: ignore[assignment]
    community_sizes: Ints
    group_sizes: Ints


def read_codes(
    G: Graph, communities: Partition, attr: Attr, missing: Missing
) -> tuple[Ints, list[Ints]]:
    """Return each node's community, and its group for each attribute."""
    source = _convert.wrap(G)
    codes = [groups.codes for groups in _convert.read_attributes(source, attr, missing)]
    return _convert.read_partition(source, communities), codes


def read_count_tables(
    G: Graph, communities: Partition, attr: Attr, missing: Missing
) -> list[CountTable]:
    """Return, for each attribute, the count of each group in each community."""
    labels, attributes = read_codes(G, communities, attr, missing)
    return [count_table(labels, codes) for codes in attributes]


def count_table(labels: Ints, groups: Ints) -> CountTable:
    """Count each group in each community, leaving out nodes of group NONE."""
    if is_counts(groups):
        totals = group_totals(labels, groups)
        rows, columns = totals.nonzero()
        margins = totals.sum(axis=1), totals.sum(axis=0)
        return CountTable(rows, columns, totals[rows, columns], *margins)
    n_communities = int(labels.max(initial=NONE)) + 1
    counted = groups != NONE
    labels, groups = labels[counted].astype(np.int64), groups[counted]
    group_sizes = np.bincount(groups)
    width = max(len(group_sizes), 1)
    keys = labels * width + groups
    if n_communities * width <= len(keys):
        dense = np.bincount(keys)
        cells = np.flatnonzero(dense)
        count = dense[cells]
    else:
        cells, count = np.unique(keys, return_counts=True)
    sizes = np.bincount(labels, minlength=n_communities)
    return CountTable(cells // width, cells % width, count, sizes, group_sizes)


def fairness_modularity(*tables: CountTable, normalized: bool = False) -> float:
    """Return the mean of Q^P = (M sum |c|^2 - sum (c.p)^2) / M^2, where M = p.p."""
    return _mean([_fairness_modularity(table, normalized) for table in tables])


def _fairness_modularity(table: CountTable, normalized: bool) -> Fraction:
    p = table.group_sizes
    norm = int(p @ p)
    overlaps = np.zeros(len(table.community_sizes), np.int64)
    np.add.at(overlaps, table.community, table.count * p[table.group])
    excess = norm * int(table.count @ table.count) - _sum_of_squares(overlaps)
    scale = norm**2 - _sum_of_squares(p * p) if normalized else norm**2
    return Fraction(excess, scale or 1)


def _mean(values: list[Fraction]) -> float:
    return float(sum(values) / len(values))


def _sum_of_squares(values: Ints) -> int:
    # Python's integers, because these sums grow like the fourth power of n.
    return sum(value * value for value in values.tolist())


def community_ratios(table: CountTable) -> Floats:
    """Return each community's fairness ratio; 1 if it has no counted node."""
    actual, fair = _scaled_counts(table)
    ratios = np.ones(len(table.community_sizes))
    cell_ratios = np.minimum(actual, fair) / np.maximum(actual, fair)
    np.minimum.at(ratios, table.community, cell_ratios)
    present = np.bincount(table.community, minlength=len(ratios))
    ratios[(present > 0) & (present < len(table.group_sizes))] = 0.0
    return ratios


def fairness_ratio(table: CountTable) -> float:
    """Return the lowest ratio of any community."""
    return float(community_ratios(table).min(initial=1.0))


def average_wasserstein_distance(*tables: CountTable) -> float:
    """Return the size-weighted mean total variation distance, as a mean over tables."""
    return _mean(list(map(_distance, tables)))


def _distance(table: CountTable) -> Fraction:
    actual, fair = _scaled_counts(table)
    # Total variation is the sum of the surpluses, and an empty cell has none.
    surplus = int(np.maximum(actual - fair, 0).sum())
    return Fraction(surplus, int(table.group_sizes.sum()) ** 2 or 1)


def combined(tables: Sequence[CountTable]) -> tuple[float, float, float]:
    """Return the attributes' lowest fairness ratio, and their mean Q^P and AWD."""
    return (
        min(map(fairness_ratio, tables)),
        fairness_modularity(*tables),
        average_wasserstein_distance(*tables),
    )


def _scaled_counts(table: CountTable) -> tuple[Ints, Ints]:
    """Return each cell's count and its proportional count, both times n."""
    actual = table.count * table.group_sizes.sum()
    fair = table.community_sizes[table.community] * table.group_sizes[table.group]
    return actual, fair
