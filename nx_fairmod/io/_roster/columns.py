"""A roster's table, with what each column's header means."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

from ..._convert.lookup import suggest
from ..._convert.messages import Message, show
from .._errors import UserError
from .._tables.categories import blank_test
from .._tables.cells import clean, plain_name
from .._tables.table import TextTable
from .phrases import IDENTITIES, Meaning, is_neutral, meaning

#: The column that the command writes.
TEAM = "team"
#: A form's grid has a column for each person: ``Who...? [Ann Lee]``.
GRID_HEADER = re.compile(r"(?s)(.*?) ?(?:\[([^\[]+)\]|\s-\s([^-]+))")
_ESCAPED = re.compile(r"\A'(?=\s*[=+\-@])")


def unescaped(cell: str) -> str:
    """Return a cell without the apostrophe that keeps it from being a formula."""
    return _ESCAPED.sub("", cell)


class RosterColumn(NamedTuple):
    """A column's place in the table, and its header."""

    at: int
    header: str
    meaning: Meaning | None
    #: The column's cell in every row of the header, from the top.
    headers: tuple[str, ...]

    @property
    def role(self) -> str | None:
        """The role that the header gives."""
        return self.meaning and self.meaning.role


def new_column(at: int, header: str, above: str = "", below: str = "") -> RosterColumn:
    """Return a column whose header may go on in the rows above and below it."""
    texts = tuple(dict.fromkeys(filter(None, map(unescaped, (above, header, below)))))
    telling = [text for text in texts if not is_neutral(text)] or list(texts)
    found = meaning(" ".join(telling))
    each = [meaning(text) for text in telling]
    roles = {one and one.role for one in each}
    # "Friend 1" below "Never with" is no wish, but "Name" below "Details" is a name.
    if not found and (len(roles) == 1 or roles.intersection(IDENTITIES)):
        found = next(filter(None, each), None)
    is_code = not header or (below and is_neutral(header))
    shown = telling[-1] if is_code and telling else unescaped(header)
    return RosterColumn(at, shown, found, texts)


class Sheet:
    """A roster's table, whose headers may be empty or come twice."""

    def __init__(
        self,
        table: TextTable,
        blanks: Collection[str],
        columns: Sequence[RosterColumn] = (),
    ) -> None:
        self.table, self.path, self.blanks = table, table.path, blanks
        self.rows: list[int] = table.cells.index.tolist()
        self.columns = columns or [
            new_column(at, header) for at, header in enumerate(table.cells.columns)
        ]

    @cached_property
    def _text(self) -> list[list[str]]:
        columns = self.table.cells.to_numpy().T.tolist()
        return [[clean(unescaped(cell)) for cell in cells] for cells in columns]

    def typed(self, column: RosterColumn) -> list[str]:
        """Return a column's text, without stray spaces."""
        return self._text[column.at]

    def cells(self, column: RosterColumn) -> list[str]:
        """Return the same, but empty where the text stands for no value."""
        typed, blank = self.typed(column), blank_test(self.blanks)
        return ["" if blank(c) else c for c in typed] if self.blanks else typed

    def find(self, name: str) -> list[RosterColumn]:
        """Return the columns that the user may mean by `name`."""
        plain = plain_name(name)
        return (
            [c for c in self.columns if c.header == name]
            or [c for c in self.columns if plain in map(plain_name, c.headers)]
            or [
                c
                for c in self.columns
                if (grid := GRID_HEADER.fullmatch(c.header))
                and plain_name(grid[1]) == plain
            ]
        )

    def named(self, name: str, argument: str) -> list[RosterColumn]:
        """Do the same for a name, or a number from 1, that is given as `argument`."""
        by_number = (c for c in self.columns if str(c.at + 1) == name)
        if found := self.find(name) or list(by_number):
            return found
        raise UserError(
            Message("`{}` {} is not a column of {}; ", argument, show(name), self.path)
            + suggest(name, (column.header for column in self.columns))
        )

    def split(self, text: str) -> tuple[str, str | None]:
        """Return a column and what follows its ``=``; both may hold that sign too."""
        if self.find(text) or "=" not in text:
            return text, None
        cuts = [at for at, char in enumerate(text) if char == "="]
        cut = next((at for at in cuts if self.find(text[:at])), cuts[0])
        return text[:cut], text[cut + 1 :].strip()

    def where(self, person: int, column: RosterColumn) -> str:
        """Return the place of a cell, to begin a message with."""
        return f"{self.path}, row {self.rows[person]}, column {show(column.header)}"
