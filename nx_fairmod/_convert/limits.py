"""Check the limits on a search, and explain those that cannot be met."""

from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .._kernels.structures.arrays import NONE
from .groups import Groups
from .messages import Message, show
from .options import check_count, check_flag, check_number


class Limits(NamedTuple):
    """The caller's bounds."""

    min_ratio: float
    slack: float
    min_size: int
    max_size: int
    #: 0 leaves the number of communities free.
    n_communities: int
    connected: bool = False
    min_neighbors: int = 0

    def restrict_sizes(self, n: int) -> bool:
        """Return whether number or size is limited, for a graph of `n` nodes."""
        return bool(self.n_communities) or self.min_size > 1 or self.max_size < n


def read_limits(
    groups: Groups,
    min_ratio: Any,
    slack: Any = 0,
    n_communities: Any = None,
    min_size: Any = None,
    max_size: Any = None,
    connected: Any = False,
    min_neighbors: Any = 0,
) -> Limits:
    """Return the limits, unless simple counting shows that they cannot be met."""
    n = len(groups.codes)
    limits = Limits(
        check_number("min_ratio", min_ratio, high=1),
        check_number("slack", slack),
        1 if min_size is None else check_count("min_size", min_size),
        n if max_size is None else min(check_count("max_size", max_size), n),
        0 if n_communities is None else check_count("n_communities", n_communities),
        check_flag("connected", connected),
        min(check_count("min_neighbors", min_neighbors, low=0), n),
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
        _check_sizes(limits, n)
        _check_smallest_group(limits, groups)
    return limits


def proved(reason: str) -> Exception:
    """Return the error for limits that no partition meets."""
    error: Exception = nx.NetworkXUnfeasible(
        "the limits are proved impossible: " + reason
    )
    return error


def describe_sizes(limits: Limits, n: int) -> str:
    """Return the limits on number and size that are in force, as arguments."""
    given = [
        (Message("`n_communities={}`", limits.n_communities), limits.n_communities > 0),
        (Message("`min_size={}`", limits.min_size), limits.min_size > 1),
        (Message("`max_size={}`", limits.max_size), limits.max_size < n),
    ]
    return Message(", ").join(text for text, in_force in given if in_force)


def describe_limits(limits: Limits, n: int) -> str:
    """Return all the limits that are in force, as arguments."""
    given = [
        (Message("`min_ratio={:g}`", limits.min_ratio), limits.min_ratio),
        (Message("`slack={:g}`", limits.slack), limits.slack and limits.min_ratio),
        (Message("`connected=True`"), limits.connected),
        (Message("`min_neighbors={}`", limits.min_neighbors), limits.min_neighbors),
    ]
    promises = Message(", ").join(text for text, in_force in given if in_force)
    return Message(" with ").join(filter(None, [promises, describe_sizes(limits, n)]))


def smallest_group(groups: Groups) -> tuple[str, int]:
    """Return the smallest group's name, ready to print, and its size."""
    sizes = np.bincount(groups.codes[groups.codes != NONE])
    return show(groups.names[sizes.argmin()]), int(sizes.min())


def _check_sizes(limits: Limits, n: int) -> None:
    fewest, most = -(-n // limits.max_size), n // limits.min_size
    if not fewest <= (limits.n_communities or fewest) <= most:
        raise proved(f"{n} nodes cannot be split with " + describe_sizes(limits, n))


def _check_smallest_group(limits: Limits, groups: Groups) -> None:
    if limits.slack or not limits.min_ratio:
        return
    # A community needs a member of every group, unless it has only ignored nodes.
    n, ignored = len(groups.codes), np.count_nonzero(groups.codes == NONE)
    needed = limits.n_communities or -(-n // limits.max_size)
    name, size = smallest_group(groups)
    if needed > size + ignored // limits.min_size:
        raise proved(
            Message(
                "{} requires {} communities. At `min_ratio={:g}` each needs a member "
                "of group {}, which has only {}. Pass `slack=1`, or merge small groups",
                describe_sizes(limits, n),
                needed,
                limits.min_ratio,
                name,
                size,
            )
        )
