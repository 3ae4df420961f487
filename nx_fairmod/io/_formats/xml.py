"""What GraphML and GEXF share: a tree to mend, and a check that nothing was lost."""

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, fromstring

from ..._convert.messages import show
from .._errors import UserError
from .._tables.xml import elements
from .records import refuse_repeats

_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")


def tree_of(path: Path, text: str, root: str) -> tuple[Element, Counter[str]]:
    """Return a graph file's elements, and how many there are of each name."""
    # The text is decoded already, so the encoding that it declares no longer holds.
    text = _DECLARATION.sub("", text)
    tags = Counter(element.tag for element in elements(path, text))
    if (first := next(iter(tags))) != root:
        raise UserError(f"{path} begins with <{first}>, not <{root}>")
    try:
        return fromstring(text), tags
    except ParseError as error:  # such as a prefix that names no namespace
        raise UserError(f"{path} is not well-formed XML: {error}") from None


def drop_empty_defaults(declarations: Iterable[Element]) -> None:
    """Remove each ``<default/>``, which NetworkX would read as the text "None"."""
    for declaration in declarations:
        for default in declaration.findall("{*}default"):
            if not (default.text or "").strip():
                declaration.remove(default)


def check_whole(path: Path, root: Element, tags: Counter[str], graph: Any) -> None:
    """Refuse a file of which NetworkX has dropped or invented a part."""
    ids = [node.get("id", "") for node in root.iterfind(".//{*}node")]
    refuse_repeats(path, ids)
    if len(graph) < tags["node"] or graph.number_of_edges() < tags["edge"]:
        raise UserError(
            f"not all of {path} can be read: it has several graphs, nested graphs or "
            "repeated edge ids"
        )
    if ids and (strangers := sorted(set(graph).difference(ids), key=str)):
        raise UserError(f"{path}: an edge ends at {show(strangers[0])}, not a node")
