"""Settle a request on a tiny graph by trying every community."""

import numpy as np

from .._kernels.structures.arrays import Ints
from .._kernels.structures.membership import node_sizes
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
    network, promises = request.network, request.promises
    n, limits = len(request.names), promises.sizes
    bits = (np.arange(2**n)[:, None] >> np.arange(n) & 1).astype(np.int32)
    people = bits @ node_sizes(promises.attributes[0])
    ranges = set(limits.part_sizes) or {(0, limits.total)}
    sound = [
        nodes
        for nodes in range(1, 2**n)
        if any(least <= people[nodes] <= most for least, most in ranges)
        and sound_communities(network, promises, 1 - bits[nodes])[0]
    ]
    # By set of nodes, and then by the sizes in it: one way to cover it. So covers with
    # one key must be accepted alike. Equal parts need only the number of sets, because
    # every sound set fits them.
    unequal = len(ranges) > 1
    sizes = (people * unequal).tolist()
    covers: list[dict[tuple[int, ...], tuple[int, ...]]] = [{(): ()}]
    for nodes in range(1, 2**n):
        first = nodes & -nodes
        parts = (part for part in sound if part & first and part & nodes == part)
        covers.append(
            {
                tuple(sorted((*key, sizes[part]))): (*rest, part)
                for part in parts
                for key, rest in covers[nodes ^ part].items()
                if len(key) < (limits.n_communities or n)
            }
        )
    found: list[Ints] = []
    # The smallest community goes to the smallest part, and so on.
    ranks = np.argsort(
        [sum(ends) for ends in limits.part_sizes], kind="stable"
    ).argsort()
    for cover in covers[-1].values():
        if limits.n_communities in (0, len(cover)):
            ordered = np.array(sorted(cover, key=sizes.__getitem__))
            found.append(bits[ordered[ranks] if unequal else ordered].argmax(axis=0))
    found = list(filter(request.accepts, found))
    if not found:
        raise Infeasible
    return max(found, key=request.value)
