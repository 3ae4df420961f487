"""Read an adjacency matrix, with or without labels on its rows and columns."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy.sparse

from ..._convert.messages import Message, show, show_some, warn
from ..._convert.values import as_float
from .._contents import Contents, bare_nodes, numbers_to
from .._errors import UserError
from .._options import Options
from .._tables.cells import cleaned
from .._tables.delimited import Row
from .._tables.extra_rows import SUMS_UP
from .._tables.grid import Grid
from .._tables.headers import note_doubtful_rows
from .._tables.numbers import counts_up, is_number
from .._tables.totals import COLUMNS, LIKELY, find_totals, numbers_in
from .ends import NAME_ENDS
from .records import refuse_repeats
from .weights import choose_weight, parse_weights

#: How ties, and their absence, are marked by hand.
_TICKS = "x", "X", "\u2713", "TRUE", "True"
_NO_TIE = "", "0", "0.0", "-", ".", "FALSE", "False"
#: Zeros in fewer columns than this may well be the ends or weights of edges.
_WIDE = 4


class Layout(NamedTuple):
    """Where a table holds a square of cells."""

    #: The number of the square's first row, and its side.
    start: int
    size: int
    column_labels: Row | None
    row_labels: Row | None
    #: Whether one side is only numbered, so that no labels show that it is a matrix.
    guessed: bool = False

    @property
    def labels(self) -> Row | None:
        """The nodes, in the order of the rows."""
        return self.row_labels or self.column_labels

    def sample(self, grid: Grid) -> list[Row]:
        """Return the first rows of the square."""
        skip = self.row_labels is not None
        rows = (row[skip:] for n, row in grid.head.items() if n >= self.start)
        return [row + [""] * (self.size - len(row)) for row in rows]


def find_layout(grid: Grid) -> Layout | None:
    """Return where `grid` has a square of numbers, if it has one."""
    return next((found for found in _layouts(grid) if _has_numbers(grid, found)), None)


def _layouts(grid: Grid) -> list[Layout]:
    titles = (n for n, row in grid.head.items() if len(row) > 1 or is_number(row[0]))
    number = next(titles, int(grid.numbers[0]))
    top, widths = grid.head[number], grid.widths[grid.position(number) + 1 :]
    below = len(widths)
    if not below or not below <= len(top) <= below + 2:
        return []
    side = grid.first_column(number + 1)
    found = []
    # R leaves out the corner; others leave it empty, or put a word there.
    cornered = len(top) == below + 1 and not is_number(top[0])
    fits = widths.max() <= below + 1 if cornered else widths.max() == len(top) + 1
    alike = len(top) - cornered == below and sorted(top[-below:]) == sorted(side)
    # A symmetric matrix has the same first row and column, labels or not.
    if fits and alike and (_are_labels(side) or not all(map(_is_value, side))):
        found.append(Layout(number + 1, below, top[-below:], side))
    elif fits and len(top) - cornered == below > 2 and not (cornered and top[0]):
        # R and pandas number the side that has no names, and R alters column names.
        across = top[-below:]
        columns, rows = list(map(_as_in_r, across)), list(map(_as_in_r, side))
        if (columns == rows or counts_up(columns)) and _are_labels(side):
            found.append(Layout(number + 1, below, side, side, True))
        elif counts_up(rows) and _are_labels(across):
            found.append(Layout(number + 1, below, across, across, True))
    # Without labels on both sides, nothing but full rows shows that it is square.
    if (widths == len(top)).all():
        if len(top) == below and _are_labels(top):
            found.append(Layout(number + 1, below, top, None))
        elif len(top) == below + 1:
            found.append(Layout(number, below + 1, None, None))
        elif len(top) == below + 2 and _are_labels([top[0], *side]):
            found.append(Layout(number, below + 1, None, [top[0], *side]))
    return found


def _as_in_r(label: str) -> str:
    return re.sub(r"^[VX](?=\d)|\W", "", label)


def without_margins(grid: Grid, options: Options) -> Grid:
    """Return a matrix without totals or a second header; any other grid as it is."""
    first = next((number for number, row in grid.head.items() if row[1:]), 0)
    width, height = grid.widths.max(), len(grid.numbers) - grid.position(first)
    near_square = min(width, height) > 2 and max(width, height) < 2 * min(width, height)
    if options.format not in (None, "matrix") or not near_square:
        return grid
    table, numbers = grid.block(first, range(width)), grid.numbers[-height:]
    if table[0, 0] and not table[0, -1]:  # R leaves out the corner
        table[0] = np.roll(table[0], 1)
    for rows, columns, reason in _margins(grid, table):
        kept = np.delete(np.delete(table, rows, 0), columns, 1).tolist()
        numbered = zip(np.delete(numbers, rows).tolist(), kept, strict=True)
        layout = find_layout(rest := Grid(grid.path, numbered, grid.delimiter))
        if layout is None or not (layout.size >= _WIDE or layout.labels):
            continue
        if reason == SUMS_UP or (is_cross_table(rest) and not layout.guessed):
            out = [(f"row {numbers[at]}", table[at]) for at in rows]
            out += [(f"column {at + 1}", table[:, at]) for at in columns]
            shown = (_with_label(at, cells) for at, cells in out)
            warn(f"{grid.path}: left out: {', '.join(shown)}, since {reason}")
            return rest
    return grid


def _with_label(place: str, cells: Any) -> str:
    label = next(filter(None, cells), "0")
    return place if is_number(label) else f"{place} ({show(label)})"


def _margins(grid: Grid, table: Any) -> Iterator[tuple[list[int], list[int], str]]:
    """Yield rows and columns that may lie outside a matrix, and why."""
    for top, left in (1, 1), (1, 0), (0, 1), (0, 0):  # with labels, or without
        rows, columns = _totals(table, top, left), _totals(table.T, left, top)
        if rows or columns:
            yield rows, columns, SUMS_UP
    if find_layout(grid) is None:
        is_node = table[1, 0] and any(table[1, 1:])
        for row, columns in product([0] if is_node else [0, 1], ([], [0], [1])):
            yield [row], columns, "a matrix needs only one line of labels on each side"


def _totals(table: Any, top: int, left: int) -> list[int]:
    """Return the rows that are exact totals of the cells from `top` and `left` on."""
    some = np.unique(np.linspace(left, table.shape[1] - 1, COLUMNS).astype(int))
    marks = dict.fromkeys(_NO_TIE, "0") | dict.fromkeys(_TICKS, "1")
    cells = np.vectorize(lambda c: marks.get(c, c), [object])(table[top:, some])
    cells[-1, -1] = table[-1, -1]  # the grand total may be left blank
    hints = np.zeros(len(cells))
    hints[[0, -1]] = LIKELY  # the margins are where totals stand
    every = np.ones(len(cells), bool)
    found = find_totals(*numbers_in(cells), table[top:, 0], every, hints, np.inf)
    return sorted(at + top for at in found)


def _are_labels(row: Row) -> bool:
    return len(set(row) - {""}) == len(row)


def _has_numbers(grid: Grid, layout: Layout) -> bool:
    """Allow a few other cells, so that they are reported and not taken for nodes."""
    sample = layout.sample(grid)
    rows = enumerate(sample)
    cells = [cell for i, row in rows for j, cell in enumerate(row) if cell and i != j]
    if layout.column_labels is None and not all(map(_is_value, sample[0][1:])):
        return False  # a header, above one row fewer than it has names
    others = [cell for cell in cells if not _is_value(cell) and cell != "NA"]
    return bool(cells) and len(others) <= len(cells) // 5


def _is_value(cell: str) -> bool:
    return is_number(cell) or cell in _TICKS or cell in _NO_TIE


def is_cross_table(grid: Grid) -> bool:
    """Return whether most of the first row, after its corner, labels a row too."""
    corner, *top = next(iter(grid.head.values()))
    if len(top) + 1 < _WIDE or is_number(corner):
        return False
    return 2 * len(grid.distinct(grid.numbers[0] + 1, [0]) & set(top)) > len(top)


def _has_targets(top: Row, rows: list[Row]) -> bool:
    """Return whether the second named column is too varied and full for a matrix's."""
    at = 1 if top[0] else 2
    cells = [row[at] if at < len(row) else "" for row in rows]
    return len(set(cells)) > 2 and 3 * sum(c in _NO_TIE for c in cells) < len(cells)


def refuse_near_miss(grid: Grid) -> None:
    """Refuse numbers under a row of labels that would be a matrix but for a fault."""
    top, *rows = grid.head.values()
    cells = [cell for row in rows for cell in row[1:] if cell]
    zeros = sum(cell in _NO_TIE for cell in cells)
    numbers = sum(map(_is_value, cells))
    if len(top) < _WIDE or not cells or 5 * numbers < 4 * len(cells):
        return
    labelled = is_cross_table(grid)
    if not labelled and (3 * zeros <= len(cells) or _has_targets(top, rows)):
        return
    side = grid.distinct(grid.numbers[0] + 1, [0])
    odd = sorted(side ^ set(top[1:])) if labelled or not top[0] else []
    raise UserError(
        f"{grid.path} looks like a matrix, but its {len(grid.numbers):,} rows and "
        f"{len(top):,} columns do not name the same nodes"
        + f" ({show_some(odd)})" * bool(odd)
        + Message(". If each row is one edge, {}", NAME_ENDS)
    )


def may_be_indexed_edges(grid: Grid, layout: Layout) -> bool:
    """Return whether the square may be a few edges with the labels of pandas."""
    counted = list(map(str, range(layout.size)))
    if layout.size > _WIDE or not layout.column_labels == layout.row_labels == counted:
        return False
    rows = layout.sample(grid)
    binary = all(cell in (*_NO_TIE, "1") for row in rows for cell in row)
    loops = any(row[i] not in _NO_TIE for i, row in enumerate(rows))
    return loops and not binary and all(c.isdigit() for row in rows for c in row[:2])


def is_typical(grid: Grid, layout: Layout) -> bool:
    """Return whether the square is symmetric, binary or has an empty diagonal."""
    cells = np.array(layout.sample(grid), object)
    cells = cells[:, : len(cells)]
    zero = np.array([[not as_float(cell) > 0 for cell in row] for row in cells])
    binary = (zero | (cells == "1")).all()
    return bool(binary or zero.diagonal().all() or (cells == cells.T).all())


def read(grid: Grid, options: Options) -> Contents:
    """Return the network of a matrix, whose edges run from row to column."""
    layout = find_layout(grid)
    if layout is None:
        raise UserError(
            f"{grid.path} is not a square of numbers with the same labels, if any, on "
            f"both sides: it has {len(grid.numbers):,} rows of up to "
            f"{grid.widths.max():,} cells"
        )
    start, n = layout.start, layout.size
    note_doubtful_rows(grid, start, layout.column_labels is not None)
    ids = layout.labels or numbers_to(n)
    refuse_repeats(grid.path, ids)
    skip = layout.row_labels is not None
    cells = grid.block(start, range(skip, n + skip))
    if layout.column_labels is not None:
        cells = cells[:, pd.Index(layout.column_labels).get_indexer(ids)]
    text = cleaned(pd.Series(cells.ravel(), dtype=object))
    typed = text[~text.isin([*_NO_TIE, *options.missing_value])]
    # People cross out the diagonal in many ways.
    diagonal = typed[typed.index % (n + 1) == 0].items()
    crossed = [at for at, cell in diagonal if not any(map(str.isdigit, cell))]
    typed = typed.drop(crossed).mask(lambda cells: cells.isin(_TICKS), "1")

    def where(at: Any) -> str:
        return f"{grid.path}, row {grid.numbers[grid.position(start) + at // n]}"

    weights = parse_weights(typed, where, options.decimal, grid.delimiter)
    weights = weights[weights > 0]
    rows, columns = np.divmod(weights.index.to_numpy(np.int64), n)
    filled = (text != "").to_numpy().reshape(n, n)
    # A triangle of zeros may mean a one-way network; a blank one only saves typing.
    halved = not (np.triu(filled, 1).any() and np.tril(filled, -1).any())
    entries = scipy.sparse.coo_array((weights.to_numpy(), (rows, columns)), (n, n))
    contents = contents_of_entries(ids, entries, halved, options)
    return contents._replace(numbered=layout.labels is None)


def contents_of_entries(
    ids: Sequence[str], entries: scipy.sparse.coo_array, halved: bool, options: Options
) -> Contents:
    """Return a matrix's network. If `halved`, an entry may stand for both ways."""
    rows, columns, weights = entries.row, entries.col, entries.data
    matrix = entries.tocsr()
    symmetric = not (matrix != matrix.T).nnz
    triangular = (rows <= columns).all() or (rows >= columns).all()
    directed = options.directed
    if directed is None:
        mutual = scipy.sparse.triu(matrix.multiply(matrix.T), 1).nnz
        directed = not (symmetric or (halved and not mutual))
        if directed and triangular:
            warn(
                f"{options.path} has ties in one triangle only, and is read as "
                "directed; " + Message("pass `directed=True` or `directed=False`")
            )
    if symmetric and not directed:
        once = rows <= columns
        rows, columns, weights = rows[once], columns[once], weights[once]
    edges = pd.DataFrame(index=range(len(rows)))
    if options.weight or not (options.unweighted or (weights == 1).all()):
        edges["weight"] = weights
    names = np.array(ids, object)
    ends = names[rows].tolist(), names[columns].tolist()
    weight = choose_weight(edges, options)
    return Contents("matrix", bare_nodes(ids), edges, *ends, directed, weight, True)
