"""Read any version of GEXF. Its times are left out of account."""

import re
from collections import defaultdict
from typing import Any
from xml.etree.ElementTree import Element

from .._contents import Contents
from .._options import Options
from .records import Records, as_number, contents_of, one_direction
from .xml import Attribute, defaults_of, tree_of

#: What nodes and edges may say of themselves, without a declaration.
_FIELDS = "label", "pid", "start", "end"


def read(text: str, options: Options) -> Contents:
    """Return the network in a GEXF file."""
    root = tree_of(options.path, text, "gexf")
    of_nodes, of_edges = _declared(root, "node"), _declared(root, "edge")
    of_edges["weight"] = Attribute("weight", "double")  # one that changes over time
    nodes = []
    for node in root.iter("node"):
        nodes.append((node.get("id", ""), _data(node, of_nodes) | _viz(node)))
        for child in node.findall("nodes/node"):
            child.attrib.setdefault("pid", node.get("id", ""))
    said = (graph.get("defaultedgetype", "") for graph in root.iter("graph"))
    default = next(said, "").lower()
    types = [edge.get("type", default).lower() for edge in root.iter("edge")]
    kinds = {word == "directed" for word in types if word != "mutual"}
    directed = one_direction(kinds, default == "directed", options)
    edges = []
    for edge, word in zip(root.iter("edge"), types, strict=True):
        u, v = edge.get("source", ""), edge.get("target", "")
        data = _data(edge, of_edges)
        if "weight" in edge.attrib and edge.find("*/attvalue[@for='weight']") is None:
            data["weight"] = of_edges["weight"].value(edge.attrib["weight"])
        edges += [(u, v, data)] + [(v, u, data)] * (directed and word == "mutual")
    defaults = (defaults_of(declared.values()) for declared in (of_nodes, of_edges))
    return contents_of(Records(nodes, edges, directed, *defaults), "gexf", options)


def _declared(root: Element, kind: str) -> dict[str, Attribute]:
    return {
        (id := found.get("id", "")): Attribute(
            found.get("title", id), found.get("type", ""), found.findtext("default", "")
        )
        for found in root.iterfind(f"graph/attributes[@class='{kind}']/attribute")
    }


def _data(element: Element, declared: dict[str, Attribute]) -> dict[str, Any]:
    """Return attributes by title. One that changes over time becomes a list."""
    values = defaultdict[str, dict[Any, None]](dict)
    for given in element.iterfind("attvalues/attvalue"):
        id = given.get("for", given.get("id", ""))  # GEXF 1.0 has "id"
        attribute = declared.get(id) or Attribute(id)
        if given.get("value") and attribute.name != "networkx_key":
            values[attribute.name][attribute.value(given.attrib["value"])] = None
    data: dict[str, Any] = {k: element.get(k) for k in _FIELDS if k in element.attrib}
    if parents := element.findall("parents/parent"):
        data["parents"] = [parent.get("for") for parent in parents]
    if spells := element.findall("spells/spell"):
        data["spells"] = [(spell.get("start"), spell.get("end")) for spell in spells]
    return data | {
        k: list(v) if len(v) > 1 else next(iter(v)) for k, v in values.items()
    }


def _viz(node: Element) -> dict[str, Any]:
    """Return a node's colour, size and place, in the form that NetworkX writes out."""
    viz: dict[str, Any] = {}
    for part in node:
        fields = {name: as_number(text) for name, text in part.items()}
        if part.tag == "color":
            digits = re.findall("[0-9a-fA-F]{2}", part.get("hex", ""))
            fields |= {c: int(d, 16) for c, d in zip("rgb", digits, strict=False)}
            viz["color"] = {c: fields.get(c, 1.0 if c == "a" else 0) for c in "rgba"}
        elif part.tag == "position":
            viz["position"] = {axis: fields.get(axis, 0.0) for axis in "xyz"}
        elif part.tag in ("size", "thickness", "shape") and "value" in fields:
            viz[part.tag] = fields.get("uri", fields["value"])
    return {"viz": viz} if viz else {}
