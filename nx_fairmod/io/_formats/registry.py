"""Tell a file's format from its contents, and hand it to its reader."""

import re
from collections.abc import Callable
from pathlib import Path

from .._contents import Contents
from .._errors import not_read
from .._options import Options
from . import edge_list, gexf, gml, graphml, matrix_market, node_link, pajek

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
    "json": re.compile(r'\A\s*(\[\s*)?\{\s*"'),
    "edgelist": edge_list.START,
}
_NOT_READ = {
    kind: re.compile(sign, re.MULTILINE | re.IGNORECASE)
    for kind, sign in {
        "a Graphviz file": (
            r"\A(\s*+(//|#|/\*).*+)*+\s*(strict )?(di)?graph\b[^\n,[]*\s*\{"
        ),
        "a UCINET DL file": r"\A\s*dl\b[\s,]+(n[rcm]?[\s=]+\d|format\b)",
        "a Netdraw VNA file": r"^\*(node|tie) data\b",
        "a GUESS GDF file": r"\A\s*nodedef>",
        "a Tulip file": r"\A\s*\(tlp\b",
        "a LEDA file": r"^LEDA\.GRAPH$",
        "a DIMACS file": r"\A(c\b.*+\n|\n)*+p (edge|col|sp|max|min) +\d+ +\d+",
        "a graph6 or sparse6 file": r"\A>>(di)?(graph|sparse)6<<",
        "an RDF file": r"\A\s*(@prefix |<http\S+> <http\S+> )",
        "a NetworkX multiline adjacency list": r"\A#.*\n# GMT .*\n(.*\n)+?\S+ \{.*\}$",
    }.items()
}
#: Formats that nothing but the file's name tells from a table.
_SUFFIXES = {".sif": "sif", ".adjlist": "adjlist"}
_SUFFIXES_NOT_READ = {
    ".lgl": "an LGL file",
    ".metis": "a METIS file",
    ".tgf": "a Trivial Graph Format file",
    ".g6": "a graph6 file",
    ".s6": "a sparse6 file",
    ".yaml": "a YAML file",
    ".yml": "a YAML file",
}
#: A format shows within this many characters of a file's start.
_HEAD = 20_000


def recognise(path: Path, text: str) -> str | None:
    """Return the format of `text`, or None for a table whose shape is yet to tell."""
    head = text[:_HEAD]
    if _XML.match(head):
        return _xml_format(path, head)
    for kind, sign in _NOT_READ.items():
        if sign.search(head):
            raise not_read(path, kind)
    for format, sign in _SIGNS.items():
        if sign.search(head):
            return format
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix in _SUFFIXES_NOT_READ:
        raise not_read(path, _SUFFIXES_NOT_READ[suffix])
    return "adjlist" if NETWORKX_HEADER.match(head) else _SUFFIXES.get(suffix)


def _xml_format(path: Path, head: str) -> str:
    root = _XML_ROOT.search(_XML_COMMENT.sub("", head))
    name = root[1] if root else "graphml"
    if name in _XML_NOT_READ:
        raise not_read(path, f"a file of {_XML_NOT_READ[name]}")
    if name not in ("graphml", "gexf"):
        raise not_read(path, f"XML that begins with <{name[:60]}>")
    return name
