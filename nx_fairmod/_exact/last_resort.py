"""When a search finds nothing: try every partition, or say what is known."""

from collections.abc import Callable
from functools import partial
from operator import is_not

import networkx as nx

from .._convert.messages import Message
from .._kernels.structures.arrays import Ints
from .._kernels.structures.network import Network, node_count
from .._promises.base import proved
from .._promises.registry import Promises
from .enumeration import MOST_NODES, enumerate_partitions


def last_resort(
    promises: Promises, network: Network, value: Callable[[Ints], float]
) -> Ints | Exception:
    """Return a partition of a tiny graph, or the error that explains why not."""
    if node_count(network) > MOST_NODES:
        text = (
            "the search failed to meet {}, though a partition that does may exist. {}, "
            "or raise `effort`"
        )
        message = Message(text, promises.describe(), promises.advice())
        error: Exception = nx.NetworkXUnfeasible(message)
        return error
    if (labels := enumerate_partitions(promises, network, value)) is not None:
        return labels
    # Name only the promises that are to blame. The ratio is the likeliest to be.
    for promise in sorted(promises, key=lambda p: p is promises.ratio):
        fewer = promises.only(partial(is_not, promise))
        if promise is not promises.sizes and (
            enumerate_partitions(fewer, network, value) is None
        ):
            promises = fewer
    return _no_partition(promises, "partition meets")


def no_counts(promises: Promises) -> Exception:
    """Return the error for promises that no counts of the groups can meet."""
    return _no_partition(promises.only(lambda p: p.is_bounds), "group counts meet")


def _no_partition(promises: Promises, what: str) -> Exception:
    return proved(Message("no {} {}. {}", what, promises.describe(), promises.advice()))
