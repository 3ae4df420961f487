"""Read GraphML, as NetworkX, igraph, Gephi, graph-tool, Neo4j and yEd write it."""

from typing import Any
from xml.etree.ElementTree import Element

from .._contents import Contents
from .._options import Options
from .records import Records, as_boolean, contents_of, one_direction
from .xml import Attribute, defaults_of, tree_of

#: What is kept of yEd's drawing besides the label: a tag, its field, and our name.
_DRAWING = [
    ("GenericNode", "configuration", "shape_type"),
    ("Geometry", "x", "x"),
    ("Geometry", "y", "y"),
    ("Shape", "type", "shape_type"),
]


def read(text: str, options: Options) -> Contents:
    """Return the network in a GraphML file."""
    root = tree_of(options.path, text, "graphml")
    node_keys, edge_keys = _keys(root, "node"), _keys(root, "edge")
    nodes, edges = list(root.iter("node")), list(root.iter("edge"))
    said = (graph.get("edgedefault", "") for graph in root.iter("graph"))
    default = next(said, "").lower() == "directed"
    kinds = {as_boolean(edge.get("directed") or str(default)) is True for edge in edges}
    records = Records(
        [(node.get("id", ""), _data(node, node_keys)) for node in nodes],
        [
            (e.get("source", ""), e.get("target", ""), _data(e, edge_keys))
            for e in edges
        ],
        one_direction(kinds, default, options),
        defaults_of(node_keys.values()),
        defaults_of(edge_keys.values()),
    )
    # igraph makes up the ids n0, n1, ..., and keeps the user's own in an attribute.
    made_up = all(node.get("id") == f"n{i}" for i, node in enumerate(nodes))
    named_by = ("name", "_nx_name") if made_up else ()
    return contents_of(records, "graphml", options, named_by)


def _keys(root: Element, kind: str) -> dict[str, Attribute]:
    """Return the keys by id. One for another `kind` serves only if none is for this."""
    keys: dict[str, Attribute] = {}
    for key in root.iter("key"):
        id, applies = key.get("id", ""), key.get("for", "all") in (kind, "all")
        if applies or id not in keys:
            name = key.get("attr.name", key.get("yfiles.type", id))
            default = key.findtext("default", "") if applies else ""
            keys[id] = Attribute(name, key.get("attr.type", ""), default)
    return keys


def _data(element: Element, keys: dict[str, Attribute]) -> dict[str, Any]:
    """Return a node's or edge's attributes. An undeclared key is its own name."""
    found: dict[str, Any] = {}
    for data in element.findall("data"):
        if not len(data):
            key = keys.get(id := data.get("key", "")) or Attribute(id)
            found[key.name] = key.value(data.text or "")
            continue
        for tag, field, name in _DRAWING:
            found.update((name, part.get(field)) for part in data.findall(f"*/{tag}"))
        for label in data.findall("*/NodeLabel")[:1] + data.findall("*/EdgeLabel")[:1]:
            found["label"] = label.text
    return found
