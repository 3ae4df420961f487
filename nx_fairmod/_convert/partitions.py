"""Read a partition, in any of its forms, as one label per node."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Any, NamedTuple, NoReturn, TypeAlias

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


class NamedPartition(NamedTuple):
    """Each node's community as a position in `names`, which are the user's own."""

    labels: Ints
    names: list[Hashable]


def read_partition(source: Source, communities: Any) -> Ints:
    """Return labels 0, 1, ... in the order that the communities were given."""
    return read_named_partition(source, communities).labels


def read_named_partition(
    source: Source, given: Any, argument: str = "communities", *, partial: bool = False
) -> NamedPartition:
    """Return the labels, and each community's own label or its place in a list.

    A `partial` partition may lack nodes, which get NONE, and have others besides.
    """
    return _Reader(source, partial, argument).read(given)


def read_earlier_partition(source: Source, communities: Any, argument: str) -> Ints:
    """Return the labels from before the graph changed, with NONE for a newcomer."""
    labels, _ = read_named_partition(source, communities, argument, partial=True)
    known = labels != NONE
    if len(source) and not known.any():
        raise ValueError(Message("`{}` has none of the nodes of `G`", argument))
    return np.where(known, np.unique(labels[known]).searchsorted(labels), NONE)


@dataclass
class _Reader:
    """Reads the partition that one argument gives, whatever its form."""

    source: Source
    partial: bool
    argument: str

    def read(self, communities: Any) -> NamedPartition:
        source = self.source
        if is_instance(communities, "igraph", "Clustering"):
            return self._from_clustering(communities)
        if is_keyed(communities):
            return self._from_mapping(communities)
        if not is_collection(communities):
            if communities not in (names := list(source.attribute_names)):
                advice = f"; {suggest(communities, names)}" if names else ""
                self._refuse(
                    f"{show(communities)} holds neither node sets nor labels, and is "
                    f"not a node attribute{advice}"
                )
            return self._from_labels(source.attribute(communities))
        items = as_list(communities)
        if not items or is_collection(items[0]):
            return self._from_collections(dict(enumerate(items)))
        if isinstance(communities, set | frozenset):
            self._refuse("it is one set of nodes; pass a list of such sets")
        found = self._from_labels(items)
        warn_if_indexed_by_node(source, items, self.argument)
        return found

    def _from_clustering(self, clustering: Any) -> NamedPartition:
        source, labels = self.source, clustering.membership
        graph = getattr(clustering, "graph", None)
        if graph is None or graph is source.graph:
            return self._from_labels(labels)
        # Another graph's vertices may stand in another order, which their names tell.
        for key in (k for k in reversed(NAME_ATTRIBUTES) if k in graph.vs.attributes()):
            names = graph.vs[key]
            if isinstance(source, NetworkXSource):
                if names and (key == "_nx_name" or set(names) == set(source.nodes)):
                    members = ([names[i] for i in vertices] for vertices in clustering)
                    return self._from_collections(dict(enumerate(members)))
            elif key in source.attribute_names:
                _warn_of_order(source.attribute(key), names, labels, self.argument)
        found = self._from_labels(labels)
        warn_if_indexed_by_node(source, labels, self.argument)
        return found

    def _from_mapping(self, keyed: Any) -> NamedPartition:
        if isinstance(keyed, Mapping) and self._maps_to_members(keyed):
            return self._from_collections(keyed)
        match = match_keys(self.source, keyed, self.argument)
        if self.partial:
            self.source.leavers = match.mapping.keys() - match.keys
        else:
            self._check_cover(match.keys, list(match.mapping))
        return self._from_labels(match.values())

    def _maps_to_members(self, mapping: Mapping[Any, Any]) -> bool:
        """Tell ``{label: members}`` from ``{node: label}`` with tuples as labels."""
        values = list(mapping.values())
        if not (values and all(map(is_collection, values))):
            return False
        if first_unhashable(values) != NONE:
            return True
        match = match_keys(self.source, mapping, self.argument, quiet=True)
        return match.matched() < len(self.source)

    def _from_labels(self, values: list[Any]) -> NamedPartition:
        nodes = self.source.nodes
        if len(values) != len(nodes):
            self._refuse(f"it has {len(values)} labels for {len(nodes)} nodes")
        try:
            labels, names = encode(values)
        except TypeError:
            at = first_unhashable(values)
            label, node = show(values[at]), show(nodes[at])
            self._refuse(f"the label {label} of node {node} is not hashable")
        if (labels == NONE).any() and not self.partial:
            self._refuse(f"node {show(nodes[int(labels.argmin())])} has no label")
        if all(isinstance(name, int | np.integer) for name in names):
            # Numbered communities keep their order, so reports list them as given.
            order = np.argsort(np.array(names, object))
            labels = np.append(np.argsort(order), NONE)[labels]
            names = [names[i] for i in order]
        return NamedPartition(labels, names)

    def _from_collections(self, collections: Mapping[Any, Any]) -> NamedPartition:
        for item in collections.values():
            if not is_collection(item):
                self._refuse(f"{show(item)} is not a collection of nodes")
        lists = zip(collections, map(as_list, collections.values()), strict=True)
        parts = {name: part for name, part in lists if part}
        members = list(chain.from_iterable(parts.values()))
        given = np.repeat(np.arange(len(parts)), list(map(len, parts.values())))
        try:
            label_of = dict(zip(members, given.tolist(), strict=True))
        except TypeError:
            stranger = members[first_unhashable(members)]
            self._refuse(f"{show(stranger)} is not a node of G")
        nodes = match_keys(self.source, label_of, self.argument).keys
        self._check_cover(list(label_of) if self.partial else nodes, members)
        if self.partial:
            self.source.leavers = label_of.keys() - nodes
        labels = map(label_of.get, nodes, repeat(NONE))
        return NamedPartition(np.fromiter(labels, np.int64, len(nodes)), list(parts))

    def _check_cover(self, nodes: Sequence[Hashable], members: list[Any]) -> None:
        """Refuse `members` unless they hold each of `nodes` exactly once."""
        position = dict(zip(nodes, range(len(nodes)), strict=True))
        found = np.fromiter(map(position.get, members, repeat(NONE)), np.int64)
        if (found == NONE).any():
            self._refuse(f"{show(members[int(found.argmin())])} is not a node of G")
        times = np.bincount(found, minlength=len(nodes))
        if (times > 1).any():
            repeated = nodes[int(times.argmax())]
            self._refuse(f"node {show(repeated)} appears more than once")
        if (times == 0).any():
            self._refuse(f"node {show(nodes[int(times.argmin())])} is in no community")

    def _refuse(self, reason: str) -> NoReturn:
        text = "`{}` is not a partition of `G`: {}"
        raise _NotAPartition(Message(text, self.argument, reason)) from None


def _warn_of_order(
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
