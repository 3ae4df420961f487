"""Read node-link JSON, as NetworkX, D3, vis.js and graphology write it.

Not by ``networkx.node_link_graph``, which merges repeated nodes and edges and makes up
a node for a link to none, all in silence.
"""

import json
import re
from collections import Counter
from itertools import accumulate
from typing import Any

from ..._convert.messages import warn
from .._contents import Contents
from .._errors import UserError, not_read, reading_as
from .._options import FORMATS, Options
from .._tables.xml import MAX_DEPTH, too_deep
from .records import Records, contents_of, one_direction

Objects = list[dict[str, Any]]
Ends = list[tuple[Any, Any]]

#: An object or a list of lists, perhaps among comments, which `read` refuses by name.
_GAP = r"(?:\s|(?://|#).*+|/\*(?s:.*?)\*/)*+"
START = re.compile(rf'\A{_GAP}(?:(?:\[{_GAP})?\{{{_GAP}"|\[\s*\[\s*(?:"|\d+\s*,))')

#: The fields that identify a node, by preference. graphology's is "key".
_IDS = "id", "key", "name"
_STRING = re.compile(r'"(?:[^"\\]|\\.)*+"?')
_OTHER_KINDS = {"elements": "Cytoscape JSON", "children": "a tree in JSON"}


def read(text: str, options: Options) -> Contents:
    """Return the network in a JSON file."""
    path = options.path
    syntax = _STRING.sub("", text)
    if re.search(r"#|/[/*]", syntax):
        raise UserError(f"{path} has comments, which JSON does not allow; delete them")
    brackets = re.sub(r"[^][{}]+", "", syntax)
    if max(accumulate(1 if b in "[{" else -1 for b in brackets), default=0) > MAX_DEPTH:
        raise too_deep(path)
    with reading_as(path, FORMATS["json"]):
        data = json.loads(text)
    fields = data if isinstance(data, dict) else {}
    nodes: Any = fields.get("nodes")
    links: Any = fields.get("links", fields.get("edges"))
    directed = bool(fields.get("directed", options.directed))
    if links is None and "adjacency" in fields and _is_objects(nodes):
        with reading_as(path, FORMATS["json"]):
            links = _adjacent(nodes, fields, directed)
    if not (_is_objects(nodes) and _is_objects(links)):
        kinds = (kind for key, kind in _OTHER_KINDS.items() if key in fields)
        raise not_read(path, next(kinds, "JSON without lists of nodes and links"))
    key = next((k for k in _IDS if any(k in node for node in nodes)), "name")
    if key == "key":
        directed = _graphology_direction(fields, links, options)
    ends = [_ends(link, number, options) for number, link in enumerate(links, 1)]
    ids, ends = _resolved(nodes, key, ends, "multigraph" in fields, options)
    if fields.get("multigraph") or key == "key":
        for link in links:
            link.pop("key", None)
    own = {"id", "key"} & {key}
    records = Records(
        [(i, _attributes(node, own)) for i, node in zip(ids, nodes, strict=True)],
        [(u, v, _attributes(e, set())) for (u, v), e in zip(ends, links, strict=True)],
        directed,
    )
    return contents_of(records, "json", options, () if own else ("name", "label"))


def _adjacent(nodes: Objects, fields: dict[str, Any], directed: bool) -> Objects:
    """Return the links of ``networkx.adjacency_data``, which has edges at both ends."""
    place = {node["id"]: at for at, node in enumerate(nodes)}
    links, seen = [], Counter[tuple[Any, Any]]()
    for source, neighbours in zip(place, fields["adjacency"], strict=True):
        for link in neighbours:
            target = link.pop("id")
            if not directed and source != target and seen[target, source]:
                seen[target, source] -= 1
            else:
                seen[source, target] += 1
                links.append(link | {"source": source, "target": target})
    return links


def _graphology_direction(
    fields: dict[str, Any], links: Objects, options: Options
) -> bool:
    settings = fields.get("options")
    default = isinstance(settings, dict) and settings.get("type") == "undirected"
    kinds = {not link.pop("undirected", default) for link in links}
    return one_direction(kinds, not default, options)


def _is_objects(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _attributes(item: dict[str, Any], own: set[str]) -> dict[str, Any]:
    """Return the fields but `own`, with those that are nested under "attributes"."""
    fields = {name: value for name, value in item.items() if name not in own}
    nested = fields.pop("attributes") if type(item.get("attributes")) is dict else {}
    return fields | nested


def _ends(link: dict[str, Any], number: int, options: Options) -> tuple[Any, Any]:
    for source, target in ("source", "target"), ("from", "to"):
        if source in link and target in link:
            return link.pop(source), link.pop(target)
    raise UserError(f"{options.path}: link {number} lacks a source or a target")


def _resolved(
    nodes: Objects, key: str, ends: Ends, by_networkx: bool, options: Options
) -> tuple[list[Any], Ends]:
    """Return the ids and ends. Older writers give an end's place in the list."""
    ids = ["" if node.get(key) is None else node[key] for node in nodes]
    every_end = [end for pair in ends for end in pair]
    if not all(type(end) is int and 0 <= end < len(ids) for end in every_end):
        return ids, ends
    # A name is an id only where it has the ends' type.
    usable = [str(i) for i in ids if i != "" and (key != "name" or type(i) is int)]
    named = set(map(str, every_end)) & set(usable)
    if key == "name" and (len(named) < len(set(every_end)) or not usable):
        return list(range(len(ids))), ends
    if not named:
        return ids, [(ids[u], ids[v]) for u, v in ends]
    certain = by_networkx or (key != "name" and type(ids[0]) is int)
    if not certain and any(str(ids[end]) != str(end) for end in every_end):
        warn(
            f"{options.path}: the ends of the links are matched to the nodes' "
            f"{key!r}, but could also be their places in the list of nodes"
        )
    return ids, ends
