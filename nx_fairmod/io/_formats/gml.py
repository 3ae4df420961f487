"""Read GML, with any word as a key or a value.

NetworkX refuses much that Gephi, igraph, graph-tool and VOSviewer write, and reads
``1e-05`` as 1.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from networkx.readwrite.gml import LIST_START_VALUE, unescape

from ..._convert.messages import show
from .._contents import Contents
from .._errors import reading_as
from .._options import Options
from .._tables.cells import as_text
from .._tables.xml import MAX_DEPTH
from .records import Records, as_boolean, as_number, contents_of, one_direction

START = re.compile(
    r'^[ \t]*(\w++ ++("[^"\n]*+"|[\w.]++) ++){0,9}graph\s{0,99}\[', re.MULTILINE
)

_TOKEN = re.compile(r'#.*|"[^"]*"|[^\s\[\]"]+|\S')
_KEY = re.compile(r"[^\W\d]")
_LINE_BREAK = re.compile(r"(?<![ \t])[ \t]*\n\s*")

Fields = dict[str, Any]


def read(text: str, options: Options) -> Contents:
    """Return the network in a GML file."""
    with reading_as(options.path, "GML"):
        records = _records(text, options)
    # GML's ids only number the nodes. NetworkX and Gephi name them by label, and igraph
    # by name.
    contents = contents_of(records, "gml", options, ("label", "name"))
    labels = contents.nodes.get("label")
    if labels is None or list(map(str, labels)) != list(contents.nodes.index):
        return contents
    aliases = {kind: ids for kind, ids in contents.aliases.items() if kind != "id"}
    nodes = contents.nodes.drop(columns="label")
    return contents._replace(nodes=nodes, aliases=aliases)


def _records(text: str, options: Options) -> Records:
    tokens = (token for token in _TOKEN.finditer(text) if token[0][0] != "#")
    graphs = _lists(_fields(tokens, depth=0), "graph")
    if len(graphs) != 1:
        raise ValueError(f"it has {len(graphs)} graphs")
    graph = graphs[0]
    nodes = [(as_text(node.pop("id", "")), node) for node in _lists(graph, "node")]
    edges, kinds = [], set()
    for edge in _lists(graph, "edge"):
        source, target = (as_text(edge.pop(end, "")) for end in ("source", "target"))
        edges.append((source, target, edge))
        if graph.get("multigraph"):
            edge.pop("key", None)
        if "directed" not in graph and edge.get("directed", 0) in (0, 1):
            kinds.add(bool(edge.pop("directed", 0)))  # as Gephi writes a mixed graph
    directed = as_boolean(as_text(graph.get("directed", 0)))
    if not isinstance(directed, bool):
        raise ValueError(f"'directed' is {show(directed)}, not 0 or 1")
    return Records(nodes, edges, one_direction(kinds, directed, options))


def _lists(fields: Fields, key: str) -> list[Fields]:
    """Return each ``key [ ... ]`` among `fields`."""
    found = fields.get(key, [])
    found = found if isinstance(found, list) else [found]
    if not all(isinstance(item, dict) for item in found):
        raise ValueError(f"{key!r} is not followed by '['")
    return list(found)


def _fields(tokens: Iterator[re.Match[str]], depth: int) -> Fields:
    """Read keys and values up to a closing bracket. A repeated key gives a list."""
    if depth > MAX_DEPTH:
        raise ValueError(f"it nests more than {MAX_DEPTH} levels deep, the limit")
    values = defaultdict[str, list[Any]](list)
    for key in tokens:
        if key[0] == "]" and depth:
            break
        word = value[0] if (value := next(tokens, None)) else "]"
        if not _KEY.match(key[0]) or word in ("]", '"'):
            line = key.string.count("\n", 0, key.start()) + 1
            raise ValueError(f"{show(key[0])} in line {line} is no key with a value")
        values[key[0]].append(
            _fields(tokens, depth + 1) if word == "[" else _value(word)
        )
    else:
        if depth:
            raise ValueError("a '[' is never closed")
    return {
        key: [v for v in found if v != LIST_START_VALUE] if found[1:] else found[0]
        for key, found in values.items()
    }


def _value(word: str) -> Any:
    if word[0] != '"':
        return as_number(word)
    return unescape(_LINE_BREAK.sub(" ", word[1:-1]))
