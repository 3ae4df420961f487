"""The fairness ratio: each group's share of a community is near its overall share."""

from fractions import Fraction

import numpy as np

from ..._kernels.constraints.penalties import HARD
from ..._kernels.constraints.sums import Bounds
from ..._kernels.structures.arrays import NONE, Floats, Ints
from ..._kernels.structures.csr import CSR
from ..parameters import CONSTRAINTS
from .totals import Sums

#: A relative change that covers the rounding of a bound, and nothing else.
_ROUNDING = 1e-14
#: A float stands for a fraction if it is the nearest to one with no more than this
#: below the line.
_LARGEST_DENOMINATOR = 10**6


def as_meant(value: float) -> Fraction:
    """Return 1/5 for 0.2, and a float's exact value if it is no such fraction."""
    simple = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return simple if float(simple) == value else Fraction(value)


def _eased(value: float) -> float:
    """Return the relative leeway of a bound that rests on `value`.

    Rounding must neither shut out a count that meets 4/5 exactly, nor project one that
    misses an odd number by a hair.
    """
    is_simple = as_meant(value).denominator <= _LARGEST_DENOMINATOR
    return _ROUNDING if is_simple else -_ROUNDING


def share_range(
    group_sizes: Ints, min_ratio: float, slack: float
) -> tuple[Floats, Floats, float]:
    """Return each group's least and greatest share, and the slack, as kernels use."""
    ratio = min(min_ratio * (1 - _eased(min_ratio)), 1 - _ROUNDING)
    shares = group_sizes / group_sizes.sum()
    high = shares / np.maximum(ratio, shares / 2)  # a share cannot pass 1 anyway
    return shares * ratio, high, slack * (1 + _eased(slack))


def group_columns(groups: Ints, count: int) -> CSR:
    """Return a row for each node, with a 1 under its group and one in column `count`.

    A node without a group has an empty row.
    """
    counted = groups != NONE
    columns = np.full((np.count_nonzero(counted), 2), count, np.int32)
    columns[:, 0] = groups[counted]
    indptr = np.zeros(len(groups) + 1, np.int64)
    np.cumsum(2 * counted, out=indptr[1:])
    return CSR(indptr, columns.ravel(), np.ones(1))


def ratio_constraint(groups: Ints, min_ratio: float, slack: float) -> Sums:
    """Return the constraint that every community reaches `min_ratio`, up to `slack`."""
    sizes = np.bincount(groups[groups != NONE])
    low, high, slack = share_range(sizes, min_ratio, slack)
    count = len(sizes)
    margin = np.full((1, count), slack)
    priority = np.full(count, HARD.infeasibility), np.full(count, HARD.weight)
    bounds = Bounds(
        np.full(count, count, np.int64),
        low,
        high,
        -margin,
        margin,
        *priority,
        CONSTRAINTS.ratio_offset,
    )
    # Even with half of all nodes, a community could not take in one more of a group.
    tight = (1 - min_ratio) * sizes.sum() / 2 + slack < 1
    return Sums(group_columns(groups, count), bounds, bool(tight))


def quota_constraint(columns: Ints, quotas: Ints) -> Sums:
    """Return the constraint that each community has its row of `quotas`."""
    count, zeros = quotas.shape[1], np.zeros(quotas.shape[1])
    exact = quotas.astype(np.float64)
    priority = np.full(count, HARD.infeasibility), np.full(count, HARD.weight)
    bounds = Bounds(
        np.full(count, count, np.int64),
        zeros,
        zeros,
        exact,
        exact,
        *priority,
        CONSTRAINTS.ratio_offset,
    )
    return Sums(group_columns(columns, count), bounds, tight=True)
