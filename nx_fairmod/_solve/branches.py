"""Contract the branches of a graph that cannot hold a connected community.

Such a branch is too small, or lacks members of some group. So it belongs wherever its
cut vertex does, which could not move without it. On sparse graphs this saves half of
the nodes or more, and frees many of the others to move.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._constraints.units import join_units
from .._exact.quotas.counts import least_fair_size
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import NONE, Bools, Ints
from .._kernels.structures.csr import CSR
from .._kernels.structures.cut_vertices import find_branches
from .._kernels.structures.membership import is_counts, node_sizes
from .._promises.registry import Promises

#: A least count is lowered by this much, lest rounding rule out one that is just met.
_ROUNDING = 1e-6


class Contraction(NamedTuple):
    """Each node's unit, and whether every valid partition keeps the units together."""

    units: Ints
    #: In a graph of several components, the others might supply what a branch lacks.
    is_exact: bool


def contract_branches(
    edges: CSR, promises: Promises, units: Ints | None, executor: Executor
) -> Contraction:
    """Join each such branch to the unit of its cut vertex."""
    order, parents, starts, stops = find_branches(edges, executor)
    n, joins = len(order), np.zeros(len(starts), bool)
    for amounts, least in _needs(promises) if len(starts) else ():
        totals = np.append(0, amounts[order].cumsum())
        joins |= totals[stops] - totals[starts] < least - _ROUNDING
    opened, closed = (np.bincount(ends[joins], None, n + 1) for ends in (starts, stops))
    inside = (opened - closed).cumsum()[:n] > 0
    units = np.arange(n) if units is None else units
    joined = join_units(units, order[inside], parents[inside])
    return Contraction(joined, np.count_nonzero(parents == NONE) == 1)


def _needs(promises: Promises) -> Iterator[tuple[Ints | Bools, float]]:
    """Yield what each node has of something, and the least that a community needs."""
    size = least_fair_size(promises)
    yield node_sizes(promises.attributes[0]), size
    for attribute, groups in enumerate(promises.attributes):
        bounds = promises.bounds(attribute)
        # A node without a group adds to a community's size, but to nobody's share.
        ignored = size * (groups == NONE) if not is_counts(groups) else 0
        for group, share in enumerate(bounds.low):
            members = groups[:, group] if is_counts(groups) else groups == group
            yield members + ignored, share * size - bounds.slack
