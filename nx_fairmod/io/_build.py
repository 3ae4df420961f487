"""Build graphs from what was read. Every warning about a file's edges comes before."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import networkx as nx
import pandas as pd

from .._convert.messages import show
from ._contents import Contents
from ._errors import UserError
from ._nodes.bands import Bands
from ._nodes.groups import normalised
from ._options import Options
from ._tables.categories import blank_test
from ._tables.cells import as_text

if TYPE_CHECKING:
    import igraph

Attributes = dict[str, Any]


def build_graph(
    contents: Contents,
    node_data: Iterable[Attributes],
    edge_data: Iterable[Attributes],
    unique_keys: bool = False,
) -> nx.Graph:
    """Return a graph, or a multigraph if an edge is repeated.

    With `unique_keys`, no two edges of a multigraph have the same key.
    """
    edges = list(zip(contents.sources, contents.targets, edge_data, strict=True))
    pairs = {(u, v) if contents.directed or u <= v else (v, u) for u, v, _ in edges}
    repeats = len(pairs) < len(edges)
    kinds = (nx.MultiGraph, nx.MultiDiGraph) if repeats else (nx.Graph, nx.DiGraph)
    graph = kinds[contents.directed]()
    graph.add_nodes_from(zip(contents.nodes.index, node_data, strict=True))
    keyed = ((u, v, key, data) for key, (u, v, data) in enumerate(edges))
    graph.add_edges_from(keyed if repeats and unique_keys else edges)
    return graph


def as_networkx(
    contents: Contents, bands: Mapping[str, Bands], options: Options
) -> nx.Graph:
    """Return the graph, with its weights and nothing else as "weight"."""
    edges = contents.edges.drop(columns=["weight", contents.weight], errors="ignore")
    if contents.weight is not None:
        edges["weight"] = contents.edges[contents.weight]
    for frame in contents.nodes, edges:
        if name := next(filter(None, frame.columns[frame.columns.duplicated()]), None):
            raise UserError(f"several columns are named {show(name)}; rename one")
    nodes = _present(normalised(contents, bands, options), options.missing_value)
    return build_graph(contents, nodes, _present(edges))


def as_igraph(contents: Contents) -> "igraph.Graph":
    """Return the same edges and weights alone, in far less memory than NetworkX's."""
    import igraph

    tails, heads = (ends.tolist() for ends in contents.end_positions())
    pairs = list(zip(tails, heads, strict=True))
    graph = igraph.Graph(len(contents.nodes), pairs, contents.directed)
    if contents.weight is not None:
        graph.es["weight"] = contents.edges[contents.weight].tolist()
    return graph


def _present(frame: pd.DataFrame, blanks: Sequence[str] = ()) -> Iterator[Attributes]:
    """Yield each row's attributes, without those that it lacks."""
    names, is_blank = list(frame.columns), blank_test(blanks)
    for row in frame.to_numpy(object).tolist():
        pairs = zip(names, row, strict=True)
        yield {name: v for name, v in pairs if name and not is_blank(as_text(v))}
