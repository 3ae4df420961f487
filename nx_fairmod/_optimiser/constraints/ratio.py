"""The fairness ratio: each group's share of a community is near its overall share."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import scipy.sparse

from ..._convert import Groups, Source
from ..._convert.messages import Message, show, show_count
from ..._convert.options import check_number
from ..._kernels.constraints.penalties import HARD
from ..._kernels.constraints.sums import Bounds
from ..._kernels.structures.arrays import NONE, Floats, Ints
from ..._kernels.structures.csr import CSR, to_csr, to_scipy
from ..._kernels.structures.membership import (
    group_sizes,
    is_counts,
    node_sizes,
    size_scale,
)
from ..._kernels.structures.network import Network
from ..parameters import CONSTRAINTS
from .promise import Promise, Setting, proved
from .totals import Sums

if TYPE_CHECKING:
    from ..promises import Promises

#: What ``min_ratio="auto"`` means, unless another promise takes the ratio's place.
USUAL_RATIO = 0.8
#: A relative change that covers the rounding of a bound, and nothing else.
_ROUNDING = 1e-14
#: The largest denominator used when a float is read as a fraction.
_LARGEST_DENOMINATOR = 10**6


@dataclass(frozen=True)
class Ratio(Promise):
    """The promised fairness ratio, which each count may miss by `slack`."""

    keywords = "min_ratio", "slack"
    on_counts = True

    min_ratio: float = 0.0
    slack: float = 0.0

    @classmethod
    def read(
        cls,
        source: Source,
        attributes: list[Groups],
        min_ratio: Any = 0,
        slack: Any = 0,
    ) -> Self:
        """Return the promise that the arguments make."""
        ratio = check_number("min_ratio", min_ratio, high=1)
        return cls(ratio, check_number("slack", slack))

    def __bool__(self) -> bool:
        return self.min_ratio > 0

    def describe(self) -> Message:
        """Return the ratio and any slack, as arguments."""
        ratio = Message("`min_ratio={:g}`", self.min_ratio)
        return ratio + Message(", `slack={:g}`", self.slack) if self.slack else ratio

    def advice(self) -> Message:
        """Return the ways to loosen the ratio."""
        more_slack = Message("raise `slack`" if self.slack else "pass `slack=1`")
        return Message("lower `min_ratio`, or {}", more_slack)

    def refute(self, promises: "Promises", network: Network) -> None:
        """Refuse more communities than the smallest group has members for."""
        if self.slack:
            return
        # A community needs a member of every group, unless none of its nodes counts.
        (groups, name, size), limits = smallest_group(promises.groups), promises.sizes
        of_people = is_counts(groups.codes)
        uncounted = node_sizes(groups.codes) == 0 if of_people else groups.codes == NONE
        if limits.fewest > size + np.count_nonzero(uncounted) // max(
            limits.min_size, 1
        ):
            raise proved(
                Message(
                    "{} requires {} communities. At `min_ratio={:g}` each needs a "
                    "member of group {}, which {} only {}. Pass `slack=1`, or merge "
                    "small groups",
                    limits.describe(),
                    limits.fewest,
                    self.min_ratio,
                    name,
                    "is in" if of_people else "has",
                    show_count(size, "node") if of_people else size,
                )
            )

    def constraint(self, setting: Setting) -> Sums:
        """Return the bounds on every group's share."""
        return ratio_constraint(setting.attributes, self.min_ratio, self.slack)


def smallest_group(attributes: Sequence[Groups]) -> tuple[Groups, str, int]:
    """Return the group in the fewest nodes: its attribute, its name and that number."""
    found = []
    for groups in attributes:
        nodes = group_sizes(
            groups.codes.clip(0, 1) if is_counts(groups.codes) else groups.codes
        )
        name = show(groups.names[nodes.argmin()])
        name += "" if groups.label is None else f" of {show(groups.label)}"
        found.append((groups, name, int(nodes.min())))
    return min(found, key=lambda entry: entry[2])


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
) -> Sums:
    """Return the constraint that each attribute reaches `min_ratio`, up to `slack`.

    Its columns are the groups of every attribute, and then each attribute's total.
    """
    scale, sizes = size_scale(attributes[0]), list(map(group_sizes, attributes))
    ranges = [share_range(of_one, min_ratio, slack * scale) for of_one in sizes]
    low, high = (np.concatenate([ends[i] for ends in ranges]) for i in (0, 1))
    count, slack = len(low), ranges[0][2]
    base = count + np.repeat(np.arange(len(sizes)), list(map(len, sizes)))
    margin = np.full((1, count), slack)
    priority = np.full(count, HARD.infeasibility), np.full(count, HARD.weight)
    share, nodes = CONSTRAINTS.ratio_width
    bounds = Bounds(
        base,
        low,
        high,
        -margin,
        margin,
        *priority,
        CONSTRAINTS.ratio_offset,
        1 / (share * len(attributes[0]) + nodes),
    )
    # Even with half of all nodes, a community could not take in one more of a group.
    tight = (1 - min_ratio) * scale * min(map(np.sum, sizes)) / 2 + slack < 1
    return Sums(count_columns(attributes, scale), bounds, bool(tight))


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
