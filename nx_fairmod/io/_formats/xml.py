"""What GraphML and GEXF share: one graph in a tree, and attributes with declared types.

NetworkX's readers refuse a file for one unknown type or one value that does not fit
its type, and merge repeated nodes and edges in silence.
"""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from .._errors import UserError
from .._tables.xml import elements
from .records import as_boolean, as_number

_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_INTEGERS = "byte", "short", "int", "integer", "long", "biginteger"
_FLOATS = "float", "double", "bigdecimal"


class Attribute(NamedTuple):
    """An attribute as the file declares it."""

    name: str
    type: str = "string"
    default: str = ""

    def value(self, text: str) -> Any:
        """Return `text` as the declared type, or unchanged if it does not fit."""
        kind = self.type.lower()
        if kind not in _INTEGERS + _FLOATS:
            return as_boolean(text) if kind == "boolean" else text
        number = as_number(text)
        return float(text) if kind in _FLOATS and isinstance(number, int) else number


def defaults_of(attributes: Iterable[Attribute]) -> dict[str, Any]:
    """Return the default values that are not blank, by name."""
    return {a.name: a.value(a.default) for a in attributes if a.default.strip()}


def tree_of(path: Path, text: str, tag: str) -> Element:
    """Return the root of a file with one graph. Tags have no namespace prefix."""
    # The text is decoded already, so the encoding that it declares no longer holds.
    root, *_ = elements(path, _DECLARATION.sub("", text), whole=[tag])
    if root.tag != tag:
        raise UserError(f"{path} begins with <{root.tag}>, not <{tag}>")
    for name in "graph", "node", "edge", "key":  # within data, another program's own
        for foreign in root.findall(f".//data//{name}"):
            foreign.tag = ""
    # yEd's groups, open or collapsed, only frame a part of the drawing.
    groups = root.findall(".//node[@yfiles.foldertype]/graph")
    if len(root.findall(".//graph")) > 1 + len(groups) or root.findall(".//hyperedge"):
        raise UserError(
            f"not all of {path} can be read: it has several graphs, nested graphs or "
            "hyperedges"
        )
    return root
