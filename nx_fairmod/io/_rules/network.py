"""Read a rule on the nodes of a network, from an attribute or a table."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ..._convert.messages import show
from .._contents import Contents
from .._nodes.communities import find_origin
from .._nodes.groups import as_texts
from .._nodes.join import keys_for
from .._nodes.node_table import LABEL_NAMES
from .._options import Options
from .._roster.names import Directory
from .._tables.cells import as_text, cleaned, plain_name
from .._tables.grid import read_grid
from .columns import Cell, Rule, RuleReader
from .tables import RuleTable


def rule_of(
    contents: Contents, source: str, options: Options, role: str, leavers: bool = False
) -> Rule:
    """Return the rule `role`. With `leavers`, it may name nodes that have left."""
    origin, nodes = find_origin(contents, source, role), contents.nodes

    def reader(ids: Sequence[str]) -> RuleReader:
        directory = _directory(contents, ids)
        return RuleReader(role, directory, False, options.keep_case, leavers)

    if origin.is_file:
        grid = read_grid(Path(origin.name), encoding=options.encoding)
        ids = keys_for(contents, pd.Index(grid.first_column(1)), grid.path)
        return RuleTable(reader(list(ids)), grid, origin, options.missing_value).rule()
    texts = cleaned(as_texts(nodes[origin.name], origin.name, options.missing_value))
    cells = [
        Cell(person, text, f"{show(origin.name)} of node {show(node)}")
        for person, (node, text) in enumerate(texts.items())
        if text
    ]
    return reader(list(nodes.index)).read(origin.name, cells, origin.reading)


def _directory(contents: Contents, ids: Sequence[str]) -> Directory:
    """Return every way to name the nodes. Only an id of letters is a name too."""
    nodes = contents.nodes
    named = (v for name, v in nodes.items() if plain_name(name) in LABEL_NAMES)
    texts = (list(map(as_text, values)) for values in named)
    personal = (names for names in texts if 2 * len(set(names)) > len(names))
    own = ["" if any(map(str.isdigit, node)) else node for node in ids]
    codes = [list(nodes.index), *contents.aliases.values()] if contents.aliases else []
    return Directory(ids, next(personal, own), codes)
