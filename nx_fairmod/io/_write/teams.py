"""Write a roster's own rows with everyone's team, as a table or a workbook."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..._convert.messages import show, warn
from ..._convert.names import natural_key
from ...teams import Teams
from ...teams._views import summary_rows
from .._roster.columns import TEAM, unescaped
from .._roster.loading import Roster
from .._roster.rows import OWN_SHEETS
from .._tables.cells import plain_name
from .._tables.numbers import is_number
from .communities import unused_name
from .output import write_csv, write_whole
from .workbook import FORMULA, Rows, add_table, new_workbook

SUFFIXES = ".csv", ".tsv", ".xlsx"


def write_teams(path: Path, roster: Roster, teams: Teams) -> None:
    """Write the file that the path's suffix asks for."""
    table, suffix = roster.sheet.table, path.suffix.lower()
    places = [teams.membership[node] for node in roster.people.ids]
    called = list(map(roster.pins.name, places))
    if suffix == ".xlsx":
        rows = _with_teams(roster, table.stored(), called)
        rows = [[unescaped(x) if isinstance(x, str) else x for x in r] for r in rows]
        write_whole(path, _as_workbook(roster, teams, rows, places).save)
        return
    rows = _with_teams(roster, table.cells.to_numpy().tolist(), called)
    # Semicolons mean a country whose spreadsheets would not split at commas.
    delimiter = ";" if table.grid.delimiter == ";" else ","
    write_csv(path, _as_csv(rows, "\t" if suffix == ".tsv" else delimiter))


def _with_teams(roster: Roster, rows: Rows, called: Sequence[object]) -> Rows:
    """Return the header and rows. Only a column `team` that was read is replaced."""
    header = [column.header for column in roster.sheet.columns]
    read = [column.at for column in roster.roles["pinned"] if column.header == TEAM]
    at = read[0] if read else len(header)
    for i, old in enumerate(header):
        if i != at and plain_name(old) == TEAM:
            header[i] = unused_name(f"input_{old}", header)
            warn(f"the column {show(old)} is written as {show(header[i])}")
    pairs = zip([header, *rows], [TEAM, *called], strict=True)
    return [[*row[:at], team, *row[at + 1 :]] for row, team in pairs]


def _as_csv(rows: Rows, delimiter: str) -> str:
    cells = [[_as_text(str(cell)) for cell in row] for row in rows]
    # Bare, such a row would pass for a comment when it is read again.
    risky = any(row[0].lstrip().startswith(("#", "%")) for row in cells)
    quoting: Any = csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, quoting=quoting).writerows(cells)
    return buffer.getvalue()


def _as_text(cell: str) -> str:
    return f"'{cell}" if FORMULA.match(cell) and not is_number(cell.strip()) else cell


def _as_workbook(roster: Roster, teams: Teams, rows: Rows, places: list[int]) -> Any:
    sheet = roster.sheet
    shared = [column.at for column in sheet.columns if column not in roster.private]
    # Text from a text file may be a number; a workbook's own text, or an id, is not.
    numeric = set() if sheet.table.grid.stored else {c.at for c in roster.attributes}
    lists: list[Rows] = [[rows[0]] for _ in teams]
    labels = list(map(roster.people.directory.label, range(len(places))))
    for person in sorted(range(len(places)), key=lambda at: natural_key(labels[at])):
        lists[places[person]].append(rows[person + 1])

    book, (table, sentences) = new_workbook(), summary_rows(teams._outcome)
    add_table(book, OWN_SHEETS[0], rows, numeric)
    add_table(book, OWN_SHEETS[1], table, range(len(table[0])), sentences)
    numeric = {place for place, at in enumerate(shared) if at in numeric}
    for heading, members in zip(teams._outcome.headings(), lists, strict=True):
        add_table(book, heading, [[x[at] for at in shared] for x in members], numeric)
    return book
