"""The rows of any text table or sheet, before anything is known of their meaning."""

import sys
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ..._convert.messages import show, warn
from ..._kernels.structures.arrays import Ints
from .._errors import UserError
from . import delimited, workbooks
from .cells import ERROR, as_text, clean
from .delimited import DELIMITERS, SAMPLE_ROWS, Row
from .numbers import DIGITS, is_fractional
from .text import decode, read_bytes

MAX_CELLS = 200_000_000
#: Pajek and Matrix Market need no line for a node without edges.
MAX_UNLISTED_NODES = 1_000_000
#: One long row must not make a huge table of a small file. Past `_FREE_CELLS`, short
#: rows may be filled out to this many times the cells that the file has.
MAX_PADDING = 20
_FREE_CELLS = 10_000_000


def check_padding(path: Path, cells: int, given: int) -> None:
    """Refuse to fill a table of `cells` from a file that gives far fewer."""
    if cells > (limit := min(MAX_CELLS, _FREE_CELLS + MAX_PADDING * given)):
        raise UserError(
            f"{path} would fill {cells:,} cells; {limit:,} are the limit for a file "
            "of its size"
        )


def check_node_count(path: Path, count: int, text: str) -> None:
    """Refuse a number of nodes that is out of step with the `text` that claims it."""
    if count > (limit := MAX_UNLISTED_NODES + len(text)):
        raise UserError(
            f"{path} declares {count:,} nodes; {limit:,} are the limit for a file of "
            "its size"
        )


class Grid:
    """The rows that are not blank, each as long as its last cell that is not blank."""

    def __init__(
        self, path: Path, rows: Iterable[tuple[int, Row]], delimiter: str = ""
    ) -> None:
        self.path = path
        #: Empty for a sheet.
        self.delimiter = delimiter
        #: By row number: the comments, and the ``#`` lines that are kept as rows.
        self.comments: dict[int, str] = {}
        self.hashtags: dict[int, str] = {}
        #: Whether the text begins with a quotation mark.
        self.quoted = False
        #: A sheet's own numbers and dates, by row number.
        self.stored: dict[int, list[Any]] = {}
        cells: Row = []
        numbers, ends, self._typed = array("q"), array("q", [0]), 0
        for number, row in rows:
            self._typed += len(row)
            if delimited.trimmed(row):
                cells += map(sys.intern, row)  # ids come again and again
                numbers.append(number)
                ends.append(len(cells))
        if not cells:
            raise UserError(f"{path} has no rows")
        #: Each row's number in the file, from 1, and its number of cells.
        self.numbers: Ints = np.array(numbers)
        self.widths: Ints = np.diff(ends)
        self._cells, self._starts = np.array(cells, object), np.array(ends)

    @cached_property
    def head(self) -> dict[int, Row]:
        """The first rows, cleaned, by number."""
        return dict(islice(self.rows(), SAMPLE_ROWS))

    def rows(self, first: int = 1) -> Iterator[tuple[int, Row]]:
        """Yield the cleaned rows from number `first` on, each with its number."""
        for at in range(self.position(first), len(self.numbers)):
            cells = self._cells[self._starts[at] : self._starts[at + 1]]
            yield int(self.numbers[at]), list(map(clean, cells))

    def distinct(self, first: int, columns: Sequence[int]) -> set[str]:
        """Return the cleaned cells of some columns, from row `first` on."""
        return set(map(clean, set(self.block(first, columns).ravel().tolist())))

    def first_column(self, first: int) -> Row:
        """Return the cleaned first cell of each row, from row `first` on."""
        return list(map(clean, self.block(first, [0])[:, 0]))

    def position(self, number: int) -> int:
        """Return how many rows stand above row `number`."""
        return int(np.searchsorted(self.numbers, number))

    def used_columns(self, first: int) -> list[int]:
        """Return the columns, from 0, with anything in them from row `first` on."""
        at = self.position(first)
        starts = np.repeat(self._starts[at:-1], self.widths[at:])
        filled = np.flatnonzero(self._cells[self._starts[at] :] != "")
        columns = filled + self._starts[at] - starts[filled]
        return [int(column) for column in np.flatnonzero(np.bincount(columns))]

    def block(self, first: int, columns: Sequence[int]) -> Any:
        """Return some columns from row `first` on, as an array of unchanged text."""
        at, wanted = self.position(first), np.array(columns, np.int64)
        check_padding(self.path, (len(self.numbers) - at) * len(wanted), self._typed)
        block = self._cells.take(self._starts[at:-1, None] + wanted, mode="clip")
        block[wanted >= self.widths[at:, None]] = ""
        return block


def read_grid(
    path: Path,
    *,
    encoding: str | None = None,
    sheet: str | int | None = None,
    delimiters: str = DELIMITERS,
    argument: str = "sheet",
    find_sheet: Callable[[workbooks.Workbook], str] | None = None,
) -> Grid:
    """Return the rows of a text file, gzipped or not, or of a workbook's sheet.

    `argument` is what the user calls `sheet`, and `find_sheet` chooses in its absence.
    """
    data = read_bytes(path)
    if workbooks.is_workbook(data):
        book = workbooks.Workbook(path, data)
        if sheet is None and find_sheet:
            sheet = find_sheet(book)
        return grid_of_sheet(book, book.choose(sheet, argument))
    workbooks.refuse_sheet(path, sheet, argument)
    return grid_of_text(path, decode(path, data, encoding), delimiters)


def grid_of_sheet(book: workbooks.Workbook, name: str) -> Grid:
    """Return the rows of a workbook's sheet."""
    stored = book.values(name)
    grid = Grid(book.path, ((n, list(map(_as_shown, r))) for n, r in stored.items()))
    grid.stored = stored
    _warn_of_errors(grid)
    return grid


def _as_shown(value: object) -> str:
    """Return a cell as a spreadsheet shows it, without binary fractions' noise."""
    if is_fractional(value):
        return f"{value:.{DIGITS}g}"
    return str(value).upper() if isinstance(value, bool) else as_text(value)


def _warn_of_errors(grid: Grid) -> None:
    if errors := set(filter(ERROR.fullmatch, map(clean, set(grid._cells.tolist())))):
        number, row = next(r for r in grid.rows() if not errors.isdisjoint(r[1]))
        warn(
            f"{grid.path}, row {number} has the spreadsheet error "
            f"{show(min(errors.intersection(row)))}, which is read as text"
        )


def grid_of_text(path: Path, text: str, delimiters: str = DELIMITERS) -> Grid:
    """Return the rows of `text`, split at the likeliest of `delimiters`."""
    with delimited.cells_of_any_length():
        delimiter, width = delimited.sniff(text, delimiters)
        if text.count(delimiter) > MAX_CELLS:
            raise UserError(f"{path} has more than {MAX_CELLS:,} cells, the limit")
        splitter = delimited.Splitter(text, delimiter, width)
        grid = Grid(path, splitter.rows(), delimiter)
    if splitter.unclosed is not None:
        raise UserError(
            f"{path}, row {splitter.unclosed} has a quotation mark that is never closed"
        )
    grid.comments, grid.hashtags = splitter.comments, splitter.hashtags
    grid.quoted = text.startswith('"')
    if ("#" in text or "Err:" in text) and ERROR.search(text):
        _warn_of_errors(grid)
    return grid
