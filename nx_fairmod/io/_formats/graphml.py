"""Read GraphML through NetworkX, after mending what it would miss or refuse."""

import copy
import io
from xml.etree.ElementTree import Element, tostring

import networkx as nx

from .._contents import Contents
from .._options import Options
from .records import contents_of, one_direction, parse, records_of
from .xml import check_whole, drop_empty_defaults, tree_of


def read(text: str, options: Options) -> Contents:
    """Return the network in a GraphML file."""
    path = options.path
    root, tags = tree_of(path, text, "graphml")
    _mend_keys(root)
    for element in root.iterfind("{*}graph"):
        _settle_direction(element, options)
    graph = parse(path, "graphml", lambda: nx.read_graphml(io.BytesIO(tostring(root))))
    check_whole(path, root, tags, graph)
    # igraph makes up the ids n0, n1, ..., and keeps the user's own in an attribute.
    made_up = all(node == f"n{i}" for i, node in enumerate(graph))
    named_by = ("name", "_nx_name") if made_up else ()
    return contents_of(records_of(graph), "graphml", options, named_by)


def _mend_keys(root: Element) -> None:
    keys = root.findall("{*}key")
    drop_empty_defaults(keys)
    for key in keys:
        key.attrib.setdefault("attr.name", key.get("id", ""))
        key.attrib.setdefault("attr.type", "string")
        if key.get("for", "all") == "all":
            # NetworkX applies a default only to the one kind that its key names.
            for kind in "node", "edge":
                twin = copy.deepcopy(key)
                twin.attrib.update({"for": kind, "id": f"{key.get('id')} for {kind}"})
                root.append(twin)


def _settle_direction(graph: Element, options: Options) -> None:
    default = graph.get("edgedefault") == "directed"
    said = {edge.attrib.pop("directed", "") for edge in graph.iterfind("{*}edge")}
    kinds = {word in ("true", "1") if word else default for word in said}
    directed = one_direction(kinds, default, options)
    graph.set("edgedefault", "directed" if directed else "undirected")
