"""Read node-link JSON, as NetworkX, D3 and vis.js write it.

Not by ``networkx.node_link_graph``, which merges repeated nodes and edges and makes up
a node for a link to none, all in silence.
"""

import json
import re
from typing import Any

from .._contents import Contents
from .._errors import UserError, not_read
from .._options import Options
from .._tables.nesting import check_brackets
from .records import Records, contents_of, parse

_STRING = re.compile(r'"(?:[^"\\]|\\.)*+"?')
_OTHER_KINDS = {
    "elements": "Cytoscape JSON",
    "adjacency": "NetworkX's adjacency JSON",
    "children": "a tree in JSON",
}


def read(text: str, options: Options) -> Contents:
    """Return the network in a JSON file."""
    path = options.path
    check_brackets(path, _STRING.sub("", text))
    data = parse(path, "json", lambda: json.loads(text))
    fields = data if isinstance(data, dict) else {}
    nodes: Any = fields.get("nodes")
    links: Any = fields.get("links", fields.get("edges"))
    if not (_is_objects(nodes) and _is_objects(links)):
        kinds = (kind for key, kind in _OTHER_KINDS.items() if key in fields)
        raise not_read(path, next(kinds, "JSON without lists of nodes and links"))
    ends = [_ends(link, number, options) for number, link in enumerate(links, 1)]
    has_ids = any("id" in node for node in nodes)
    ids = _ids(nodes, has_ids, ends)
    every_end = [end for pair in ends for end in pair]
    # Older writers give each end's place in the list, even if nodes have ids.
    places = all(_is_place(end, ids) for end in every_end)
    if places and set(map(str, ids)).isdisjoint(map(str, every_end)):
        ends = [(ids[u], ids[v]) for u, v in ends]
    if fields.get("multigraph"):
        for link in links:
            link.pop("key", None)
    records = Records(
        [(i, _attributes(node)) for i, node in zip(ids, nodes, strict=True)],
        [(u, v, link) for (u, v), link in zip(ends, links, strict=True)],
        bool(fields.get("directed", options.directed)),
    )
    return contents_of(records, "json", options, () if has_ids else ("name", "label"))


def _is_objects(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _attributes(node: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in node.items() if name != "id"}


def _ends(link: dict[str, Any], number: int, options: Options) -> tuple[Any, Any]:
    for source, target in ("source", "target"), ("from", "to"):
        if source in link and target in link:
            return link.pop(source), link.pop(target)
    raise UserError(f"{options.path}: link {number} lacks a source or a target")


def _ids(
    nodes: list[dict[str, Any]], has_ids: bool, ends: list[tuple[Any, Any]]
) -> list[Any]:
    if not has_ids and all(type(source) is int for source, _ in ends):
        return list(range(len(nodes)))
    ids = (node.get("id" if has_ids else "name") for node in nodes)
    return ["" if node is None else node for node in ids]


def _is_place(end: Any, ids: list[Any]) -> bool:
    return type(end) is int and 0 <= end < len(ids)
