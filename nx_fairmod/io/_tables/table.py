"""The one table reader: put the cells of a grid under their names."""

import re
from collections.abc import Callable, Collection
from itertools import compress, filterfalse
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ..._convert.messages import Message, show, show_some, warn
from .._errors import UserError
from .categories import blank_test
from .cells import ERROR, cleaned, find_name, plain_name
from .delimited import Row
from .grid import Grid
from .headers import Expected, find_header, note_doubtful_rows
from .numbers import EXPONENT, counts_up, exact_number, is_number


class TextTable(NamedTuple):
    """A table as it was typed."""

    grid: Grid
    #: Unchanged text, indexed by the rows' numbers in the file. Without a header, the
    #: columns are "1", "2" and so on. Names may be empty, or come twice.
    cells: pd.DataFrame
    has_header: bool
    #: Where each column of `cells` stands in the file, from 0.
    positions: list[int]

    @property
    def path(self) -> Path:
        """The file that the table came from."""
        return self.grid.path

    def column(self, name: str, argument: str) -> str:
        """Return the column with the `name`, or number from 1, given as `argument`."""
        numbers = (str(position + 1) for position in self.positions)
        by_number = dict(zip(numbers, self.cells.columns, strict=True))
        if (column := find_name(self.cells.columns, name)) is None:
            column = by_number.get(name)
        if column is None:
            numbered = "" if self.has_header else "no header, and so "
            raise UserError(
                Message("`{}` {} is not a column of ", argument, show(name))
                + f"{self.path}, which has {numbered}the columns "
                + show_some(self.cells.columns, 20)
            )
        return column

    def text(self, column: str) -> pd.Series:
        """Return a column without stray spaces, and with its accents composed."""
        values = self.cells[column]
        if values.ndim > 1:
            raise UserError(f"{self.path} has several columns named {show(column)}")
        return cleaned(values)

    def filled(self, column: str) -> pd.Series:
        """Return the text of a column that needs a value in every row."""
        values = self.text(column)
        faults = (v for v in values.unique() if not v or ERROR.fullmatch(v))
        if (fault := next(faults, None)) is not None:
            raise UserError(
                f"{self.path}, row {(values == fault).idxmax()}: column {show(column)} "
                + (f"has the spreadsheet error {show(fault)}" if fault else "is empty")
            )
        return values

    def without(self, *columns: str) -> "TextTable":
        """Return the table's other columns."""
        kept = ~self.cells.columns.isin(columns)
        positions = list(compress(self.positions, kept))
        return self._replace(cells=self.cells.loc[:, kept], positions=positions)

    def attributes(self, numbers: bool, blanks: Collection[str]) -> pd.DataFrame:
        """Return the cells as typed or, with `numbers`, as what they stand for."""
        if not numbers:
            return self.cells.copy()
        columns = [_values(cleaned(column), blanks) for _, column in self.cells.items()]
        values = pd.DataFrame(dict(enumerate(columns)), self.cells.index, dtype=object)
        return values.set_axis(self.cells.columns, axis=1)

    def stored(self) -> list[list[Any]]:
        """Return the rows of `cells`, with a workbook's numbers and dates as such."""
        if not self.grid.stored:
            return list(self.cells.to_numpy().tolist())
        rows = map(self.grid.stored.__getitem__, self.cells.index)
        return [
            [row[i] if i < len(row) else "" for i in self.positions] for row in rows
        ]


def _values(text: pd.Series, blanks: Collection[str]) -> pd.Series:
    """Return a column as numbers, if that loses nothing: ``007`` stays text."""
    value_of = {}
    for cell in filterfalse(blank_test(blanks), text.unique()):
        value = float(cell) if EXPONENT.fullmatch(cell) else exact_number(cell)
        if value is None:
            return text
        value_of[cell] = value
    # The classes 1.1 and 1.10 differ, but among whole numbers 2.5 is 2.50.
    values = set(value_of.values())
    if len(values) < len(value_of) and all(value % 1 for value in values):
        return text
    if float in map(type, value_of.values()):
        value_of = {cell: float(value) for cell, value in value_of.items()}
    return pd.Series([value_of.get(cell) for cell in text], text.index, object)


def find_table(
    grid: Grid, expected: Expected = (), is_data: Callable[[Row], bool] | None = None
) -> TextTable:
    """Return the rows of `grid` below its titles and header; see `find_header`."""
    start, header = find_header(grid, expected, is_data or (lambda row: False))
    note_doubtful_rows(grid, start, header is not None)
    return table_from(grid, start, header)


def table_from(grid: Grid, start: int, header: Row | None) -> TextTable:
    """Return the rows of `grid` from number `start` on."""
    if start > grid.numbers[-1]:
        raise UserError(f"{grid.path} has a header but no rows")
    names = _column_names(grid, start, header)
    used = set(grid.used_columns(start))
    positions = [i for i, name in enumerate(names) if name or i in used]
    cells = pd.DataFrame(
        grid.block(start, positions),
        index=grid.numbers[grid.position(start) :],
        columns=pd.Index([names[i] for i in positions], object),
        dtype=object,
    )
    if header is not None:
        _refuse_second_header(grid.path, cells)
    return TextTable(grid, cells, header is not None, positions)


def _refuse_second_header(path: Path, cells: pd.DataFrame) -> None:
    """Refuse a second table, below the first or beside it."""
    first = cells.iloc[:, :2].items()
    alike = [c.isin([n, n.lower(), n.upper(), n.title()]) for n, c in first]
    again = alike[0] & alike[-1]
    # A header whose cells are merged downwards goes on in the first row.
    again.iloc[0] &= (cells.iloc[0] == cells.columns).all()
    if again.any() and not is_number(cells.columns[:2][-1]):
        raise UserError(f"{path}, row {again.idxmax()} repeats the header; remove it")
    # pandas tells equal names apart as "Name" and "Name.1".
    names = [re.sub(r"(?<=\D)\.\d$", "", plain_name(n)) for n in cells.columns if n]
    period = len(set(names))
    if len(names) >= 2 * period > 0 and names[period:] == names[:-period]:
        raise UserError(
            f"{path} has a second list beside the first: its header repeats "
            f"{show_some(list(filter(None, cells.columns))[period:])}. Move it below "
            "the first, or rename those columns"
        )


def _has_row_names(grid: Grid, start: int, header: Row) -> bool:
    """Return whether a first column has no cell in the header, as R writes it."""
    widths = grid.widths[grid.position(start) :]
    if not grid.delimiter or not header[0] or (widths != len(header) + 1).any():
        return False
    names = grid.block(start, [0])[:, 0].tolist()
    return len(set(names)) == len(names) and (grid.quoted or counts_up(names, [1]))


def _column_names(grid: Grid, start: int, header: Row | None) -> Row:
    """Return a name for each column, once sure that no row's cells have shifted."""
    at = grid.position(start)
    numbers, widths = grid.numbers[at:], grid.widths[at:]
    if header is None:
        # Below the sample, a longer row is a fault and not one more column.
        header = [str(i + 1) for i in range(widths[: len(grid.head)].max())]
    elif _has_row_names(grid, start, header):
        header = ["", *header]
        if not (grid.quoted and grid.head.get(numbers[0], [""])[0].isdigit()):
            warn(
                f"{grid.path}: the header is one cell short, so column 1 is read as "
                "row names, as R writes them; if it is not, complete the header"
            )
    # A sheet's cells cannot shift, so one beyond the header has only no name.
    names = header + [""] * (0 if grid.delimiter else widths.max() - len(header))
    if (long := widths > len(names)).any():
        raise UserError(
            f"{grid.path}, row {numbers[long.argmax()]} has more cells than the table "
            "has columns; put quotes around a value that holds the delimiter"
        )
    short = widths < len(names)
    if grid.delimiter == " " and len(names) > 2 and short.any():
        raise UserError(
            f"{grid.path}, row {numbers[short.argmax()]} has fewer than {len(names)} "
            "cells, and spaces do not show which is empty; separate cells with commas "
            "or tabs"
        )
    return names
