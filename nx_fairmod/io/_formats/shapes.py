"""Tell which shape a table of ties has, and never guess in silence."""

from collections.abc import Callable, Set

import numpy as np

from ..._convert.messages import Message, show_some
from .._contents import Contents
from .._errors import UserError, fits_two, note
from .._options import Options
from .._tables.cells import is_number, plain_name
from .._tables.delimited import Row
from .._tables.grid import Grid, clean
from .._tables.headers import Expected, find_header, has_names
from .._tables.table import Table, table_of
from . import adjacency_list, edge_table, matrix, nominations
from .edge_table import END_NAMES

#: A table of up to this many columns is an edge table unless it cannot be.
_EDGE_COLUMNS = 3


def is_matrix(grid: Grid, options: Options) -> bool:
    """Return whether `grid` is to be read as an adjacency matrix."""
    if options.format is not None:
        return options.format == "matrix"
    named = any(has_names(row, END_NAMES) for row in grid.head.values())
    if (
        named
        or options.source
        or options.friends
        or options.weight not in (None, "weight")
    ):
        return False
    layout = matrix.find_layout(grid)
    if layout is None:
        return False
    width = layout.size + (layout.row_labels is not None)
    if (layout.row_labels and layout.column_labels) or width > _EDGE_COLUMNS + 1:
        return True
    if not matrix.is_typical(grid, layout):
        return False
    if width > _EDGE_COLUMNS or not all(map(is_number, layout.labels or [])):
        return True
    note(fits_two(grid.path, "edges", "matrix") + ". It is read as the first")
    return False


def mentioned(grid: Grid, options: Options) -> set[str]:
    """Return the cells that may be nodes, to find the ids in the node table by."""
    start, header = _find_header(grid, set(), options)
    names = header or []
    ends = [i for i, name in enumerate(names) if has_names([name, "?"], _ends(options))]
    cells = grid.block(start, ends or [0, 1]).ravel()
    return set(map(clean, set(cells.tolist()))) - {""}


def read(grid: Grid, ids: Set[str], options: Options) -> Contents:
    """Return the network in any other shape. `ids` are those of the node table."""
    shape = options.format
    if shape is None and not (options.source or options.friends or options.weight):
        start, header = _find_header(grid, ids, options)
        empty_corner = not (header or grid.head[start][0])
        if empty_corner or (not header and matrix.is_cross_table(grid)):
            matrix.refuse_near_miss(grid)
        shape = None if header else _headless_shape(grid, start, ids)
    if shape == "adjlist":
        return adjacency_list.read(grid, ids, options)
    if shape == "sif":
        return adjacency_list.read_sif(grid, options)
    table = table_of(grid, _expected(grid, options), _data_test(grid, ids, options))
    if shape == "nominations" or options.friends:
        return nominations.read(table, ids, options)
    if shape is None and not (options.source or edge_table.named_ends(table)):
        if not options.weight and nominations.is_likely(table):
            return nominations.read(table, ids, options)
        matrix.refuse_near_miss(grid)
        _check_guessed_ends(table, ids, options)
    return edge_table.read(table, options)


def _has_default_header(grid: Grid, options: Options) -> bool:
    """Return whether the first row can only be pandas' names for unnamed columns."""
    if options.source and {options.source, options.target} != {"0", "1"}:
        return False  # the user counts the columns from 1
    top, *rows = grid.head.values()
    if top in (["", "0", "1"], ["", "0", "1", "2"]):  # above the rows' numbers
        return True
    ends = [cell for row in rows for cell in row[:2]]
    return (
        top in (["0", "1"], ["0", "1", "2"])
        and bool(ends)
        and not any(map(is_number, ends))
    )


def _expected(grid: Grid, options: Options) -> Expected:
    if _has_default_header(grid, options):
        return [("0", "1")]
    if options.source and options.target and not is_number(options.source):
        return [(options.source, options.target)]
    return [options.friends] if options.friends else END_NAMES


def _ends(options: Options) -> Expected:
    pairs = (
        [(options.source or "", options.target or "")] if options.source else END_NAMES
    )
    return [[name] for pair in pairs for name in pair]


def _find_header(grid: Grid, ids: Set[str], options: Options) -> tuple[int, Row | None]:
    return find_header(grid, _expected(grid, options), _data_test(grid, ids, options))


def _data_test(grid: Grid, ids: Set[str], options: Options) -> Callable[[Row], bool]:
    """Return the test of whether a row is data, and neither a title nor the header."""

    def is_data(row: Row) -> bool:
        if _has_default_header(grid, options):
            return row is not grid.head[grid.numbers[0]]
        if all(map(is_number, row[:2])):
            return True
        if has_names(row, _expected(grid, options)) and options.source:
            return False
        if not ids.isdisjoint(row[:2]):
            return True
        # A node comes again in other rows, and a column's name does not.
        ends = {
            cell for other in grid.head.values() if other != row for cell in other[:2]
        }
        ends -= {""}
        return not (ids or has_names(row, END_NAMES) or ends.isdisjoint(row))

    return is_data


def _headless_shape(grid: Grid, start: int, ids: Set[str]) -> str:
    rows = [row for number, row in grid.head.items() if number >= start]
    widths = set(np.unique(grid.widths[grid.position(start) :]).tolist())
    if _may_be_size_line(rows[0], len(grid.numbers) - grid.position(start) - 1):
        note(
            f"{grid.path}, row {start} is read as an edge, but may give the numbers of "
            "nodes and edges; if so, delete it"
        )
    if widths == {2} or grid.widths.max() == 1:
        return "edges"
    if _is_sif(rows, ids):
        raise UserError(fits_two(grid.path, "edges", "sif"))
    ends = set(map(clean, set(grid.block(start, [0, 1]).ravel().tolist())))
    heads = list(map(clean, grid.block(start, [0])[:, 0]))
    one_each = len(set(heads)) == len(heads)
    if len(widths) == 1 and _are_row_numbers(heads, rows, ids):
        note(
            f"{grid.path}: column 1 is read as nodes, but may only count the rows; "
            + Message("if so, pass `source=2` and `target=3`")
        )
    further = [cell for row in rows for cell in row[2:] if cell]
    nodes = sum(cell in ends or cell in ids for cell in further)
    if not further:
        return "adjlist" if one_each else "edges"
    if not all(map(is_number, further)):
        # Text beside the two ends is either more nodes or an attribute.
        if 2 * nodes < len(further) and (ids or len(widths) == 1):
            return "edges"
        if not one_each:
            raise UserError(fits_two(grid.path, "edges", "adjlist"))
        return "adjlist"
    numbered = all(end.isdigit() for end in [*further, *(ends - {""})])
    if not (one_each and numbered) or (ids and nodes < len(further)):
        return "edges"
    return _numbered_shape(grid, rows, widths, nodes == len(further))


def _are_row_numbers(heads: list[str], rows: list[Row], ids: Set[str]) -> bool:
    """Return whether a first column counts from 0 or 1, to a number that is no node."""
    counts = heads[0] in ("0", "1") and all(
        head == str(i) for i, head in enumerate(heads, int(heads[0]))
    )
    known = {*ids, *(cell for row in rows for cell in row[1:])}
    return counts and len(heads) > _EDGE_COLUMNS and heads[-1] not in known


def _may_be_size_line(row: Row, below: int) -> bool:
    """Return whether `row` is ``n m`` or ``n n m``, above more than a few edges."""
    sizes = len(set(row[:-1])) == 1 and len(row) <= _EDGE_COLUMNS and row[0].isdigit()
    return sizes and below > _EDGE_COLUMNS and row[-1] == str(below) and row[0] != "0"


def _numbered_shape(grid: Grid, rows: list[Row], widths: set[int], nodes: bool) -> str:
    """Tell weights from neighbours. `nodes` is whether each number is a node."""
    if len(widths) > 1 and widths != {2, _EDGE_COLUMNS}:
        return "adjlist"
    if nodes and all(len(set(row)) == len(row) for row in rows):
        if widths != {_EDGE_COLUMNS}:
            raise UserError(fits_two(grid.path, "edges", "adjlist"))
        note(fits_two(grid.path, "edges", "adjlist") + ". It is read as the first")
    return "edges"


def _is_sif(rows: list[Row], ids: Set[str]) -> bool:
    """Return whether the second cells are a few words that name no node."""
    middles = [row[1] for row in rows if len(row) > 1]
    others = [cell for row in rows for cell in row[:1] + row[2:]]
    thirds = [row[2] for row in rows if len(row) > 2]
    return (
        len(thirds) == len(middles) >= 2 * len(set(middles))
        and ids.isdisjoint(middles)
        and set(middles).isdisjoint(others)
        and not any(map(is_number, middles))
        and not {row[0] for row in rows}.isdisjoint(thirds)
    )


def _check_guessed_ends(table: Table, ids: Set[str], options: Options) -> None:
    """Refuse a header whose first two columns may well not be the ends of edges."""
    ends = edge_table.end_columns(table, options)
    others = table.without(*ends)
    for name in nominations.columns_of_people(
        others, {*ids, *table.text(ends[0])}, bool(ids)
    ):
        if plain_name(name) != plain_name(options.weight or "weight"):
            raise UserError(
                f"{table.path}: any of {show_some([*ends, name])} could hold the ends "
                + Message(
                    "of the edges; name two columns with `source` and `target`, or "
                    "pass `format='nominations'` if each row lists a person's choices"
                )
            )
