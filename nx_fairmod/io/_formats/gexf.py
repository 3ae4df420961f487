"""Read GEXF through NetworkX, after bringing it to the version that NetworkX knows."""

import io
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import networkx as nx

from .._contents import Contents
from .._options import Options
from .records import Records, contents_of, one_direction, parse, records_of
from .xml import check_whole, drop_empty_defaults, tree_of

_GEXF = "{http://www.gexf.net/1.2draft}"
_VIZ = "{http://www.gexf.net/1.2draft/viz}"
#: Any other type, a list too, is read as text.
_TYPES = (
    dict.fromkeys(["byte", "short", "int", "integer", "long", "biginteger"], "long")
    | dict.fromkeys(["float", "double", "bigdecimal"], "double")
    | {"boolean": "boolean"}
)
#: Put before each title, so that NetworkX confuses none with a field such as `label`.
_MARK = "attribute "


def read(text: str, options: Options) -> Contents:
    """Return the network in a GEXF file. Its times are left out of account."""
    path = options.path
    root, tags = tree_of(path, text, "gexf")

    def read_mended() -> nx.Graph:
        _mend(root, options)
        return nx.read_gexf(io.BytesIO(tostring(root)))

    graph = parse(path, "gexf", read_mended)
    check_whole(path, root, tags, graph)
    found = records_of(graph)
    records = Records(
        [(node, _unmarked(data)) for node, data in found.nodes],
        [(u, v, _unmarked(data)) for u, v, data in found.edges],
        found.directed,
        _unmarked(found.node_defaults or {}),
        _unmarked(found.edge_defaults or {}),
    )
    return contents_of(records, "gexf", options)


def _mend(root: Element, options: Options) -> None:
    for element in root.iter():
        namespace, _, tag = element.tag.rpartition("}")
        element.tag = (_VIZ if "/viz" in namespace else _GEXF) + tag
    for graph in root.iterfind("{*}graph"):
        graph.set("timeformat", "string")
        _settle_direction(graph, options)
        _mend_attributes(graph)
    for color in root.iter(f"{_VIZ}color"):
        if digits := color.get("hex", "").lstrip("#"):
            parts = map(str, bytes.fromhex(digits))
            color.attrib.update(zip("rgb", parts, strict=False))


def _settle_direction(graph: Element, options: Options) -> None:
    default = graph.get("defaultedgetype", "undirected")
    edges = graph.findall("{*}edges/{*}edge")
    said = [edge.attrib.pop("type", default) for edge in edges]
    kinds = {word == "directed" for word in said if word != "mutual"}
    directed = one_direction(kinds, default == "directed", options)
    graph.set("defaultedgetype", "directed" if directed else "undirected")
    for edge, word in zip(edges, said, strict=True):
        edge.attrib.pop("id", None)  # NetworkX would merge edges that share one
        if directed and word == "mutual":
            edge.set("type", word)


def _mend_attributes(graph: Element) -> None:
    for value in graph.iter(f"{_GEXF}attvalue"):  # GEXF 1.0 has "id" for "for"
        value.attrib.setdefault("for", value.get("id", ""))
    # A weight that changes needs no declaration, and takes the place of a fixed one.
    block = SubElement(graph, f"{_GEXF}attributes", {"class": "edge"})
    SubElement(block, f"{_GEXF}attribute", id="weight ", title="weight", type="double")
    for edge in graph.iterfind("{*}edges/{*}edge"):
        for value in edge.iterfind("{*}attvalues/{*}attvalue[@for='weight']"):
            value.set("for", "weight ")
            edge.attrib.pop("weight", None)
    for block in graph.iterfind("{*}attributes"):
        block.set("mode", "dynamic")  # or the last of several values would win
        drop_empty_defaults(block)
        for declared in block:
            declared.set("title", _MARK + declared.get("title", declared.get("id", "")))
            declared.set("type", _TYPES.get(declared.get("type", "").lower(), "string"))
    for values in graph.iter(f"{_GEXF}attvalues"):
        values[:] = [value for value in values if value.get("value")]


def _unmarked(data: Any) -> dict[str, Any]:
    """Return attributes by title. One that changes over time becomes a list."""
    fields = {name: v for name, v in data.items() if not name.startswith(_MARK)}
    titled = {}
    for name, value in data.items():
        if name.startswith(_MARK) and name != f"{_MARK}networkx_key":
            spells = value if isinstance(value, list) else [(value,)]
            values = list(dict.fromkeys(spell[0] for spell in spells))
            titled[name.removeprefix(_MARK)] = values if values[1:] else values[0]
    own_weight = {"weight": fields["weight"]} if "weight" in fields else {}
    return fields | titled | own_weight
