"""Read a partition, in any of its forms, as one label per node."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain, repeat
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
from networkx.algorithms.community.quality import NotAPartition

from .._kernels.arrays import NONE, Ints
from .graphs import NetworkXSource, Source
from .messages import show
from .values import as_list, as_mapping, encode, first_unhashable, is_instance

#: Node collections, a node-to-label mapping, a VertexClustering or a label array.
Partition: TypeAlias = Iterable[Any] | Mapping[Any, Any]


class _NotAPartition(NotAPartition):  # type: ignore[misc]
    """NetworkX's error, naming the fault instead of printing the whole input."""

    def __init__(self, message: str) -> None:
        nx.NetworkXError.__init__(self, message)


def _fault(reason: str) -> Exception:
    return _NotAPartition(f"communities is not a partition of G: {reason}")


def read_partition(source: Source, communities: Any) -> Ints:
    """Return labels 0, 1, ... in the order that the communities were given."""
    if is_instance(communities, "igraph", "Clustering"):
        return _from_clustering(source, communities)
    mapping = as_mapping(communities, "communities")
    if mapping is not None:
        return _from_mapping(source, mapping)
    if not _is_collection(communities):
        raise _fault(f"{show(communities)} holds neither node sets nor labels")
    items = as_list(communities)
    if items and not _is_collection(items[0]):
        if isinstance(communities, set | frozenset):
            raise _fault("it is one set of nodes; pass a list of such sets")
        return _from_labels(source, items)
    return _from_collections(source, items)


def _is_collection(value: object) -> bool:
    return np.iterable(value) and not isinstance(value, str | bytes)


def _from_clustering(source: Source, clustering: Any) -> Ints:
    graph = getattr(clustering, "graph", None)
    if isinstance(source, NetworkXSource) and graph is not None:
        # A converted graph remembers which node each vertex stands for.
        for key in ("_nx_name", "name"):
            names = graph.vs[key] if key in graph.vs.attributes() else None
            if names and (key == "_nx_name" or set(names) == set(source.nodes)):
                members = [[names[i] for i in cluster] for cluster in clustering]
                return _from_collections(source, members)
    return _from_labels(source, clustering.membership)


def _from_mapping(source: Source, mapping: Mapping[Hashable, Any]) -> Ints:
    nodes = source.keys_like(mapping)
    _positions(nodes, list(mapping))
    return _from_labels(source, [mapping[node] for node in nodes])


def _from_labels(source: Source, values: list[Any]) -> Ints:
    if len(values) != len(source):
        raise _fault(f"it has {len(values)} labels for {len(source)} nodes")
    try:
        labels, names = encode(values)
    except TypeError:
        at = first_unhashable(values)
        raise _fault(
            f"the label {show(values[at])} of node {show(source.nodes[at])} "
            "is not hashable"
        ) from None
    if (labels == NONE).any():
        raise _fault(f"node {show(source.nodes[int(labels.argmin())])} has no label")
    if all(isinstance(name, int | np.integer) for name in names):
        # Numbered communities keep their order, so reports list them as given.
        return np.argsort(np.argsort(np.array(names, object)))[labels]
    return labels


def _from_collections(source: Source, collections: list[Any]) -> Ints:
    for item in collections:
        if not _is_collection(item):
            raise _fault(f"{show(item)} is not a collection of nodes")
    parts = [part for part in map(as_list, collections) if part]
    members = list(chain.from_iterable(parts))
    labels = np.empty(len(source), np.int64)
    positions = _positions(source.keys_like(members), members)
    labels[positions] = np.repeat(np.arange(len(parts)), list(map(len, parts)))
    return labels


def _positions(nodes: Sequence[Hashable], members: list[Any]) -> Ints:
    """Return where `members` stand in `nodes`, which they must cover once each."""
    position = dict(zip(nodes, range(len(nodes)), strict=True))
    try:
        found = np.fromiter(map(position.get, members, repeat(NONE)), np.int64)
    except TypeError:
        stranger = members[first_unhashable(members)]
        raise _fault(f"{show(stranger)} is not a node of G") from None
    if (found == NONE).any():
        raise _fault(f"{show(members[int(found.argmin())])} is not a node of G")
    times = np.bincount(found, minlength=len(nodes))
    if (times > 1).any():
        raise _fault(f"node {show(nodes[int(times.argmax())])} appears more than once")
    if (times == 0).any():
        raise _fault(f"node {show(nodes[int(times.argmin())])} is in no community")
    return found
