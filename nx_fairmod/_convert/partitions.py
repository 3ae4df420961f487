"""Read a partition, in any of its forms, as one label per node."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain, repeat
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np
from networkx.algorithms.community.quality import NotAPartition

from .._kernels.structures.arrays import NONE, Ints
from .graphs import NetworkXSource, Source
from .keys import NAME_ATTRIBUTES, is_keyed, match_keys, warn_if_indexed_by_node
from .lookup import is_collection, suggest
from .messages import FairnessWarning, Message, show, warn
from .values import as_list, encode, first_unhashable, is_instance

#: Node collections, a mapping, a VertexClustering, labels or an attribute's name.
Partition: TypeAlias = Iterable[Any] | Mapping[Any, Any] | Hashable


class _NotAPartition(NotAPartition):  # type: ignore[misc]
    """NetworkX's error, naming the fault instead of printing the whole input."""

    def __init__(self, message: str) -> None:
        nx.NetworkXError.__init__(self, message)


class _Fault(Exception):
    """The reason why an argument is not a partition."""


class NamedPartition(NamedTuple):
    """Each node's community as a position in `names`, which are the user's own."""

    labels: Ints
    names: list[Hashable]


def read_partition(source: Source, communities: Any) -> Ints:
    """Return labels 0, 1, ... in the order that the communities were given."""
    return read_named_partition(source, communities).labels


def read_named_partition(
    source: Source,
    communities: Any,
    *,
    partial: bool = False,
    argument: str = "communities",
) -> NamedPartition:
    """Return the labels, and each community's own label or its place in a list.

    A `partial` partition may lack nodes, which get NONE, and have others besides.
    """
    try:
        return _read(source, communities, partial, argument)
    except _Fault as fault:
        start = Message("`{}` is not a partition of `G`: ", argument)
        raise _NotAPartition(start + fault.args[0]) from None


def read_earlier_partition(source: Source, communities: Any, argument: str) -> Ints:
    """Return the labels from before the graph changed, with NONE for a newcomer."""
    labels, _ = read_named_partition(
        source, communities, partial=True, argument=argument
    )
    known = labels != NONE
    if len(source) and not known.any():
        raise ValueError(Message("`{}` has none of the nodes of `G`", argument))
    return np.where(known, np.unique(labels[known]).searchsorted(labels), NONE)


def _read(
    source: Source, communities: Any, partial: bool, argument: str
) -> NamedPartition:
    if is_instance(communities, "igraph", "Clustering"):
        return _from_clustering(source, communities, partial, argument)
    if is_keyed(communities):
        return _from_mapping(source, communities, partial, argument)
    if not is_collection(communities):
        if communities not in (names := list(source.attribute_names)):
            raise _Fault(
                f"{show(communities)} holds neither node sets nor labels, and is not a "
                "node attribute" + f"; {suggest(communities, names)}" * bool(names)
            )
        return _from_labels(source, source.attribute(communities), partial)
    items = as_list(communities)
    if not items or is_collection(items[0]):
        return _from_collections(source, dict(enumerate(items)), partial, argument)
    if isinstance(communities, set | frozenset):
        raise _Fault("it is one set of nodes; pass a list of such sets")
    found = _from_labels(source, items, partial)
    warn_if_indexed_by_node(source, items, argument)
    return found


def _from_clustering(
    source: Source, clustering: Any, partial: bool, argument: str
) -> NamedPartition:
    graph = getattr(clustering, "graph", None)
    if graph is None or graph is source.graph:
        return _from_labels(source, clustering.membership, partial)
    # Another graph's vertices may stand in another order, which their names tell.
    theirs = {
        key: graph.vs[key] for key in NAME_ATTRIBUTES if key in graph.vs.attributes()
    }
    for key, names in reversed(theirs.items()):
        if isinstance(source, NetworkXSource):
            if names and (key == "_nx_name" or set(names) == set(source.nodes)):
                members = {c: [names[i] for i in vs] for c, vs in enumerate(clustering)}
                return _from_collections(source, members, partial, argument)
        elif key in source.attribute_names:
            ours = source.attribute(key)
            _warn_of_other_order(ours, names, clustering.membership, argument)
    found = _from_labels(source, clustering.membership, partial)
    warn_if_indexed_by_node(source, clustering.membership, argument)
    return found


def _warn_of_other_order(
    ours: list[Any], theirs: list[Any], labels: list[int], argument: str
) -> None:
    if ours == theirs or first_unhashable(ours + theirs) != NONE:
        return
    label_of = dict(zip(theirs, labels, strict=True))
    if label_of.keys() == set(ours) and [label_of[name] for name in ours] != labels:
        message = Message(
            "`{}` is read by vertex index, but belongs to a graph with the "
            "same names in another order. Pass its membership to confirm that, or a "
            "mapping from name to label",
            argument,
        )
        warn(message, FairnessWarning)


def _from_mapping(
    source: Source, keyed: Any, partial: bool, argument: str
) -> NamedPartition:
    if isinstance(keyed, Mapping) and _maps_to_members(source, keyed):
        return _from_collections(source, keyed, partial, argument)
    match = match_keys(source, keyed, argument)
    if partial:
        source.leavers = match.mapping.keys() - match.keys
    else:
        _check_cover(match.keys, list(match.mapping))
    return _from_labels(source, match.values(), partial)


def _maps_to_members(source: Source, mapping: Mapping[Any, Any]) -> bool:
    """Tell ``{label: members}`` from ``{node: label}``, whose labels may be tuples."""
    values = list(mapping.values())
    if not (values and all(map(is_collection, values))):
        return False
    if first_unhashable(values) != NONE:
        return True
    return match_keys(source, mapping, "communities", quiet=True).matched() < len(
        source
    )


def _from_labels(source: Source, values: list[Any], partial: bool) -> NamedPartition:
    if len(values) != len(source):
        raise _Fault(f"it has {len(values)} labels for {len(source)} nodes")
    try:
        labels, names = encode(values)
    except TypeError:
        at = first_unhashable(values)
        raise _Fault(
            f"the label {show(values[at])} of node {show(source.nodes[at])} "
            "is not hashable"
        ) from None
    if (labels == NONE).any() and not partial:
        raise _Fault(f"node {show(source.nodes[int(labels.argmin())])} has no label")
    if all(isinstance(name, int | np.integer) for name in names):
        # Numbered communities keep their order, so reports list them as given.
        order = np.argsort(np.array(names, object))
        labels = np.append(np.argsort(order), NONE)[labels]
        names = [names[i] for i in order]
    return NamedPartition(labels, names)


def _from_collections(
    source: Source, collections: Mapping[Any, Any], partial: bool, argument: str
) -> NamedPartition:
    for item in collections.values():
        if not is_collection(item):
            raise _Fault(f"{show(item)} is not a collection of nodes")
    lists = zip(collections, map(as_list, collections.values()), strict=True)
    parts = {name: part for name, part in lists if part}
    members = list(chain.from_iterable(parts.values()))
    given = np.repeat(np.arange(len(parts)), list(map(len, parts.values())))
    try:
        label_of = dict(zip(members, given.tolist(), strict=True))
    except TypeError:
        stranger = members[first_unhashable(members)]
        raise _Fault(f"{show(stranger)} is not a node of G") from None
    nodes = match_keys(source, label_of, argument).keys
    _check_cover(list(label_of) if partial else nodes, members)
    if partial:
        source.leavers = label_of.keys() - nodes
    labels = np.fromiter(map(label_of.get, nodes, repeat(NONE)), np.int64, len(nodes))
    return NamedPartition(labels, list(parts))


def _check_cover(nodes: Sequence[Hashable], members: list[Any]) -> None:
    """Refuse `members` unless they hold each of `nodes` exactly once."""
    position = dict(zip(nodes, range(len(nodes)), strict=True))
    found = np.fromiter(map(position.get, members, repeat(NONE)), np.int64)
    if (found == NONE).any():
        raise _Fault(f"{show(members[int(found.argmin())])} is not a node of G")
    times = np.bincount(found, minlength=len(nodes))
    if (times > 1).any():
        raise _Fault(f"node {show(nodes[int(times.argmax())])} appears more than once")
    if (times == 0).any():
        raise _Fault(f"node {show(nodes[int(times.argmin())])} is in no community")
