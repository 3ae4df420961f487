"""Refuse promises about given nodes that plainly clash, and name the nodes."""

from collections.abc import Iterator

import numpy as np

from .._convert import Source
from .._convert.messages import Either, Message, show_some
from .._kernels.structures.arrays import NONE, Ints
from .._kernels.structures.membership import node_sizes
from .constraints.node_sets import Apart, Minorities, Pinned, Together
from .constraints.promise import Promise, listed, proved
from .must_link import unit_places
from .promises import Promises
from .quotas.counts import least_fair_size


def refuse_clashes(source: Source, promises: Promises) -> None:
    """Raise `proved` if counting shows that no partition keeps the promises."""
    for nodes, reason, blamed in _clashes(promises):
        names = show_some(source.nodes[v] for v in nodes)
        examples = Either(f" ({names})" if names else "", "")
        whose = listed(p.describe() for p in dict.fromkeys(blamed) if p)
        error = proved(Message("under {}, {}{}", whose, reason, examples))
        # The command's graph has no names, so it looks them up by these positions.
        vars(error)["positions"] = nodes.tolist()
        raise error


def _clashes(promises: Promises) -> Iterator[tuple[Ints, str, list[Promise]]]:
    """Yield the nodes of each clash, its reason, and the promises to blame."""
    pinned, apart, limits = promises[Pinned], promises[Apart], promises.sizes
    for nodes in (nodes for nodes in promises[Minorities].sets if len(nodes) == 1):
        yield nodes, "only one node has the value", [promises[Minorities]]
    if (units := promises.units()) is None and not apart:
        return
    n, binding = len(promises.attributes[0]), (promises[Together], pinned)
    units = np.arange(n) if units is None else units

    def joining(unit: int) -> list[Promise]:
        return [p for p in binding if any(unit in units[s[1:]] for s in p.sets)]

    least = least_fair_size(promises)
    most = limits.n_communities or (limits.total // least if least else n)
    for promise, nodes in (pinned, pinned.firsts), *((apart, s) for s in apart.sets):
        found, counts = np.unique(units[nodes], return_counts=True)
        for unit in found[counts > 1]:
            reason = "some nodes would be both together and apart"
            yield nodes[units[nodes] == unit], reason, [promise, *joining(unit)]
        if len(nodes) > most:
            reason = f"{len(nodes):,} nodes need a community each"
            reason += f", but there can be only {most:,}"
            others = [limits] if limits.n_communities else promises.planned
            yield nodes, reason, [promise, *others]
    sizes = np.bincount(units, node_sizes(promises.attributes[0]))[units]
    # NONE picks the last entry, which holds for a node that may go anywhere.
    rooms = [most for _, most in limits.part_sizes] + [limits.max_size]
    places = unit_places(pinned.by_node(n), units) if pinned.fixed else np.full(n, NONE)
    for v in np.flatnonzero(sizes > np.take(rooms, places)):
        size, room = int(sizes[v]), rooms[places[v]]
        reason = f"{size:,} must share a community that may hold only {room:,}"
        blamed = [*joining(units[v]), *[pinned] * pinned.fixed, limits]
        yield np.flatnonzero(units == units[v]), reason, blamed
    if (count := units.max() + 1) < limits.fewest:
        yield units[:0], f"there are at most {count:,} communities", [*binding, limits]
