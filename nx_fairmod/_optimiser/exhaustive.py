"""Settle a request on a tiny graph by trying every community."""

import numpy as np

from .._kernels.structures.arrays import Ints
from .._kernels.structures.network import modularity
from .integer_program import Infeasible
from .request import Request
from .verify import sound_communities

#: This takes under a second for so many nodes, and over twice as long for each more.
MOST_NODES = 11


def any_partition(request: Request) -> Ints:
    """Return a partition that keeps every promise, or raise `Infeasible`.

    Every promise but the number of communities is made of each community by itself.
    So it is enough to find the sets of nodes that may be one, and cover the graph.
    """
    network, groups, resolution, limits, *_ = request
    n = len(groups)
    bits = (np.arange(2**n)[:, None] >> np.arange(n) & 1).astype(np.int32)
    sound = [
        nodes
        for nodes in range(1, 2**n)
        if sound_communities(network, groups, limits, 1 - bits[nodes])[0]
    ]
    # By set of nodes, and then by number of communities: one way to cover it.
    covers: list[dict[int, tuple[int, ...]]] = [{0: ()}]
    for nodes in range(1, 2**n):
        first = nodes & -nodes
        parts = (part for part in sound if part & first and part & nodes == part)
        covers.append(
            {k + 1: (*rest, p) for p in parts for k, rest in covers[nodes ^ p].items()}
        )
    found: list[Ints] = [
        bits[list(cover)].argmax(axis=0)
        for count, cover in covers[-1].items()
        if limits.n_communities in (0, count)
    ]
    if not found:
        raise Infeasible
    return max(found, key=lambda labels: modularity(network, labels, resolution))
