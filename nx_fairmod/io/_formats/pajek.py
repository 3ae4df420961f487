"""Read Pajek networks and projects, with partitions and vectors as node attributes.

igraph's reader skips the partitions, and NetworkX's fails on a file without a line
for each vertex.
"""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from networkx.readwrite.gml import unescape

from ..._convert.messages import show
from .._contents import Contents
from .._errors import UserError
from .._options import Options
from .._tables.grid import check_node_count
from .._tables.numbers import parse_number
from .records import Records, contents_of

START = re.compile(r"^[ \t]*\*(vertices|network)\s", re.MULTILINE | re.IGNORECASE)

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_EDGE_SECTIONS = "arcs", "edges", "arcslist", "edgeslist", "matrix"
#: The names of the settings that may follow a vertex or an edge, each with a value.
_VERTEX_SETTINGS = {"ic", "bc", "lc", "bw", "la", "lr", "lphi", "phi", "r", "q", "fos"}
_VERTEX_SETTINGS |= {"font", "url", "sh", "s_size", "size", "x_fact", "y_fact"}
_SHAPES = {"ellipse", "circle", "box", "diamond", "triangle", "cross", "empty"}
_EDGE_SETTINGS = {"c", "w", "p", "s", "a", "ap", "l", "lc", "la", "lp", "lr", "lphi"}
_EDGE_SETTINGS |= {"fos", "font", "h1", "h2", "a1", "a2", "k1", "k2"}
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
    nodes = contents.nodes
    if "label" in nodes and list(nodes["label"]) == list(nodes.index):
        return contents._replace(nodes=nodes.drop(columns="label"))
    return contents._replace(numbered=not options.key)


def _sections(text: str) -> list[_Section]:
    sections: list[_Section] = []
    for number, line in enumerate(text.split("\n"), 1):
        start = line.lstrip()[:1]
        if start in ("", "%", "#"):
            continue
        words = [_unescaped(quoted) or bare for quoted, bare in _WORD.findall(line)]
        if start == "*":
            sections.append(_Section(words[0][1:].lower(), number, words[1:], []))
        elif sections:
            sections[-1].lines.append((number, words))
    return sections


def _unescaped(label: str) -> str:
    return re.sub(r"&#[0-9]{1,7};", lambda code: unescape(code[0]), label)


def _records(text: str, options: Options) -> Records:
    sections = _sections(text)
    nodes: list[dict[str, Any]] | None = None
    first_mode = 0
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
            nodes = _vertices(section, sections, options.path, text)
            first_mode = _first_mode(section, len(nodes))
        elif section.kind in _EDGE_SECTIONS:
            two_mode = section.kind == "matrix" and first_mode > 0
            directed = not (section.kind.startswith("edges") or two_mode)
            edges[directed] += _edges(section, len(nodes or []), first_mode)
        elif section.kind not in ("network", *_VALUE_SECTIONS):
            raise _Fault(section.line, f"*{section.kind} is unknown")
    arcs, lines = edges[True], edges[False]
    if arcs and options.directed is not False:
        # In Pajek, an edge among arcs leads both ways.
        lines += [(v, u, data) for u, v, data in lines if u != v]
    declared = {s.kind for s in sections} & {"edges", "edgeslist"}
    directed = bool(arcs) or not (lines or declared)
    return Records(list(enumerate(nodes or [], 1)), arcs + lines, directed)


def _vertices(
    section: _Section, sections: list[_Section], path: Path, text: str
) -> list[dict[str, Any]]:
    # Without a number, as Infomap allows, the highest vertex tells it.
    ends = (w for s in sections if s.kind in ("arcs", "edges") for _, w in s.lines)
    listed = [words[0] for _, words in section.lines] or [
        v for w in ends for v in w[:2]
    ]
    highest = max(listed, key=lambda word: (len(word), word), default="")
    count = section.words[0] if section.words else highest
    if not (count.isdecimal() and len(count) < 19):
        raise _Fault(section.line, "*Vertices needs their number")
    check_node_count(path, int(count), text)
    nodes: list[dict[str, Any]] = [{} for _ in range(int(count))]
    for line, (number, *words) in section.lines:
        node = nodes[_vertex(number, len(nodes), line) - 1]
        if node:
            raise _Fault(line, f"vertex {number} comes twice")
        node.update(zip(["label"], words, strict=False))
        node.update(_vertex_settings(words[1:]))
    return nodes


def _vertex_settings(words: list[str]) -> Iterator[tuple[str, Any]]:
    """Yield the coordinates and named values. A shape stands alone, and is dropped."""
    axes, at = ["x", "y", "z"], 0
    while at < len(words):
        word, left = words[at], len(words) - at
        if axes and not math.isnan(value := parse_number(word)):
            yield axes.pop(0), value
            at += 1
            continue
        is_shape = word.lower() in _SHAPES or (
            left % 2 and word not in _VERTEX_SETTINGS
        )
        if not is_shape and left > 1:
            yield word, words[at + 1]
        at += 1 if is_shape else 2


def _first_mode(vertices: _Section, n: int) -> int:
    """Return the number of vertices of the first kind; 0 if all are of one kind."""
    words = vertices.words[1:2]
    return _vertex(words[0], n, vertices.line) % n if words not in ([], ["0"]) else 0


def _edges(section: _Section, n: int, first_mode: int) -> Iterator[Edge]:
    # Several relations are written as *Arcs :2 "is_friend_of".
    relation = {"relation": section.words[-1].lstrip(":")} if section.words else {}
    if section.kind == "matrix":
        cells = [(line, word) for line, words in section.lines for word in words]
        rows, columns = first_mode or n, n - first_mode
        if len(cells) != rows * columns:
            reason = f"*Matrix has {len(cells)} cells, not {rows * columns}"
            raise _Fault(section.line, reason)
        for at, (line, word) in enumerate(cells):
            if weight := _number(word, line):
                row, column = divmod(at, columns)
                yield row + 1, first_mode + column + 1, relation | {"weight": weight}
        return
    for line, words in section.lines:
        own: dict[str, Any] = dict(relation)
        if words[0].endswith(":"):
            own["relation"] = words.pop(0)[:-1]
        is_list = section.kind.endswith("list")
        ends = [_vertex(word, n, line) for word in (words if is_list else words[:2])]
        if len(ends) < (1 if is_list else 2):
            raise _Fault(line, "an edge needs two ends")
        if not is_list and words[2:] and words[2].lower() not in _EDGE_SETTINGS:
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


def _number(word: str, line: int) -> float:
    if "," in word or math.isnan(value := parse_number(word)):
        raise _Fault(line, f"{show(word)} is not a number")
    return value
