"""Read a table with one row for each node."""

import re
from collections.abc import Sequence, Set
from typing import NamedTuple

import pandas as pd

from ..._convert.messages import Message, show, show_count, show_some, warn
from .._contents import Contents
from .._errors import UserError
from .._options import Options
from .._tables.cells import find_name, plain_name
from .._tables.delimited import Row
from .._tables.extra_rows import judge_rows, without_rows
from .._tables.grid import Grid
from .._tables.headers import Expected, may_number_columns, numbers_columns
from .._tables.numbers import is_fractional, is_number, without_point
from .._tables.table import TextTable, find_table, table_from

ID_NAMES = "id", "node", "nodeid", "vertex"
LABEL_NAMES = "name", "label"

COMMUNITY_NAMES = "community", "cluster", "modularity_class"
_FORMULA = re.compile(r"(?!-[0-9]+\Z)'*[=+\-@]")


class NodeTable(NamedTuple):
    """A table of nodes, and its column of ids if it has one to spare."""

    table: TextTable
    id_column: str | None
    #: What stands in that column for no id.
    blanks: Sequence[str] = ()

    def ids(self) -> set[str]:
        """Return the ids that the table lists."""
        return set(() if self.id_column is None else self.table.text(self.id_column))

    def only_nodes(self, contents: Contents) -> "NodeTable":
        """Leave out or report the other rows, of those that the network lacks."""
        if self.id_column is None:
            return self
        ids, cells = self.table.text(self.id_column), self.table.cells
        known = set().union(*contents.namings())
        new = (~ids.isin(known) & ~ids.map(without_point).isin(known)).to_numpy()
        others = cells.to_numpy()[:, ~cells.columns.isin([self.id_column, ""])]
        verdicts = judge_rows(others, labels := ids.to_numpy(), new)
        return self._replace(table=without_rows(self.table, labels, verdicts, "a node"))

    def by_id(self, options: Options) -> pd.DataFrame:
        """Return the other columns, with one row for each id."""
        table = self.table
        if self.id_column is None:
            raise UserError(f"{table.path} has no column of node ids")
        absent = table.text(self.id_column).isin(self.blanks)
        if absent.any() and not absent.all():
            warn(
                f"{table.path}: left out {show_count(absent.sum(), 'row')} without an "
                f"id (row {show_some(absent.index[absent])})"
            )
            table = table._replace(cells=table.cells[~absent])
        ids, others = table.filled(self.id_column), table.without(self.id_column)
        twice = ids.duplicated()
        if twice.any():
            differs = twice & ~table.cells.duplicated()
            if differs.any():
                row = differs.idxmax()
                fault = (
                    f"rows {(ids == ids[row]).idxmax()} and {row} both describe node "
                    f"{show(ids[row])}, and differ; keep one"
                )
                if plain_name(self.id_column) not in ID_NAMES and twice.mean() > 0.25:
                    fault = Message(
                        "there are no ids, since the values of {} repeat; add a column "
                        "of ids, or name it with `id`",
                        show(self.id_column),
                    )
                raise UserError(f"{table.path}: " + fault)
            warn(
                f"{table.path}: skipped {show_count(twice.sum(), 'repeated row')}, the "
                f"first for node {show(ids[twice.idxmax()])}"
            )
        cells = others.attributes(options.numbers, options.missing_value)
        if options.counted and table.grid.stored:  # where 1.125 is never 1,125
            stored = pd.DataFrame(others.stored(), cells.index, cells.columns, object)
            cells = cells.mask(stored.map(is_fractional), stored)
        return cells.set_axis(pd.Index(ids, dtype=object))[~twice.to_numpy()]


def as_spreadsheet_text(node: str) -> str:
    """Return an id with an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{node}" if _FORMULA.match(node) else node


def find_nodes(grid: Grid, namings: Sequence[Set[str]], options: Options) -> NodeTable:
    """Return the node table. Each of `namings` is a way to name the graph's nodes."""
    wanted = options.attr
    names = [*wanted, *filter(None, [options.id])] or [*ID_NAMES, *LABEL_NAMES]
    table = _table(grid, namings, [[name] for name in names])
    columns = list(table.cells.columns)
    unnamed = columns == (["0", "1"] if table.has_header else ["1", "2"])
    if unnamed and wanted and not is_number(wanted[0]):
        table.cells.columns = [columns[0], wanted[0]]
        warn(
            f"{grid.path} does not name its columns, and column {columns[1]} is read "
            + Message("as {}; pass `attr={}` to confirm", show(wanted[0]), columns[1])
        )
    taken = [find_name(table.cells.columns, name) for name in wanted]
    column = table.column(options.id, "id") if options.id is not None else None
    column = column or _id_column(table, namings, taken)
    blanks = [v for v in options.missing_value if not any(v in ids for ids in namings)]
    return NodeTable(table, column, ("", *blanks))


def find_communities(
    grid: Grid, namings: Sequence[Set[str]], wanted: Sequence[str] = ()
) -> tuple[NodeTable, str]:
    """Return a table of each node's community, and the column that holds it.

    `wanted` may name that column, perhaps after the column of nodes.
    """
    namings = [{*ids, *map(as_spreadsheet_text, ids)} for ids in namings]
    table = _table(grid, namings, [[name] for name in wanted or COMMUNITY_NAMES])
    if len(wanted) > 2:
        raise UserError(f"{grid.path}: give one column of labels, after one of nodes")
    if len(wanted) == 2:
        nodes, labels = (table.column(name, "communities") for name in wanted)
        return NodeTable(table, nodes), labels
    columns: list[str] = list(table.cells.columns)
    named = wanted or [name for name in COMMUNITY_NAMES if find_name(columns, name)]
    if not named and len(columns) != 2:
        raise UserError(
            f"{table.path} needs two columns, or one named 'community'; or choose one, "
            f"as in {f'{table.path}={columns[-1]}'!r}"
        )
    column = table.column(named[0], "communities") if named else columns[1]
    return NodeTable(table, _id_column(table, namings, [column])), column


def _table(grid: Grid, namings: Sequence[Set[str]], expected: Expected) -> TextTable:
    def is_data(row: Row) -> bool:
        if plain_name(row[0]) in ID_NAMES + LABEL_NAMES:
            return False
        return is_number(row[0]) or any(row[0] in ids for ids in namings)

    if not may_number_columns(grid):
        return find_table(grid, expected, is_data)
    # Was the first row written by pandas, or is it node 0 in group 1?
    listed = set(grid.block(grid.numbers[1], [0])[:, 0].tolist())
    is_node = any("0" in ids for ids in namings)
    is_header = numbers_columns(grid) or ["0"] in expected or "0" in listed
    if is_header or not (is_node or "1" in listed):
        return table_from(grid, int(grid.numbers[1]), grid.head[grid.numbers[0]])
    if not is_node:
        warn(
            f"{grid.path}: row {grid.numbers[0]} is read as node 0, but may be the "
            + Message("header that pandas gives to unnamed columns; if so, pass `id=0`")
        )
    return find_table(grid, expected, is_data)


def _id_column(
    table: TextTable, namings: Sequence[Set[str]], taken: Sequence[str | None]
) -> str | None:
    """Return the likely column that names most of the graph's nodes."""
    free: list[str] = [name for name in table.cells.columns if name not in taken]
    # A first column without a name may only count the rows, so it comes last.
    likely = [name for name in free if plain_name(name) in ID_NAMES]
    likely += [name for name in free if name][:1]
    likely += [name for name in free if plain_name(name) in LABEL_NAMES]
    likely += free[:1]
    wholes = [set(map(without_point, ids)) for ids in namings]

    def matches(name: str) -> int:
        values = set(map(without_point, table.text(table.column(name, "id"))))
        return max(len(values & ids) for ids in wholes)

    # Row numbers can match a few more ids by chance, so most of them is enough.
    counts = {name: matches(name) for name in likely}
    if not any(counts.values()):  # then names, if not numbers, may be in any column
        once = (name for name in free if name and free.count(name) == 1)
        counts |= {n: matches(n) for n in once if not is_number(table.text(n).iloc[0])}
    best = max(counts.values(), default=0)
    return next((name for name in counts if counts[name] >= best / 2), None)
