"""Name the formats that are not read, before one passes for a table."""

import re

_SIGNS = {
    kind: re.compile(sign, re.MULTILINE | re.IGNORECASE)
    for kind, sign in {
        "a Graphviz file": (
            r"\A(\s*+(//|#|/\*).*+)*+\s*(strict )?(di)?graph\b[^\n,[]*\s*\{"
        ),
        "a UCINET DL file": r"\A\s*dl\b[\s,]+(n[rcm]?[\s=]+\d|format\b)",
        "a Netdraw VNA file": r"^\*(node|tie) data\b",
        "a GUESS GDF file": r"\A\s*nodedef>",
        "a JavaScript file": r"\A\s*(var|let|const) \w+ *= *[{[]",
        "a Tulip file": r"\A\s*\(tlp\b",
        "a LEDA file": r"^LEDA\.GRAPH$",
        "a DIMACS file": r"\A(c\b.*+\n|\n)*+p (edge|col|sp|max|min|tw|ds) +\d+ +\d+",
        "a graph6 or sparse6 file": r"\A>>(di)?(graph|sparse)6<<",
        "an RDF file": r"\A\s*(@prefix |<http\S+> <http\S+> )",
        "a NetworkX multiline adjacency list": r"\A#.*\n# GMT .*\n(.*\n)+?\S+ \{.*\}$",
        "a GeoDa GWT file": r"\A0 \d+ \S+ [a-z_]\w* *\n( *\S+ +\S+ +\d\S* *$\n?){2}",
    }.items()
}
_SUFFIXES = {
    ".lgl": "an LGL file",
    ".metis": "a METIS file",
    ".hgr": "an hMETIS file",
    ".gal": "a GeoDa GAL file",
    ".gwt": "a GeoDa GWT file",
    ".kwt": "a GeoDa KWT file",
    ".tgf": "a Trivial Graph Format file",
    ".g6": "a graph6 file",
    ".s6": "a sparse6 file",
    ".yaml": "a YAML file",
    ".yml": "a YAML file",
}
#: The numbers of nodes and edges, flags for what the lines hold, and weights per node.
_METIS = re.compile(
    r"(?:\s*+%.*+)*+\s*+(\d{1,18})[ \t]+(\d{1,18})"
    r"(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*\n"
)
#: The number of nodes, alone or with the names of a map and of its column of ids.
_GAL = re.compile(r"\s*(?:0[ \t]+(\d{1,18})[ \t].*[^\d\s].*|(\d{1,18})[ \t]*)\n")


def by_sign(head: str) -> str | None:
    """Return the kind of file that begins with `head`, if its syntax shows it."""
    return next((kind for kind, sign in _SIGNS.items() if sign.search(head)), None)


def by_layout(text: str, suffix: str) -> str | None:
    """Return the kind of a file that has rows as a table does, but is none."""
    if _is_metis(text, suffix):
        return _SUFFIXES[".metis"]
    return _SUFFIXES.get(".gal" if _is_gal(text) else suffix)


def _is_metis(text: str, suffix: str) -> bool:
    """Return whether line i lists the neighbours of node i, below a line of sizes."""
    if not (header := _METIS.match(text)):
        return False
    body = re.sub(r"(?m)^%.*\n?", "", text[header.end() :])
    if not body.rstrip().count("\n") < int(header[1]) <= body.count("\n") + 1:
        return False
    has_size, has_weights, has_edge_weights = map(int, (header[3] or "").zfill(3))
    first = has_size + has_weights * int(header[4] or 1)
    arcs = {
        (str(u), v)
        for u, line in enumerate(body.split("\n"), 1)
        for v in line.split()[first :: 1 + has_edge_weights]
    }
    mutual = len(arcs) == 2 * int(header[2]) > 0 and all(a[::-1] in arcs for a in arcs)
    return mutual or suffix == ".graph"


def _is_gal(text: str) -> bool:
    """Return whether each node has a line with its degree, then one of neighbours."""
    if not (header := _GAL.match(text)):
        return False
    n, rows = int(header[1] or header[2]), text[header.end() :].split("\n")
    pairs = list(zip(rows[: 2 * n : 2], rows[1::2], strict=False))
    return len(pairs) == n > 1 and all(
        node.split()[1:] == [str(len(others.split()))] for node, others in pairs
    )
