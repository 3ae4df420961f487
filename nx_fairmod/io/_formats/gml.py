"""Read GML through NetworkX, after mending what it would misread or refuse."""

import re

import networkx as nx

from .._contents import Contents
from .._options import Options
from .records import check_brackets, contents_of, parse, records_of

START = re.compile(r"^[ \t]*graph\s{0,99}\[", re.MULTILINE)

_STRING_OR_EXPONENT = re.compile(r'"[^"]*"|(?<=\s)([+-]?\d+)([eE][+-]?\d+)\b')
_STRING_OR_COMMENT = re.compile(r'"[^"]*"|#.*')


def read(text: str, options: Options) -> Contents:
    """Return the network in a GML file."""

    def mend(match: re.Match[str]) -> str:
        return f"{match[1]}.0{match[2]}" if match[1] else match[0]

    check_brackets(options.path, _STRING_OR_COMMENT.sub("", text))
    # NetworkX reads 1e-05 as 1, and refuses repeated edges unless they are declared.
    text = _STRING_OR_EXPONENT.sub(mend, text)
    text = START.sub(r"\g<0> multigraph 1 ", text, count=1)
    graph = parse(options.path, "gml", lambda: nx.parse_gml(text, label=None))
    # GML's ids only number the nodes. NetworkX and Gephi name them by label, and igraph
    # by name.
    contents = contents_of(records_of(graph), "gml", options, ("label", "name"))
    labels = contents.nodes.get("label")
    if labels is None or list(map(str, labels)) != list(contents.nodes.index):
        return contents
    aliases = {kind: ids for kind, ids in contents.aliases.items() if kind != "id"}
    return contents._replace(
        nodes=contents.nodes.drop(columns="label"), aliases=aliases
    )
