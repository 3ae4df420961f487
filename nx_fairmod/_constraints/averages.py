"""Bounds on the two measures that average over communities: AWD and Q^P."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from .._kernels.constraints import averages as kernel
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import Ints
from .._kernels.structures.membership import group_sizes, size_scale
from .base import Constraint
from .proportions import count_columns
from .sums import column_sums

#: The price of a violation falls to 0 over about the last tenth below the bound. The
#: norm of Q^P is a square root, so that is half as much of it.
_PRICE_RANGE = 0.1, 0.05
#: A coarse node puts all of its deviation into two communities, where the norm of Q^P
#: overstates what single nodes then pay to repair it. So the spread is capped there.
_COARSE_SPREAD = 3
#: For the same reason, a coarse node pays only this share of the price of AWD.
_COARSE_SHARE = 0.6
#: This constraint is quick enough to take this many columns at no more cost in time.
_CHEAP_COLUMNS = 50
#: A relative change that covers the rounding of a total, and nothing else.
_ROUNDING = 1e-13


class AverageConstraint(Constraint):
    """Keeps the attributes' mean AWD and mean Q^P within two `bounds`."""

    def __init__(self, attributes: Sequence[Ints], bounds: Sequence[float]) -> None:
        scale, sizes = size_scale(attributes[0]), list(map(group_sizes, attributes))
        counted, squares = [int(p.sum()) for p in sizes], [int(p @ p) for p in sizes]
        self.columns = count_columns(attributes, scale)
        self.starts = np.cumsum([0, *map(len, sizes)], dtype=np.int64)
        self.overall = scale * np.concatenate([*sizes, counted])
        n, norm = scale * np.array(counted), scale**2 * np.array(squares)
        self.weights = np.column_stack([0.5 / n**2, 1 / (n * norm) ** 2]) / len(sizes)
        self.limits = list(map(_limit, bounds, (counted, squares)))
        #: What turns AWD, and Q^P, into nodes and their square.
        self.units = float(n.mean()), float(norm.mean())
        self.relative_move_cost = max(self.starts[-1] / _CHEAP_COLUMNS, 1.0)

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> kernel.AverageState:
        """Return the state of this partition."""
        sizes = np.bincount(labels)
        # If Q^P is spread over this many communities, a node changes the norm by 1.
        spread = len(labels) ** 2 / int(sizes @ sizes)
        factors = self.units[0], math.sqrt(spread * self.units[1])
        full = np.multiply(factors, [self.limits[0], math.sqrt(self.limits[1])])
        ledger = np.zeros((kernel.LEDGER_ROWS, 2))
        ledger[kernel.LIMIT], ledger[kernel.FULL] = self.limits, full
        ledger[kernel.RANGE] = full * _PRICE_RANGE
        ledger[kernel.FACTOR], ledger[kernel.PENALTY] = factors, penalty
        most = _COARSE_SHARE * self.units[0], math.sqrt(_COARSE_SPREAD * self.units[1])
        ledger[kernel.COARSE_FACTOR] = np.minimum(factors, most)
        return kernel.AverageState(
            self.columns,
            self.starts,
            self.weights,
            self.overall,
            column_sums(self.columns, labels, count, len(self.overall)),
            np.full((count, 2), np.nan),
            ledger,
            np.zeros(len(self.overall)),
            np.zeros(2),
        )


def _limit(bound: float, roots: list[int]) -> float:
    """Return a limit halfway between the values that keep `bound` and those that don't.

    An attribute's measure is a whole number over the square of its entry in `roots`.
    """
    if bound == math.inf:
        return bound
    denominator = len(roots) * math.lcm(*roots) ** 2
    most = round(Fraction(bound) * denominator)
    most -= most / denominator > bound
    return max((2 * most + 1) / (2 * denominator) * (1 + _ROUNDING), _ROUNDING**4)
