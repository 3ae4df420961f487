"""Settle a request on a tiny graph by trying every community."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np

from .._kernels.structures.arrays import NONE, Ints
from .._kernels.structures.membership import node_sizes
from .constraints.averages import AverageBounds
from .constraints.node_sets import Pinned
from .integer_program import Infeasible
from .request import Request
from .verify import average_terms, sound_communities

#: This takes under a second for so many nodes, and over twice as long for each more.
MOST_NODES = 11

#: The sizes of a cover's sets, what they add to AWD and to Q^P, and the sets.
Cover: TypeAlias = tuple[tuple[int, ...], int, int, tuple[int, ...]]


def any_partition(request: Request) -> Ints:
    """Return a partition that keeps every promise, or raise `Infeasible`.

    Every promise is made of each community by itself, or of their number, or of a sum
    over them. So it is enough to find the sets of nodes that may be one, and to cover
    the graph with the least sums.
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
    # By set of nodes: the best ways to cover it, for each list of sizes. Equal parts
    # need only the number of sets, because every sound set fits them.
    unequal = len(ranges) > 1
    # A set with a fixed place sorts after all that are free, and by that place.
    places = promises[Pinned].by_node(n) if unequal else np.full(n, NONE)
    after = limits.total + 1 + places
    sizes = np.maximum(
        people * unequal, (bits * after * (places != NONE)).max(1)
    ).tolist()
    bounded = np.isfinite(promises[AverageBounds].bounds)
    terms = {
        part: tuple(average_terms(promises.attributes, 1 - bits[part])[0][0] * bounded)
        for part in sound
    }
    covers: list[list[Cover]] = [[((), 0, 0, ())]]
    for nodes in range(1, 2**n):
        first = nodes & -nodes
        parts = (part for part in sound if part & first and part & nodes == part)
        ways = (
            (
                tuple(sorted((*key, sizes[part]))),
                awd + terms[part][0],
                qp + terms[part][1],
                (*rest, part),
            )
            for part in parts
            for key, awd, qp, rest in covers[nodes ^ part]
            if len(key) < (limits.n_communities or n)
        )
        covers.append(list(_undominated(ways)))
    found: list[Ints] = []
    # The smallest community goes to the smallest part, and so on.
    keys = [(i in places) * (i + 1) for i in range(len(limits.part_sizes))]
    ranks = np.lexsort(([sum(ends) for ends in limits.part_sizes], keys)).argsort()
    for *_, cover in covers[-1]:
        if limits.n_communities in (0, len(cover)):
            ordered = np.array(sorted(cover, key=sizes.__getitem__))
            found.append(bits[ordered[ranks] if unequal else ordered].argmax(axis=0))
    found = list(filter(request.accepts, found))
    if not found:
        raise Infeasible
    return max(found, key=request.value)


def _undominated(covers: Iterable[Cover]) -> Iterator[Cover]:
    """Yield the covers that no other of the same sizes matches in both sums."""
    least: dict[tuple[int, ...], int] = {}
    for cover in sorted(covers):
        sizes, _, qp, _ = cover
        if sizes not in least or qp < least[sizes]:
            least[sizes] = qp
            yield cover
