"""Read a table of people, who have attributes but no ties."""

import warnings
from collections.abc import Sequence
from contextlib import suppress

import pandas as pd

from ._contents import Contents, bare_nodes, numbers_to
from ._errors import UserError
from ._formats.ends import END_NAMES
from ._nodes.node_table import ID_NAMES, NodeTable, find_nodes
from ._options import Options
from ._read import read_contents
from ._tables.cells import plain_name
from ._tables.grid import Grid, read_grid
from ._tables.headers import has_names


def read_people(options: Options, columns: Sequence[str]) -> Contents:
    """Return the people as a network without edges. No `columns` are their ids."""
    taken = options._replace(attr=[*options.attr, *columns])
    nobody = Contents("people", bare_nodes(), pd.DataFrame(), [], [], False, None)
    people = find_nodes(_grid(options), [set()], taken).only_nodes(nobody)
    table, column = people[:2]
    is_id = options.id or plain_name(column or "") in ID_NAMES
    if column is None or not (is_id or table.text(column).is_unique):
        cells = table.cells.assign(**{"#": numbers_to(len(table.cells))})
        people = NodeTable(table._replace(cells=cells), "#")
    nodes = people.by_id(options)
    return nobody._replace(nodes=nodes, from_tables=set(nodes.columns))


def lists_people(options: Options, columns: Sequence[str]) -> bool:
    """Return whether a file has a column that is asked for, and is no network.

    A table of nominations has such columns too, but they are its nodes' attributes.
    """
    wanted, found = [[name] for name in (*options.attr, *columns)], False
    with suppress(UserError), warnings.catch_warnings(action="ignore"):
        rows = [row for row in _grid(options).head.values() if has_names(row, wanted)]
        found = bool(rows) and not has_names(rows[0], END_NAMES)
        found = found and read_contents(options).nodes.columns.empty
    return found


def _grid(options: Options) -> Grid:
    sheet = options.node_sheet or options.sheet
    return read_grid(options.path, encoding=options.encoding, sheet=sheet)
