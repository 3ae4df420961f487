"""The communities being merged, and what a merge of two of them is worth."""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable, signed
from ..structures.arrays import NONE, Floats, Ints
from ..structures.membership import is_counts
from ..structures.network import Network, node_count
from .group_counts import (
    PROPORTIONAL,
    SEVERAL,
    GroupCounts,
    change_by_node,
    excess_group,
    fairness_change,
    join_counts,
    new_group_counts,
)
from .layout import side_by_side


class Clusters(NamedTuple):
    """Arrays by slot. A community lives in the slot of one of its nodes."""

    out_strength: Floats
    in_strength: Floats
    #: The community's first node in the caller's order, which breaks ties. NONE
    #: if the slot is no longer in use.
    name: Ints
    #: The number of merges made when the slot last changed.
    changed_at: Ints
    #: See `counts.excess_group`.
    excess_group: Ints
    #: The group of a community that is a single person, and otherwise NONE.
    lone_group: Ints
    counts: GroupCounts
    total: float
    resolution: float
    strict: bool


def lone_groups(groups: Ints) -> Ints:
    """Return each node's group, or NONE if it is ignored or holds counts of people."""
    codes = np.full(len(groups), NONE) if is_counts(groups) else groups
    return codes.astype(np.int32)


def new_clusters(
    network: Network, groups: Ints, names: Ints, resolution: float, strict: bool
) -> Clusters:
    """Return one community per node."""
    counts = new_group_counts(groups)
    excess = np.full(len(groups), SEVERAL)  # which is never wrong, only slower
    if not is_counts(groups):
        has_excess = (groups != NONE) & (np.count_nonzero(counts.group_sizes) > 1)
        excess = np.where(has_excess, groups, PROPORTIONAL)
    columns = side_by_side(
        out_strength=network.out_strength,
        in_strength=network.in_strength,
        name=names.astype(np.int32),
        changed_at=np.zeros(node_count(network), np.int32),
        excess_group=excess.astype(np.int32),
        lone_group=lone_groups(groups),
    )
    return Clusters(
        **columns,
        counts=counts,
        total=network.total,
        resolution=resolution,
        strict=strict,
    )


@jitable
def merge_gain(clusters: Clusters, u: int, v: int, weight: float) -> float:
    """Return the change in Q times total**2, which is exact for whole weights."""
    out, into = clusters.out_strength[v], clusters.in_strength[v]
    return clusters.total * weight - expected_weight(clusters, u, out, into)


@jitable
def expected_weight(clusters: Clusters, u: int, out: float, into: float) -> float:
    """Return the null model's term for `u` and a community of these strengths."""
    product: float = clusters.out_strength[u] * into + clusters.in_strength[u] * out
    return clusters.resolution * product


@jitable
def pair_rank(clusters: Clusters, u: int, v: int) -> int:
    """Return a number that orders pairs by their first name, then their second."""
    a, b = int(clusters.name[u]), int(clusters.name[v])
    return min(a, b) * len(clusters.name) + max(a, b)


@jitable
def is_allowed(clusters: Clusters, change: int) -> bool:
    """Return whether a merge may change Q^P with this sign."""
    return change < 0 or (change == 0 and not clusters.strict)


@jitable
def may_merge(clusters: Clusters, u: int, row: int, v: int) -> bool:
    """Return whether `u`, with its counts in `row`, may take `v`."""
    # Where groups keep to themselves, this settles most pairs without their counts.
    if clusters.excess_group[u] == clusters.excess_group[v] >= 0:
        return False
    group = signed(clusters.lone_group[v])
    if group != NONE:
        return is_allowed(clusters, change_by_node(clusters.counts, u, row, group))
    return is_allowed(clusters, fairness_change(clusters.counts, u, row, v))


@jitable
def changed_after(clusters: Clusters, u: int, v: int) -> bool:
    """Return whether `u` has changed since `v` last did."""
    return bool(clusters.changed_at[u] > clusters.changed_at[v])


@jitable
def join_clusters(clusters: Clusters, kept: int, gone: int, now: int) -> None:
    """Make `kept` the union of the two communities."""
    clusters.out_strength[kept] += clusters.out_strength[gone]
    clusters.in_strength[kept] += clusters.in_strength[gone]
    clusters.name[kept] = min(clusters.name[kept], clusters.name[gone])
    clusters.name[gone] = NONE
    clusters.changed_at[kept] = clusters.changed_at[gone] = now
    join_counts(clusters.counts, kept, gone)
    clusters.excess_group[kept] = excess_group(clusters.counts, kept)
