"""Tell which shape a table of ties has, and never guess in silence."""

from collections.abc import Callable, Set
from contextlib import suppress

import numpy as np

from ..._convert.messages import Message, warn
from .._contents import Contents
from .._errors import UserError
from .._options import FORMATS, Options
from .._tables import headers
from .._tables.delimited import Row
from .._tables.grid import Grid
from .._tables.headers import has_names
from .._tables.numbers import counts_up, is_number
from .._tables.table import TextTable, table_from
from . import adjacency_list, edge_table, matrix, nominations
from .ends import END_NAMES, find_ends, named_ends, with_cytoscape_ends

#: A table of up to this many columns is an edge table unless it cannot be.
_EDGE_COLUMNS = 3


def is_matrix(grid: Grid, options: Options) -> bool:
    """Return whether `grid` is to be read as an adjacency matrix."""
    if options.format is not None:
        return options.format == "matrix"
    named = any(has_names(row, END_NAMES) for row in grid.head.values())
    has_columns = options.source or options.friends
    if named or has_columns or options.weight not in (None, "weight"):
        return False
    layout = matrix.find_layout(grid)
    if layout is None:
        return False
    is_doubtful = layout.guessed and not matrix.is_typical(grid, layout)
    if is_doubtful and layout.size <= _EDGE_COLUMNS:
        return False
    if is_doubtful or matrix.may_be_indexed_edges(grid, layout):
        raise UserError(_edges_or(grid, "matrix"))
    width = layout.size + (layout.row_labels is not None)
    if (layout.row_labels and layout.column_labels) or width > _EDGE_COLUMNS + 1:
        return True
    if not matrix.is_typical(grid, layout):
        return False
    if width > _EDGE_COLUMNS or not all(map(is_number, layout.labels or [])):
        return True
    warn(_edges_or(grid, "matrix") + ". It is read as the first")
    return False


def _edges_or(grid: Grid, other: str) -> str:
    """Return the words for a table that may hold edges, or have the shape `other`."""
    text = "{} could be an edge table or {}; pass `format='edges'` or `format={}`"
    return Message(text, grid.path, FORMATS[other], repr(other))


def mentioned(grid: Grid, options: Options) -> set[str]:
    """Return the cells that may be nodes, to find the ids in the node table by."""
    start, header = headers.find_header(grid, *_header_tests(grid, set(), options))
    if header and start <= grid.numbers[-1] and not options.friends:
        table = _table_from(grid, start, header, options)
        with suppress(UserError):  # which `read` raises in its turn, if it applies
            ends = find_ends(table, set(), options)[:2]
            return {cell for name in ends for cell in table.text(name).unique()} - {""}
    stated = filter(None, (options.source, options.target))
    numbers = [int(name) - 1 for name in stated if name.isdecimal()]
    columns = [at for at in numbers if at < grid.widths.max()] or [0, 1]
    return grid.distinct(start, columns) - {""}


def _table_from(
    grid: Grid, start: int, header: Row | None, options: Options
) -> TextTable:
    """Return the table, with a column of its own name for each end."""
    if header and len(header) > 1 and header[0] == header[1] != "":
        header = ["source", "target", *header[2:]]
    table = table_from(grid, start, header)
    return table if named_ends(table, options) else with_cytoscape_ends(table)


def read(grid: Grid, ids: Set[str], options: Options) -> Contents:
    """Return the network in any other shape. `ids` are those of the node table."""
    shape = options.format
    start, header = headers.find_header(grid, *_header_tests(grid, ids, options))
    if shape is None and not (options.source or options.friends or options.weight):
        empty_corner = not (header or grid.head[start][0])
        if empty_corner or (not header and matrix.is_cross_table(grid)):
            matrix.refuse_near_miss(grid)
        shape = None if header else _headless_shape(grid, start, ids)
    if shape == "adjlist":
        return adjacency_list.read(grid, ids, options)
    if shape == "sif":
        return adjacency_list.read_sif(grid, options)
    headers.note_doubtful_rows(grid, start, header is not None)
    table = _table_from(grid, start, header, options)
    if _is_default_header(grid, ids, options) is None:
        warn(
            f"{grid.path}: row {grid.numbers[0]} is read as an edge, but may be the "
            "header that pandas gives to unnamed columns. "
            + Message(
                "If it is, pass `source=0` `target=1`; if not, `source=1` `target=2`"
            )
        )
    if shape == "nominations" or options.friends:
        return nominations.read(table, ids, options)
    if shape is None and not named_ends(table, options):
        if not options.weight and nominations.is_likely(table):
            return nominations.read(table, ids, options)
        matrix.refuse_near_miss(grid)
    return edge_table.read(table, ids, options)


def _is_default_header(grid: Grid, ids: Set[str], options: Options) -> bool | None:
    """Return whether the first row is pandas' ``0,1``; None if it may be."""
    if not headers.may_number_columns(grid):
        return False
    if options.source:  # without a header, columns count from 1
        corner = grid.head[grid.numbers[0]][0]
        return "0" in (options.source, options.target) or not corner
    if headers.numbers_columns(grid) or (ids and not ids >= {"0", "1"}):
        return True
    if grid.delimiter == " ":  # as SNAP writes edges, and pandas hardly does
        return False
    ends = grid.block(grid.numbers[1], [0, 1])
    # If it were an edge, it would be repeated, or stand far from all other numbers.
    repeated = ((ends[:, 0] == "0") & (ends[:, 1] == "1")).any()
    apart = not ids and {"0", "1", "2"}.isdisjoint(ends.ravel().tolist())
    return True if repeated or apart else None


def _header_tests(
    grid: Grid, ids: Set[str], options: Options
) -> tuple[headers.Expected, Callable[[Row], bool]]:
    """Return the names that mark the header, and the test of whether a row is data."""
    if _is_default_header(grid, ids, options):
        return [("0", "1")], lambda row: row is not grid.head[grid.numbers[0]]
    expected: headers.Expected = [options.friends] if options.friends else END_NAMES
    if options.source and options.target and not is_number(options.source):
        expected = [(options.source, options.target)]

    def is_data(row: Row) -> bool:
        if all(map(is_number, row[:2])):
            return True
        if has_names(row, expected) and options.source:
            return False
        if not ids.isdisjoint(row[:2]):
            return True
        if options.source and options.source.isdecimal() and not ids:
            # Columns are numbered for want of a header, unless it stands over numbers.
            pairs = zip(row, next(reversed(grid.head.values())), strict=False)
            over_numbers = any(is_number(b) and not is_number(a) for a, b in pairs)
            return not (over_numbers or len(row) < 2 or has_names(row, END_NAMES))
        # A node comes again in other rows, and a column's name does not.
        others = (other for other in grid.head.values() if other != row)
        ends = {cell for other in others for cell in other[:2] if cell}
        return not (ids or has_names(row, END_NAMES) or ends.isdisjoint(row))

    return expected, is_data


def _headless_shape(grid: Grid, start: int, ids: Set[str]) -> str:
    rows = [row for number, row in grid.head.items() if number >= start]
    widths = set(np.unique(grid.widths[grid.position(start) :]).tolist())
    if _may_be_size_line(rows[0], len(grid.numbers) - grid.position(start) - 1):
        warn(
            f"{grid.path}, row {start} is read as an edge, but may give the numbers of "
            "nodes and edges; if so, delete it"
        )
    heads = grid.first_column(start)
    # If the first column is not of nodes, the node table shows where the ends are.
    is_shown = len(widths) == 1 and ids and ids.isdisjoint(heads)
    if widths == {2} or grid.widths.max() == 1 or is_shown:
        return "edges"
    if _is_sif(rows, ids):
        raise UserError(_edges_or(grid, "sif"))
    ends = grid.distinct(start, [0, 1])
    one_each = len(set(heads)) == len(heads)
    if len(widths) == 1 and _may_label_rows(heads, rows, ids):
        warn(
            f"{grid.path}: column 1 is read as nodes, but may only count the rows or "
            + Message("label them; if so, pass `source=2` and `target=3`")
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
            raise UserError(_edges_or(grid, "adjlist"))
        return "adjlist"
    numbered = all(end.isdigit() for end in [*further, *(ends - {""})])
    if not (one_each and numbered) or (ids and nodes < len(further)):
        return "edges"
    return _numbered_shape(grid, rows, widths, nodes == len(further))


def _may_label_rows(heads: list[str], rows: list[Row], ids: Set[str]) -> bool:
    """Return whether the first column may stand before the ends, as an id or year."""
    known = {*ids, *(cell for row in rows for cell in row[1:])}
    if counts_up(heads) and len(heads) > _EDGE_COLUMNS and heads[-1] not in known:
        return True
    seconds, thirds = ({row[i] for row in rows if row[i:]} for i in (1, 2))
    return known.isdisjoint(heads) and 2 * len(seconds & thirds) > len(thirds) > 1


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
            raise UserError(_edges_or(grid, "adjlist"))
        warn(_edges_or(grid, "adjlist") + ". It is read as the first")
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
