"""Bounds on each group's share of a community, as sums of columns."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import scipy.sparse

from .._kernels.constraints.penalties import HARD
from .._kernels.constraints.sums import Bounds
from .._kernels.structures.arrays import NONE, Floats, Ints
from .._kernels.structures.csr import CSR, to_csr, to_scipy
from .._kernels.structures.membership import (
    group_sizes,
    is_counts,
    size_scale,
)
from .sums import SumConstraint

#: A relative change that covers the rounding of a bound, and nothing else.
_ROUNDING = 1e-14
#: The largest denominator used when a float is read as a fraction.
_LARGEST_DENOMINATOR = 10**6
#: Added to any violation, so that the slightest is worth repairing. It is small, so
#: that the search can move along a bound.
_OFFSET = 0.1
#: The quadratic term of a violation equals the linear one at this share of the nodes
#: plus this many.
_WIDTH = 0.01, 8
#: A group with less than this share gets a higher ceiling on its penalties. Its count
#: may miss by part of a node, and then many other nodes must move to mend that.
_RARE = 0.1


def as_meant(value: float) -> Fraction:
    """Return 1/5 for 0.2, and a float's exact value if it is no such fraction."""
    simple = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return simple if float(simple) == value else Fraction(value)


def eased(value: float, stricter: int) -> float:
    """Return the relative leeway of a bound that rests on `value`.

    Rounding must neither shut out a count that meets 4/5 exactly, nor admit one that
    misses 0.8000000000000002 by a hair. `stricter` is 1 if a higher value asks for
    more, and -1 if a lower one does.
    """
    simple = float(Fraction(value).limit_denominator(_LARGEST_DENOMINATOR))
    just_past = 0 < stricter * (value - simple) < 2 * _ROUNDING * value
    return -_ROUNDING if just_past else _ROUNDING


def share_range(
    sizes: Ints, min_ratio: float, slack: float
) -> tuple[Floats, Floats, float]:
    """Return each group's least and greatest share, and the slack, as kernels use."""
    ratio = min(min_ratio * (1 - eased(min_ratio, 1)), 1 - _ROUNDING)
    shares = sizes / sizes.sum()
    high = shares / np.maximum(ratio, shares / 2)  # a share cannot pass 1 anyway
    return shares * ratio, high, slack * (1 + eased(slack, -1))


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


def ratio_constraint(
    attributes: Sequence[Ints], min_ratio: float, slack: float
) -> SumConstraint:
    """Return the constraint that each attribute reaches `min_ratio`, up to `slack`.

    Its columns are the groups of every attribute, and then each attribute's total.
    """
    scale, sizes = size_scale(attributes[0]), list(map(group_sizes, attributes))
    ranges = [share_range(of_one, min_ratio, slack * scale) for of_one in sizes]
    low, high = (np.concatenate([ends[i] for ends in ranges]) for i in (0, 1))
    count, slack = len(low), ranges[0][2]
    base = count + np.repeat(np.arange(len(sizes)), list(map(len, sizes)))
    margin = np.full((1, count), slack)
    rarity = np.concatenate([_RARE * s.sum() / np.maximum(s, 1) for s in sizes])
    priority = np.full(count, HARD.infeasibility), HARD.weight * rarity.clip(1)
    share, nodes = _WIDTH
    bounds = Bounds(
        base,
        low,
        high,
        -margin,
        margin,
        *priority,
        _OFFSET,
        1 / (share * len(attributes[0]) + nodes),
    )
    # Even with half of all nodes, a community could not take in one more of a group.
    tight = (1 - min_ratio) * scale * min(map(np.sum, sizes)) / 2 + slack < 1
    return SumConstraint(count_columns(attributes, scale), bounds, bool(tight))


def count_columns(attributes: Sequence[Ints], scale: float) -> CSR:
    """Return each node's count in every group, and then in every attribute."""
    first = attributes[0]
    if len(attributes) == 1 and not is_counts(first):
        return group_columns(first, int(first.max()) + 1)
    if is_counts(first):
        tables = [scipy.sparse.csr_array(scale * first)]
    else:
        widths = [int(codes.max()) + 1 for codes in attributes]
        rows = map(group_columns, attributes, widths)
        tables = [to_scipy(r, w + 1)[:, :w] for r, w in zip(rows, widths, strict=True)]
    totals = [scipy.sparse.csr_array(table.sum(axis=1)[:, None]) for table in tables]
    return to_csr(scipy.sparse.hstack([*tables, *totals], "csr"))


def quota_constraint(columns: Ints, quotas: Ints) -> SumConstraint:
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
        _OFFSET,
    )
    return SumConstraint(group_columns(columns, count), bounds, tight=True)
