"""Tell a file's format from its contents, and hand it to its reader."""

import re
from collections.abc import Callable
from pathlib import Path

from ..._convert.messages import Message, warn
from .._contents import Contents
from .._errors import UserError, not_read
from .._options import FORMATS, Options
from .._tables.grid import Grid, check_node_count
from . import edge_list, gexf, gml, graphml, matrix_market, node_link, pajek, unread

#: The formats that are not tables.
READERS: dict[str, Callable[[str, Options], Contents]] = {
    "edgelist": edge_list.read,
    "mtx": matrix_market.read,
    "pajek": pajek.read,
    "json": node_link.read,
    "graphml": graphml.read,
    "gexf": gexf.read,
    "gml": gml.read,
}

#: The three lines above each of NetworkX's adjacency lists.
NETWORKX_HEADER = re.compile(r"\A#.*\n# GMT .*\n#.*\n")

_XML = re.compile(r"\s*<(\?xml|!|graphml|gexf|html|graph |gxl)")
_XML_ROOT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)")
_XML_COMMENT = re.compile(r"<!--.*?(-->|\Z)", re.DOTALL)
_XML_NOT_READ = {"graph": "XGMML", "gxl": "GXL", "DynamicNetwork": "DyNetML"}
_SIGNS = {
    "mtx": matrix_market.BANNER,
    "gml": gml.START,
    "pajek": pajek.START,
    "json": node_link.START,
    "edgelist": edge_list.START,
}
#: Nothing but the file's name tells the first two from a table.
_SUFFIXES = {".sif": "sif", ".adjlist": "adjlist", ".net": "pajek", ".paj": "pajek"}
_SUFFIXES |= {f".{name}": name for name in ("mtx", "json", "graphml", "gexf", "gml")}
#: KONECT's first line: the kind of network, and what its third column holds.
_KONECT = re.compile(
    r"\s*%\s*(sym|asym|bip)[ \t]*(\w*weighted|\w*signed|positive|dynamic|\n)",
    re.IGNORECASE,
)
_KONECT_SIZE = re.compile(r"\A.*\n% *(\d{1,18})[ \t]+(\d{1,18})")
_KONECT_SPACE = re.compile(r"(?<=\d)[ \t]+(?=[-+.\d])")
_KONECT_PAIR = re.compile(r"(?m)^ *(\d+\t\d+)\s*?$")
_SNAP_DIRECTED = "# Directed graph"
_SNAP_SIZE = re.compile(r"(?m)^# Nodes: \d+\s+Edges: (\d{1,18})\b")
#: A format shows within this many characters of a file's start.
_HEAD = 20_000


def recognise(path: Path, text: str) -> str | None:
    """Return the format of `text`, or None for a table whose shape is yet to tell."""
    head = text[:_HEAD]
    if _XML.match(head):
        return _xml_format(path, head)
    if kind := unread.by_sign(head):
        raise not_read(path, kind)
    for format, sign in _SIGNS.items():
        if sign.search(head):
            return format
    if kind := unread.by_layout(text, _suffix(path)):
        raise not_read(path, kind)
    named = "adjlist" if NETWORKX_HEADER.match(head) else _SUFFIXES.get(_suffix(path))
    return None if named in READERS else named


def _suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def check_suffix(path: Path, format: str) -> None:
    """Warn if a file's contents and its name tell different formats."""
    if (named := _SUFFIXES.get(_suffix(path), format)) != format:
        warn(
            f"{path} is named as {FORMATS[named]}, but is read as {FORMATS[format]}; "
            + Message("pass `format={}` or `format={}`", repr(format), repr(named))
        )


def as_table(text: str) -> str:
    """Return a table without NetworkX's header, and KONECT's with tabs and weights."""
    if not _KONECT.match(text):
        return NETWORKX_HEADER.sub("\n\n\n", text)
    text = _KONECT_SPACE.sub("\t", text)
    has_weights = re.search(r"(?m)^ *\d+\t\d+\t\S", text)
    return _KONECT_PAIR.sub(r"\1\t1", text) if has_weights else text


def as_declared(text: str, grid: Grid, options: Options) -> Options:
    """Fill in what the user left open from the first line of KONECT or SNAP."""
    konect = _KONECT.match(text)
    kind, values = map(str.lower, konect.groups()) if konect else ("", "")
    if kind == "bip":
        raise UserError(
            f"{options.path} is a bipartite KONECT network, whose two modes both count "
            "from 1; give each mode ids of its own, and delete the first line"
        )
    if values == "dynamic":
        raise not_read(options.path, "a KONECT log of edges that come and go")
    if options.directed is None and (kind == "asym" or text.startswith(_SNAP_DIRECTED)):
        options = options._replace(directed=True)
    size = (_KONECT_SIZE if konect else _SNAP_SIZE).search(text, 0, _HEAD)
    has_values, rows = grid.widths.max() > 2, len(grid.numbers)
    # A third column may count repeats of an edge.
    if size and not has_values and int(size[1]) > rows:
        warn(f"{options.path} declares {size[1]} edges, but lists {rows}")
    if size and konect:
        check_node_count(options.path, int(size[2]), text)
        options = options._replace(n_nodes=int(size[2]))
    if konect and has_values and not (options.weight or options.unweighted):
        options = options._replace(weight="3")
    if konect or (size and not has_values):
        options = options._replace(format=options.format or "edges")
    return options


def _xml_format(path: Path, head: str) -> str:
    root = _XML_ROOT.search(_XML_COMMENT.sub("", head))
    name = root[1] if root else "graphml"
    if name in _XML_NOT_READ:
        raise not_read(path, f"a file of {_XML_NOT_READ[name]}")
    if name not in ("graphml", "gexf"):
        raise not_read(path, f"XML that begins with <{name[:60]}>")
    return name
