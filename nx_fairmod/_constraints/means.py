"""Each community's mean of a column is near the overall one.

That covers the balance of teams too, since a group's share is the mean of a column of
ones and zeros.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse

from .._kernels.constraints.penalties import Priority
from .._kernels.constraints.sums import Bounds
from .._kernels.structures.arrays import NONE, Floats, Ints
from .._kernels.structures.csr import to_csr
from .sums import SumConstraint

#: The relative leeway for rounding in a sum of scores.
_ROUNDING = 1e-12
#: Added to any violation, since a count that misses by a hair is a whole person off.
_OFFSET = 0.5


class Columns(NamedTuple):
    """Columns of one attribute, none negative, and the bounds on their sums."""

    values: scipy.sparse.csr_array
    #: The nodes that have a value, and so count in the base.
    counted: Floats
    #: By column.
    low: Floats
    high: Floats
    margin: float
    priority: Priority


def balanced(codes: Ints, priority: Priority) -> Columns:
    """Return columns that keep each count less than 1 from its proportional value."""
    nodes = np.flatnonzero(codes != NONE)
    shares = np.bincount(codes[nodes]) / max(len(nodes), 1)
    shape = len(codes), len(shares)
    values = scipy.sparse.csr_array((np.ones(len(nodes)), (nodes, codes[nodes])), shape)
    # A count misses by a multiple of 1/n, so this leaves room for any rounding.
    margin = 1 - 0.5 / max(len(nodes), 1)
    return Columns(values, 1.0 * (codes != NONE), shares, shares, margin, priority)


def even(scores: Floats, tolerance: float, priority: Priority) -> Columns:
    """Return a column that keeps the mean of `scores` within `tolerance`."""
    counted = ~np.isnan(scores)
    known = scores[counted] if counted.any() else np.zeros(1)
    # In standard deviations, a violation of 1 takes about one move to mend.
    scale = known.std() or 1.0
    values = np.where(counted, scores - known.min(), 0.0) / scale
    mean = np.full(1, (known - known.min()).mean() / scale)
    # Multiples of this add up exactly, so that an emptied community has a sum of 0.
    step = np.spacing(2 * values.sum() + 1)
    values = np.round(values / step) * step
    reach = tolerance / scale + _ROUNDING * mean + step
    column = scipy.sparse.csr_array(values[:, None])
    return Columns(
        column, 1.0 * counted, mean - reach, mean + reach, _ROUNDING, priority
    )


def mean_constraint(attributes: Sequence[Columns]) -> SumConstraint:
    """Return one constraint for any number of attributes."""
    widths = np.array([len(a.low) for a in attributes], np.int64)
    blocks = [a.values for a in attributes]
    blocks += [scipy.sparse.csr_array(a.counted[:, None]) for a in attributes]
    matrix = scipy.sparse.hstack(blocks, "csr")

    def by_column(values: Sequence[float]) -> Floats:
        return np.repeat(np.array(values, np.float64), widths)

    margin = by_column([a.margin for a in attributes])[None]
    bounds = Bounds(
        np.repeat(widths.sum() + np.arange(len(widths)), widths),
        np.concatenate([a.low for a in attributes]),
        np.concatenate([a.high for a in attributes]),
        -margin,
        margin,
        by_column([a.priority.infeasibility for a in attributes]),
        by_column([a.priority.weight for a in attributes]),
        _OFFSET,
    )
    return SumConstraint(to_csr(matrix), bounds)
