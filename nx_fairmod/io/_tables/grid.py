"""The rows of any text table or sheet, before anything is known of their meaning."""

import sys
import unicodedata
from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ..._kernels.arrays import Ints
from .._errors import UserError
from . import delimited, workbooks
from .delimited import DELIMITERS, SAMPLE_ROWS, Row
from .text import decode, read_bytes

MAX_ROWS = 30_000_000
MAX_CELLS = 200_000_000
#: Pajek and Matrix Market need no line for a node without edges.
MAX_UNLISTED_NODES = 1_000_000
#: One long row must not make a huge table of a small file. Past `_FREE_CELLS`, short
#: rows may be filled out to this many times the cells that the file has.
MAX_PADDING = 20
_FREE_CELLS = 10_000_000


def clean(cell: str) -> str:
    """Return a cell without spaces around it, and with its accents composed."""
    # macOS stores an accent apart from its letter; the id is the same either way.
    return unicodedata.normalize("NFC", cell.strip())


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
        #: A sheet's own numbers and dates, from row 1 on.
        self.stored: list[list[Any]] | None = None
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
) -> Grid:
    """Return the rows of a text file, gzipped or not, or of a workbook's sheet.

    `argument` is what the user calls `sheet`.
    """
    data = read_bytes(path)
    if workbooks.is_workbook(data):
        return grid_of_sheet(workbooks.Workbook(path, data, argument), sheet)
    workbooks.refuse_sheet(path, sheet, argument)
    return grid_of_text(path, decode(path, data, encoding), delimiters)


def grid_of_sheet(book: workbooks.Workbook, sheet: str | int | None) -> Grid:
    """Return the rows of a sheet; by default, of the first that has any."""
    stored = book.rows(sheet)
    rows = (list(map(workbooks.as_text, row)) for row in stored)
    grid = Grid(book.path, enumerate(rows, 1))
    grid.stored = stored
    return grid


def grid_of_text(path: Path, text: str, delimiters: str = DELIMITERS) -> Grid:
    """Return the rows of `text`, split at the likeliest of `delimiters`."""
    if text.count("\n") > MAX_ROWS:
        raise UserError(f"{path} has more than {MAX_ROWS:,} rows, the limit")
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
    return grid
