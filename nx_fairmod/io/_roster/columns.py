"""Find a roster's table, and choose the columns that name people and give rules."""

import re
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..._convert.lookup import suggest
from ..._convert.messages import Message, show
from .._errors import UserError, note
from .._tables.cells import plain_name
from .._tables.grid import Grid, clean, read_grid
from .._tables.table import Table, table_of
from .headers import Guess, guess_role

#: The column that the command writes.
TEAM = "team"
#: Names hold spaces, so spaces never part a roster's cells.
_DELIMITERS = "\t;,|"
_TOTALS = re.compile(r"(grand )?(totals?|sum|average|mean|count):?", re.IGNORECASE)
_ESCAPED = re.compile(r"\A'(?=\s*[=+\-@])")


def unescaped(cell: str) -> str:
    """Return a cell without the apostrophe that keeps it from being a formula."""
    return _ESCAPED.sub("", cell)


class Column(NamedTuple):
    """A column's place in the table, its header, and the role that this suggests."""

    at: int
    header: str
    guess: Guess | None

    def has_usual_header(self, role: str) -> bool:
        """Return whether the header alone says that the column has this role."""
        return self.guess is not None and self.guess.usual and self.guess.role == role


class Sheet:
    """A roster's table, whose headers may be empty or come twice."""

    def __init__(self, table: Table) -> None:
        self.table, self.path = table, table.path
        self.rows: list[int] = table.cells.index.tolist()
        self.columns = [
            Column(at, unescaped(header), guess_role(header))
            for at, header in enumerate(table.cells.columns)
        ]

    @cached_property
    def _text(self) -> list[list[str]]:
        columns = self.table.cells.to_numpy().T.tolist()
        return [[clean(unescaped(cell)) for cell in cells] for cells in columns]

    def cells(self, column: Column) -> list[str]:
        """Return a column's text, without stray spaces."""
        return self._text[column.at]

    def named(self, name: str, argument: str) -> list[Column]:
        """Return the columns that the user means by `name`, given as `argument`."""
        found = [c for c in self.columns if c.header == name]
        found = found or [
            c for c in self.columns if plain_name(c.header) == plain_name(name)
        ]
        if not found:
            raise UserError(
                Message(
                    "`{}` {} is not a column of {}; ", argument, show(name), self.path
                )
                + suggest(name, (column.header for column in self.columns))
            )
        return found

    def where(self, person: int, column: Column) -> str:
        """Return the place of a cell, to begin a message with."""
        return f"{self.path}, row {self.rows[person]}, column {show(column.header)}"


def read_sheet(
    path: Path,
    named: Mapping[str, list[str]],
    sheet: str | int | None,
    encoding: str | None,
) -> Sheet:
    """Return the table below any titles, and above any row of totals."""
    grid = read_grid(path, encoding=encoding, sheet=sheet, delimiters=_DELIMITERS)
    wanted = {plain_name(name) for names in named.values() for name in names}
    table = table_of(grid, _header(grid, wanted), lambda row: False)
    last = next(filter(None, map(clean, table.cells.iloc[-1])))
    if len(table.cells) > 1 and _TOTALS.fullmatch(last):
        note(f"{path}: the last row, {show(last)}, is not taken for a person")
        table = table._replace(cells=table.cells.iloc[:-1])
    return Sheet(table)


def _header(grid: Grid, wanted: set[str]) -> list[list[str]]:
    """Return the row with the most known headers, down to the first full one."""
    rows = [list(filter(None, row)) for row in grid.head.values()]
    del rows[rows.index(max(rows, key=len)) + 1 :]

    def known(row: list[str]) -> int:
        guesses = zip(row, map(guess_role, row), strict=True)
        return sum(
            plain_name(cell) in wanted or bool(g and g.usual) for cell, g in guesses
        )

    best = max(rows, key=lambda row: (len(row) > 1, known(row), len(row)))
    return [best] if known(best) else []
