"""Check the limits on a search, and explain those that cannot be met."""

from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .._kernels.structures.arrays import NONE
from .._kernels.structures.membership import group_sizes, is_counts, node_sizes
from .graphs import Source
from .groups import Groups
from .messages import Message, show, show_count
from .options import check_count, check_flag, check_number


class Limits(NamedTuple):
    """The promises that the caller asks for. With `Counts`, sizes count people."""

    min_ratio: float
    slack: float
    min_size: int
    max_size: int
    #: 0 leaves the number of communities free.
    n_communities: int
    connected: bool = False
    min_neighbors: int = 0
    #: The size of the whole graph.
    total: int = 0
    #: For `fair_partition`: the least and greatest size of each part, in order.
    part_sizes: tuple[tuple[int, int], ...] = ()

    @property
    def restricts_sizes(self) -> bool:
        """Whether the number or the size of communities is limited."""
        return (
            bool(self.n_communities) or self.min_size > 1 or self.max_size < self.total
        )


def read_limits(
    source: Source,
    attributes: list[Groups],
    min_ratio: Any,
    slack: Any = 0,
    n_communities: Any = None,
    min_size: Any = None,
    max_size: Any = None,
    connected: Any = False,
    min_neighbors: Any = 0,
) -> Limits:
    """Return the limits, unless simple counting shows that they cannot be met."""
    n, total = len(source), int(node_sizes(attributes[0].codes).sum())
    limits = Limits(
        check_number("min_ratio", min_ratio, high=1),
        check_number("slack", slack),
        1 if min_size is None else check_count("min_size", min_size),
        total if max_size is None else min(check_count("max_size", max_size), total),
        0 if n_communities is None else check_count("n_communities", n_communities),
        check_flag("connected", connected),
        min(check_count("min_neighbors", min_neighbors, low=0), n),
        total,
    )
    if min_size is not None and max_size is not None and min_size > max_size:
        raise proved(
            Message("`min_size={}` is above `max_size={}`", min_size, max_size)
        )
    if limits.n_communities > n:
        raise proved(
            Message("`n_communities={}` is above the {} nodes of `G`", n_communities, n)
        )
    if n:
        check_counts(source, attributes, limits)
    return limits


def proved(reason: str) -> Exception:
    """Return the error for limits that no partition meets."""
    error: Exception = nx.NetworkXUnfeasible(
        "the limits are proved impossible: " + reason
    )
    return error


def describe_sizes(limits: Limits) -> str:
    """Return the limits on number and size that are in force, as arguments."""
    if limits.part_sizes:
        sizes = (f"{a} to {b}" if a < b else str(a) for a, b in limits.part_sizes)
        listed = ", ".join(dict.fromkeys(sizes))
        return Message("{} `parts` of size {}", limits.n_communities, listed)
    given = [
        (Message("`n_communities={}`", limits.n_communities), limits.n_communities > 0),
        (Message("`min_size={}`", limits.min_size), limits.min_size > 1),
        (Message("`max_size={}`", limits.max_size), limits.max_size < limits.total),
    ]
    return Message(", ").join(text for text, in_force in given if in_force)


def describe_limits(limits: Limits) -> str:
    """Return all the limits that are in force, as arguments."""
    given = [
        (Message("`min_ratio={:g}`", limits.min_ratio), limits.min_ratio),
        (Message("`slack={:g}`", limits.slack), limits.slack and limits.min_ratio),
        (Message("`connected=True`"), limits.connected),
        (Message("`min_neighbors={}`", limits.min_neighbors), limits.min_neighbors),
    ]
    promises = Message(", ").join(text for text, in_force in given if in_force)
    return Message(" with ").join(filter(None, [promises, describe_sizes(limits)]))


def smallest_group(attributes: list[Groups]) -> tuple[Groups, str, int]:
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


def check_counts(source: Source, attributes: list[Groups], limits: Limits) -> None:
    """Refuse limits that simple counting shows to be impossible."""
    codes, total = attributes[0].codes, limits.total
    unit = "people" if is_counts(codes) else "nodes"
    fewest, most = -(-total // limits.max_size), total // limits.min_size
    if not fewest <= (limits.n_communities or fewest) <= most:
        raise proved(f"{total} {unit} cannot be split with " + describe_sizes(limits))
    if (sizes := node_sizes(codes)).max() > limits.max_size:
        node = show(source.nodes[int(sizes.argmax())])
        raise proved(
            f"node {node} holds {sizes.max():,} people, which is too many for "
            + describe_sizes(limits)
        )
    if limits.slack or not limits.min_ratio:
        return
    # A community needs a member of every group, unless none of its nodes counts.
    groups, name, size = smallest_group(attributes)
    uncounted = node_sizes(codes) == 0 if is_counts(codes) else groups.codes == NONE
    needed = limits.n_communities or fewest
    if needed > size + np.count_nonzero(uncounted) // limits.min_size:
        raise proved(
            Message(
                "{} requires {} communities. At `min_ratio={:g}` each needs a member "
                "of group {}, which {} only {}. Pass `slack=1`, or merge small groups",
                describe_sizes(limits),
                needed,
                limits.min_ratio,
                name,
                "is in" if is_counts(codes) else "has",
                show_count(size, "node") if is_counts(codes) else size,
            )
        )
