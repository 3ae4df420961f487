"""Read Pajek networks and projects, with partitions and vectors as node attributes.

igraph's reader skips the partitions, and NetworkX's fails on a file without a line
for each vertex.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..._convert.messages import show
from ..._convert.values import as_float
from .._contents import Contents
from .._errors import UserError
from .._options import Options
from .._tables.grid import check_node_count
from .records import Records, contents_of

START = re.compile(r"^[ \t]*\*(vertices|network)\s", re.MULTILINE | re.IGNORECASE)

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_EDGE_SECTIONS = "arcs", "edges", "arcslist", "edgeslist", "matrix"
_VALUE_SECTIONS = "partition", "vector", "permutation", "cluster", "hierarchy"

Edge = tuple[int, int, dict[str, Any]]


class _Section(NamedTuple):
    kind: str
    #: The number of its first line, and the words after the keyword there.
    line: int
    words: list[str]
    lines: list[tuple[int, list[str]]]


class _Fault(Exception):
    """A line's number, and what is wrong with it."""


def read(text: str, options: Options) -> Contents:
    """Return the network in a .net or .paj file."""
    try:
        records = _records(text, options)
    except _Fault as fault:
        line, reason = fault.args
        raise UserError(f"{options.path}, line {line} is not Pajek: {reason}") from None
    contents = contents_of(records, "pajek", options, ["label"])
    if "label" in contents.nodes and list(contents.nodes["label"]) == list(
        contents.nodes.index
    ):
        return contents._replace(nodes=contents.nodes.drop(columns="label"))
    return contents._replace(numbered=not options.key)


def _sections(text: str) -> list[_Section]:
    sections: list[_Section] = []
    for number, line in enumerate(text.split("\n"), 1):
        start = line.lstrip()[:1]
        if start in ("", "%"):
            continue
        words = [quoted or bare for quoted, bare in _WORD.findall(line)]
        if start == "*":
            sections.append(_Section(words[0][1:].lower(), number, words[1:], []))
        elif sections:
            sections[-1].lines.append((number, words))
    return sections


def _records(text: str, options: Options) -> Records:
    sections = _sections(text)
    nodes: list[dict[str, Any]] | None = None
    edges: dict[bool, list[Edge]] = {True: [], False: []}
    # A heading such as *Partition owns the *Vertices that follows it.
    for above, section in zip([None, *sections], sections, strict=False):
        if section.kind == "vertices" and above and above.kind in _VALUE_SECTIONS:
            _add_values(nodes or [], above, section)
        elif section.kind == "vertices":
            if nodes is not None:
                raise UserError(
                    f"{options.path} has a second network at line {section.line}; save "
                    "each to a file of its own"
                )
            nodes = _vertices(section, options.path, text)
        elif section.kind in _EDGE_SECTIONS:
            directed = not section.kind.startswith("edges")
            edges[directed] += _edges(section, len(nodes or []))
        elif section.kind not in ("network", *_VALUE_SECTIONS):
            raise _Fault(section.line, f"*{section.kind} is unknown")
    arcs, lines = edges[True], edges[False]
    if arcs and options.directed is not False:
        # In Pajek, an edge among arcs leads both ways.
        lines += [(v, u, data) for u, v, data in lines if u != v]
    declared = {s.kind for s in sections} & {"edges", "edgeslist"}
    directed = bool(arcs) or not (lines or declared)
    return Records(list(enumerate(nodes or [], 1)), arcs + lines, directed)


def _vertices(section: _Section, path: Path, text: str) -> list[dict[str, Any]]:
    count = section.words[0] if section.words else ""
    if not (count.isdecimal() and len(count) < 19):
        raise _Fault(section.line, "*Vertices needs their number")
    check_node_count(path, int(count), text)
    nodes: list[dict[str, Any]] = [{} for _ in range(int(count))]
    for line, (number, *words) in section.lines:
        node = nodes[_vertex(number, len(nodes), line) - 1]
        if node:
            raise _Fault(line, f"vertex {number} comes twice")
        node.update(zip(["label"], words, strict=False))
        place = [word for word in words[1:4] if _is_float(word)]
        node.update(zip("xyz", map(float, place), strict=False))
        # The shape stands alone, and then come pairs of a name and a value.
        rest = words[1 + len(place) :]
        node.update(
            zip(rest[len(rest) % 2 :: 2], rest[len(rest) % 2 + 1 :: 2], strict=True)
        )
    return nodes


def _edges(section: _Section, n: int) -> Iterator[Edge]:
    # Several relations are written as *Arcs :2 "is_friend_of".
    relation = {"relation": section.words[-1].lstrip(":")} if section.words else {}
    if section.kind == "matrix":
        cells = [(line, word) for line, words in section.lines for word in words]
        if len(cells) != n * n:
            raise _Fault(section.line, f"*Matrix has {len(cells)} cells, not {n * n}")
        for at, (line, word) in enumerate(cells):
            if weight := _number(word, line):
                yield at // n + 1, at % n + 1, relation | {"weight": weight}
        return
    for line, words in section.lines:
        own: dict[str, Any] = dict(relation)
        if words[0].endswith(":"):
            own["relation"] = words.pop(0)[:-1]
        is_list = section.kind.endswith("list")
        ends = [_vertex(word, n, line) for word in (words if is_list else words[:2])]
        if len(ends) < (1 if is_list else 2):
            raise _Fault(line, "an edge needs two ends")
        if not is_list and words[2:] and not words[2].isalpha():
            own["weight"] = _number(words[2], line)
        yield from ((ends[0], end, own) for end in ends[1:])


def _add_values(
    nodes: list[dict[str, Any]], heading: _Section, values: _Section
) -> None:
    if heading.kind not in ("partition", "vector"):
        return
    name = re.sub(r"\.(clu|vec)$", "", " ".join(heading.words)) or heading.kind
    cells = [(line, word) for line, words in values.lines for word in words]
    if len(cells) != len(nodes):
        reason = f"{show(name)} has {len(cells)} values for {len(nodes)} vertices"
        raise _Fault(heading.line, reason)
    if nodes and name in nodes[0]:
        name = f"{name} (line {heading.line})"
    for node, (line, word) in zip(nodes, cells, strict=True):
        value = _number(word, line)
        node[name] = int(value) if value.is_integer() else value


def _vertex(word: str, n: int, line: int) -> int:
    if not (word.isdecimal() and len(word) < 19 and 1 <= int(word) <= n):
        raise _Fault(line, f"{show(word)} is not a vertex from 1 to {n}")
    return int(word)


def _is_float(word: str) -> bool:
    return as_float(word) == as_float(word)


def _number(word: str, line: int) -> float:
    if not _is_float(word):
        raise _Fault(line, f"{show(word)} is not a number")
    return float(word)
