"""What the user said about how to read a network."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

#: The shapes of a table, and then the formats with a syntax of their own.
SHAPES = {
    "edges": "an edge table",
    "matrix": "an adjacency matrix",
    "adjlist": "an adjacency list",
    "nominations": "a table of nominations",
    "sif": "Cytoscape SIF",
}
FORMATS = SHAPES | {
    "edgelist": "a NetworkX edge list",
    "mtx": "Matrix Market",
    "pajek": "Pajek",
    "json": "node-link JSON",
    "graphml": "GraphML",
    "gexf": "GEXF",
    "gml": "GML",
}


class Options(NamedTuple):
    """The arguments of `read_graph`, and what only the command knows."""

    path: Path
    nodes: Path | None = None
    format: str | None = None
    directed: bool | None = None
    #: A name that has to exist. Without one, "weight" is used if it is there.
    weight: str | None = None
    unweighted: bool = False
    source: str | None = None
    target: str | None = None
    friends: Sequence[str] = ()
    id: str | None = None
    key: str | None = None
    missing_value: Sequence[str] = ()
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    node_sheet: str | int | None = None
    keep_case: bool = False
    #: The node attributes that will be asked for, which help to find a header.
    attr: Sequence[str] = ()
    #: Whether those attributes count people.
    counted: bool = False
    #: Whether an edge may end at a node that the node table lacks.
    allow_absent: bool = True
    #: The file says that it has the nodes from 1 to this number.
    n_nodes: int = 0
    #: Whether a table's columns of numbers become numbers, or stay as typed.
    numbers: bool = False
