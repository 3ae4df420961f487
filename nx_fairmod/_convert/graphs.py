"""One interface over the three kinds of graph that users bring."""

from abc import ABC, abstractmethod
from collections.abc import (
    Collection,
    Hashable,
    Iterator,
    Mapping,
    Sequence,
    Set,
    Sized,
)
from functools import cached_property
from itertools import chain, compress, pairwise, repeat
from operator import contains
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
import scipy.sparse

from .._kernels.structures.arrays import Ints
from .adjacency import (
    Adjacency,
    Edges,
    canonical,
    igraph_adjacency,
    igraph_ends,
    matrix_adjacency,
    matrix_edges,
    neighbor_positions,
)
from .messages import show, warn
from .values import as_list, is_instance

#: A NetworkX graph, an ``igraph.Graph`` or a square SciPy sparse matrix.
Graph: TypeAlias = Any
#: A list of node sets, an ``igraph.VertexClustering`` or a label array.
Communities: TypeAlias = Any

#: Nodes and the two ends of every edge are numbered with 32-bit integers.
MAX_NODES = 2**31 - 1
MAX_EDGES = 2**30 - 1


class Source(ABC):
    """The caller's graph. Reads it, never changes it, and answers in its terms."""

    how_to_drop_weights = "pass weight=None to count every edge as 1"

    def __init__(self, graph: Graph, nodes: Sequence[Hashable]) -> None:
        check_index_range(len(nodes), MAX_NODES, "nodes")
        self.graph = graph
        self.nodes = nodes
        #: The index of a Series that this call has already read by position.
        self.row_index: Any = None
        #: The members of an earlier partition that are not nodes. Rules may name them.
        self.leavers: Set[Hashable] = frozenset()

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def attribute_names(self) -> Collection[Hashable]:
        """The names of all node attributes."""
        return ()

    def attribute(self, name: Hashable) -> list[Any]:
        """Return an attribute in node order, with None where a node lacks it."""
        return [None] * len(self)

    @abstractmethod
    def edges(self, weight: Any) -> Edges:
        """Return every edge once."""

    def adjacency(self, weight: Any) -> Adjacency | Edges:
        """Return finished rows if the graph holds them, and else its edges."""
        return self.edges(weight)

    @abstractmethod
    def package(self, labels: Ints, weight: Any, resolution: float) -> Communities:
        """Return the partition in the form that this library's users expect."""

    def communities(self, labels: Ints, weight: Any, resolution: float) -> Communities:
        """Return the partition in the caller's kind, largest community first."""
        return self.package(largest_first(labels), weight, resolution)


class NetworkXSource(Source):
    """Any of NetworkX's four graph classes, or a view of one."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph, list(graph))

    @cached_property
    def attribute_names(self) -> Collection[Hashable]:
        return dict.fromkeys(chain.from_iterable(self.graph.nodes.values()))

    def attribute(self, name: Hashable) -> list[Any]:
        return [data.get(name) for _, data in self.graph.nodes(data=True)]

    def edges(self, weight: Any) -> Edges:
        _check_weight_name(weight, "an edge attribute's name or None")
        # A view may list its adjacency in another order than its nodes.
        adjacency = dict(self.graph.adjacency())
        rows = list(map(adjacency.__getitem__, self.nodes))
        if set(map(type, rows)) != {dict}:
            rows = [dict(row.items()) for row in rows]  # filter each view once
        degrees = np.fromiter(map(len, rows), np.int64, len(rows))
        tails = np.repeat(np.arange(len(rows), dtype=np.int32), degrees)
        directed, multigraph = self.graph.is_directed(), self.graph.is_multigraph()
        heads = neighbor_positions(self.nodes, rows, tails, directed)
        keep = (tails <= heads) | directed
        tails, heads, weights = tails[keep], heads[keep], None

        def entries() -> Iterator[Any]:
            return chain.from_iterable(map(dict.values, rows))

        # Most graphs have no edge attribute at all, which is quick to see.
        if multigraph or (weight is not None and any(entries())):
            data = list(compress(entries(), keep.tobytes()))
            if multigraph:
                copies = np.fromiter(map(len, data), np.int64, len(data))
                tails, heads = np.repeat(tails, copies), np.repeat(heads, copies)
                data = [edge for parallel in data for edge in parallel.values()]
            if weight is not None and any(map(contains, data, repeat(weight))):
                weights = [edge.get(weight, 1) for edge in data]
        if weights is None and len(tails):
            _warn_unknown_weight(weight)
        return Edges(tails, heads, weights, directed)

    def package(self, labels: Ints, weight: Any, resolution: float) -> Communities:
        order = np.argsort(labels, kind="stable").tolist()
        members = list(map(self.nodes.__getitem__, order))
        bounds = [0, *np.bincount(labels).cumsum().tolist()]
        return [set(members[start:stop]) for start, stop in pairwise(bounds)]


class IgraphSource(Source):
    """An ``igraph.Graph``. Its nodes are the vertex indices."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph, range(graph.vcount()))

    @classmethod
    def copy_of(cls, source: Source, weight: Any) -> "IgraphSource":
        """Return another kind of graph in igraph, with its weights as "weight"."""
        import igraph

        edges = source.edges(weight)
        pairs = np.column_stack([edges.tails, edges.heads]).tolist()
        graph = igraph.Graph(len(source), pairs, edges.directed)
        graph.vs["_nx_name"] = list(source.nodes)
        if edges.weights is not None:
            graph.es["weight"] = list(map(float, edges.weights))
        return cls(graph)

    @property
    def attribute_names(self) -> Collection[Hashable]:
        return list(self.graph.vs.attributes())

    def attribute(self, name: Hashable) -> list[Any]:
        if name not in self.attribute_names:
            return [None] * len(self)
        return list(self.graph.vs[name])

    def edges(self, weight: Any) -> Edges:
        weights = self._weights_to_read(weight)
        return Edges(*igraph_ends(self.graph), weights, self.graph.is_directed())

    def adjacency(self, weight: Any) -> Adjacency | Edges:
        graph, weights = self.graph, self._weights_to_read(weight)
        if weights is None and not graph.is_directed() and graph.is_simple():
            return igraph_adjacency(graph)
        return Edges(*igraph_ends(graph), weights, graph.is_directed())

    def _weights_to_read(self, weight: Any) -> list[Any] | None:
        check_index_range(self.graph.ecount(), MAX_EDGES, "edges")
        weights = self.weights(weight)
        if weights is None and self.graph.ecount():
            _warn_unknown_weight(weight)
        return weights

    def weights(self, weight: Any) -> list[Any] | None:
        """Return the weights that `weight` names or lists, or None for all 1."""
        if isinstance(weight, str | Mapping | Set) or not isinstance(weight, Sized):
            _check_weight_name(weight, "a name, a sequence in edge order or None")
            if weight not in self.graph.es.attributes():
                return None
            weight = self.graph.es[weight]
        values = [1 if value is None else value for value in as_list(weight)]
        if len(values) != self.graph.ecount():
            raise ValueError(
                f"weight has {len(values)} values, but G has "
                f"{self.graph.ecount()} edges"
            )
        return values

    def modularity_params(self, weight: Any, resolution: float) -> dict[str, Any]:
        """Return what makes igraph's results report the modularity we optimised."""
        weights = self.weights(weight)
        return {
            "weights": None if weights is None else list(map(float, weights)),
            "resolution": resolution,
        }

    def package(self, labels: Ints, weight: Any, resolution: float) -> Communities:
        import igraph

        params = self.modularity_params(weight, resolution)
        return igraph.VertexClustering(
            self.graph, labels.tolist(), modularity_params=params
        )


class SparseSource(Source):
    """A square sparse matrix. Its nodes are the row numbers."""

    how_to_drop_weights = "pass G != 0 to count every edge as 1"

    def __init__(self, graph: Graph) -> None:
        if graph.ndim != 2 or graph.shape[0] != graph.shape[1]:
            raise ValueError(f"G must be a square matrix, but has shape {graph.shape}")
        super().__init__(graph, range(graph.shape[0]))

    def edges(self, weight: Any) -> Edges:
        return matrix_edges(self._matrix(weight))

    def adjacency(self, weight: Any) -> Adjacency | Edges:
        matrix = self._matrix(weight)
        return matrix_adjacency(matrix) or matrix_edges(matrix)

    def _matrix(self, weight: Any) -> Any:
        _check_weight_name(weight, "left out, as a matrix's entries are its weights")
        check_index_range(self.graph.nnz, 2 * MAX_EDGES, "entries")
        return canonical(self.graph)

    def package(self, labels: Ints, weight: Any, resolution: float) -> Communities:
        return labels.astype(np.int64, copy=False)


def wrap(graph: Graph) -> Source:
    """Return the `Source` for any supported kind of graph."""
    if isinstance(graph, Source):
        return graph
    if isinstance(graph, nx.Graph):
        return NetworkXSource(graph)
    if is_instance(graph, "igraph", "Graph"):
        return IgraphSource(graph)
    if scipy.sparse.issparse(graph):
        return SparseSource(graph)
    raise TypeError(
        "G must be a NetworkX graph, an igraph.Graph or a SciPy sparse matrix, not "
        f"{type(graph).__name__}; wrap a dense matrix in scipy.sparse.csr_array"
    )


def largest_first(labels: Ints) -> Ints:
    """Renumber communities by falling size, and equal sizes by their first node."""
    sizes = np.bincount(labels)
    first = np.full(len(sizes), len(labels))
    np.minimum.at(first, labels, np.arange(len(labels)))
    return np.argsort(np.lexsort((first, -sizes))).take(labels)


def check_index_range(count: int, limit: int, what: str) -> None:
    """Refuse a graph that is too large for the index type."""
    if count > limit:
        raise ValueError(
            f"G has {count:,} {what}, but 32-bit indices hold at most {limit:,}; "
            "partition its connected components or a sample instead"
        )


def _check_weight_name(weight: Any, expected: str) -> None:
    if (
        callable(weight)
        or isinstance(weight, Iterator)
        or not isinstance(weight, Hashable)
    ):
        raise TypeError(f"weight must be {expected}, not {show(weight)}")


def _warn_unknown_weight(weight: Any) -> None:
    if weight not in (None, "weight"):
        warn(f"no edge has the attribute weight={show(weight)}, so every edge counts 1")
