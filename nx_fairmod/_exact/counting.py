"""Refute promises by counting, before any search."""

from collections.abc import Iterator

import numpy as np

from .._constraints.units import unit_places
from .._convert.messages import Message
from .._kernels.structures.arrays import Ints
from .._kernels.structures.membership import node_sizes
from .._kernels.structures.network import Network, node_count
from .._promises.base import Facts, Promise, Refutation, listed
from .._promises.registry import Promises
from .quotas.counts import least_fair_size


def refute(promises: Promises, network: Network) -> Refutation | None:
    """Return a reason, if counting shows that no partition keeps the promises."""
    sizes = promises.sizes
    facts = Facts(network, promises.groups, sizes, sizes.describe())
    # The other arguments take for granted that the limits on size can be met.
    if (found := sizes.refute(facts)) or not node_count(network):
        return found
    for nodes, reason, blamed in _clashes(promises):
        whose = listed(p.describe() for p in dict.fromkeys(blamed) if p)
        return Refutation(Message("under {}, {}", whose, reason), nodes)
    return next(filter(None, (promise.refute(facts) for promise in promises)), None)


def _clashes(promises: Promises) -> Iterator[tuple[Ints, str, list[Promise]]]:
    """Yield each clash about given nodes: those, its reason, and whom to blame."""
    if not any(promise.joined + promise.separated for promise in promises):
        return
    limits, n = promises.sizes, len(promises.attributes[0])
    units = np.arange(n) if (found := promises.units()) is None else found

    def joining(unit: int) -> list[Promise]:
        return [p for p in promises if any(unit in units[s[1:]] for s in p.joined)]

    least = least_fair_size(promises)
    most = limits.n_communities or (limits.total // least if least else n)
    limiting = (
        [limits] if limits.n_communities else [p for p in promises if p.is_bounds]
    )
    for promise, nodes in ((p, s) for p in promises for s in (p.anchors, *p.separated)):
        found, counts = np.unique(units[nodes], return_counts=True)
        for unit in found[counts > 1]:
            reason = "some nodes would be both together and apart"
            yield nodes[units[nodes] == unit], reason, [promise, *joining(unit)]
        if len(nodes) > most:
            reason = f"{len(nodes):,} nodes need a community each"
            reason += f", but there can be only {most:,}"
            yield nodes, reason, [promise, *limiting]
    sizes = np.bincount(units, node_sizes(promises.attributes[0]))[units]
    # NONE picks the last entry, which holds for a node that may go anywhere.
    rooms = [most for _, most in limits.part_sizes] + [limits.max_size]
    places = unit_places(promises.fixed_places(), units)
    placing = [p for p in promises if p.fixed_places(n) is not None]
    for v in np.flatnonzero(sizes > np.take(rooms, places)):
        size, room = int(sizes[v]), rooms[places[v]]
        reason = f"{size:,} must share a community that may hold only {room:,}"
        blamed = [*joining(units[v]), *placing, limits]
        yield np.flatnonzero(units == units[v]), reason, blamed
    if (count := units.max() + 1) < limits.fewest:
        binding = [promise for promise in promises if promise.joined]
        yield units[:0], f"there are at most {count:,} communities", [*binding, limits]
