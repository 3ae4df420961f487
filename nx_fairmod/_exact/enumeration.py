"""Settle a request on a tiny graph by trying every community.

A promise is made of each community by itself, or of sums over the communities. So it
is enough to find the sets of nodes that may be a community, and to cover the graph
with them in every way whose sums no other cover beats. Sets of nodes are bit masks.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from operator import add, le
from typing import Any, NamedTuple

import numpy as np

from .._kernels.structures.arrays import NONE, Bools, Ints
from .._kernels.structures.membership import node_sizes
from .._kernels.structures.network import Network, node_count
from .._promises.base import Candidate
from .._promises.registry import Promises

#: This takes about a second for so many nodes, and over twice as long for each more.
MOST_NODES = 11


class _Cover(NamedTuple):
    """Disjoint sets of nodes, in the order of their labels. The better sorts first."""

    #: The sums of the terms of the promises, and the objective with its sign changed.
    sums: tuple[Any, ...]
    loss: float
    sets: tuple[int, ...]

    def joined(self, other: "_Cover") -> "_Cover":
        sums = tuple(map(add, self.sums, other.sums)) if self.sets else other.sums
        return _Cover(sums, self.loss + other.loss, self.sets + other.sets)


def enumerate_partitions(
    promises: Promises, network: Network, value: Callable[[Ints], float]
) -> Ints | None:
    """Return a partition that keeps every promise, or None as proof that none does.

    It has the highest `value`, unless some promise is made of sums.
    """
    n, limits = node_count(network), promises.sizes
    bits = (np.arange(2**n)[:, None] >> np.arange(n) & 1).astype(bool)
    fixed = (promises.fixed_places() != NONE).any()
    numbered = fixed or len(set(limits.part_sizes)) > 1
    partial_covers, found = {0: [_Cover((), 0.0, ())]}, []
    for label in range(limits.n_communities or n):
        if numbered or not label:
            options = dict(_communities(promises, network, value, bits, label))
        partial_covers = _extended(partial_covers, options, numbered)
        for cover in partial_covers.pop(2**n - 1, []):
            found.append(bits[list(cover.sets)].argmax(axis=0))
    kept = (labels for labels in found if promises.are_kept(network, labels))
    return max(kept, key=value, default=None)


def _communities(
    promises: Promises,
    network: Network,
    value: Callable[[Ints], float],
    bits: Bools,
    label: int,
) -> Iterator[tuple[int, _Cover]]:
    """Yield each set of nodes that may be the community with this `label`."""
    limits, alone = promises.sizes, np.arange(bits.shape[1])
    least, most = limits.min_size, limits.max_size
    if limits.part_sizes:
        least, most = limits.part_sizes[label]
    sizes, base = bits @ node_sizes(promises.attributes[0]), value(alone)
    for nodes in np.flatnonzero((least <= sizes) & (sizes <= most)).tolist():
        labels = np.where(bits[nodes], label, label + 1)
        violations = promises.violations(network, labels)
        if nodes and not any(label in found.communities for found in violations):
            candidate = Candidate(network, promises.groups, labels)
            sums = tuple(
                x for promise in promises for x in promise.terms(candidate)[label]
            )
            gain = value(np.where(bits[nodes], len(alone), alone)) - base
            yield nodes, _Cover(sums, -gain, (nodes,))


def _extended(
    covers: dict[int, list[_Cover]], options: dict[int, _Cover], numbered: bool
) -> dict[int, list[_Cover]]:
    """Return the best covers with one more set, by the nodes that they hold."""
    masks = np.array(list(options), np.int64)
    longer: dict[int, list[_Cover]] = defaultdict(list)
    for covered, ways in covers.items():
        fitting = masks[masks & covered == 0]
        if not numbered:  # in any order, so the lowest node that is left comes next
            fitting = fitting[fitting & (covered + 1) & ~covered != 0]
        for nodes in fitting.tolist():
            longer[covered | nodes] += [way.joined(options[nodes]) for way in ways]
    return {covered: _undominated(ways) for covered, ways in longer.items()}


def _undominated(covers: list[_Cover]) -> list[_Cover]:
    """Return the covers that no better one matches in all sums."""
    kept: list[_Cover] = []
    for cover in sorted(covers):
        if not any(all(map(le, other.sums, cover.sums)) for other in reversed(kept)):
            kept.append(cover)
    return kept
