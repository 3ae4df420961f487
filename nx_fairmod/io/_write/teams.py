"""Write a roster's own rows with everyone's team, as a table or a workbook."""

import csv
import io
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from ..._convert.messages import show
from ...teams import Teams
from ...teams._views import summary_rows
from .._errors import UserError, note
from .._roster.columns import TEAM, unescaped
from .._roster.loading import Roster
from .._tables.cells import is_number, plain_name
from .communities import NOT_IN_XML, unused_name
from .output import write_whole

SUFFIXES = ".csv", ".tsv", ".xlsx"

#: A spreadsheet would run this, unless it is a number or only a dash for "nobody".
_FORMULA = re.compile(r"(?!\s*-+\s*\Z)\s*[=+\-@]")
#: A number that a workbook can show exactly as it was typed.
_PLAIN_NUMBER = re.compile(r"(?!.{16})(?!-0[.0]*\Z)-?(?:0|[1-9][0-9]*)(\.[0-9]+)?")
#: A workbook's cell holds no more characters than this.
_LONGEST = 32_767
#: A column is as wide as its text, within these numbers of characters.
_NARROWEST, _WIDEST = 6, 40

Rows = list[list[Any]]


def write_teams(path: Path, roster: Roster, teams: Teams) -> None:
    """Write the file that the path's suffix asks for."""
    table, suffix = roster.sheet.table, path.suffix.lower()
    numbers = [teams.membership[node] + 1 for node in roster.people.ids]
    if suffix == ".xlsx":
        rows = _with_teams(roster, table.stored(), numbers)
        write_whole(path, partial(_write_workbook, roster, teams, rows, numbers))
        return
    rows = _with_teams(roster, table.cells.to_numpy().tolist(), numbers)
    # Semicolons mean a country whose spreadsheets would not split at commas.
    delimiter = (
        "\t" if suffix == ".tsv" else ";" if table.grid.delimiter == ";" else ","
    )
    write_whole(path, partial(_write_text, rows, delimiter))


def _with_teams(roster: Roster, rows: Rows, numbers: list[int]) -> Rows:
    """Return the header and rows. Only a column `team` that was read is replaced."""
    header = [column.header for column in roster.sheet.columns]
    read = [column.at for column in roster.roles["pinned"] if column.header == TEAM]
    at = read[0] if read else len(header)
    for i, old in enumerate(header):
        if i != at and plain_name(old) == TEAM:
            header[i] = unused_name(f"input_{old}", header)
            note(f"the column {show(old)} is written as {show(header[i])}")
    pairs = zip([header, *rows], [TEAM, *numbers], strict=True)
    return [[*row[:at], team, *row[at + 1 :]] for row, team in pairs]


def _write_text(rows: Rows, delimiter: str, file: BinaryIO) -> None:
    cells = [[_as_text(str(cell)) for cell in row] for row in rows]
    # Bare, such a row would pass for a comment when it is read again.
    risky = any(row[0].lstrip().startswith(("#", "%")) for row in cells)
    quoting: Any = csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, quoting=quoting).writerows(cells)
    text = buffer.getvalue()
    # Excel takes a file for UTF-8 only if it has a byte-order mark.
    file.write(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def _as_text(cell: str) -> str:
    return f"'{cell}" if _FORMULA.match(cell) and not is_number(cell.strip()) else cell


def _write_workbook(
    roster: Roster, teams: Teams, rows: Rows, numbers: list[int], file: BinaryIO
) -> None:
    import openpyxl

    sheet = roster.sheet
    private = {c.at for role in roster.roles.values() for c in role}
    private |= {c.at for c in sheet.columns if c.guess and c.guess.role in roster.roles}
    shared = [column.at for column in sheet.columns if column.at not in private]
    # Text from a text file may be a number; a workbook's own text, or an id, is not.
    numeric = set() if sheet.table.grid.stored else {c.at for c in roster.attributes}
    lists: list[Rows] = [[rows[0]] for _ in teams]
    for row, number in zip(rows[1:], numbers, strict=True):
        lists[number - 1].append(row)

    book = openpyxl.Workbook()
    book.remove(book.active)
    _add_table(book, "Roster", rows, range(len(rows[0])), numeric)
    _add_summary(book, teams)
    for number, members in enumerate(lists, 1):
        _add_table(book, f"Team {number}", members, shared, numeric)
    book.save(file)


def _add_table(
    book: Any, title: str, rows: Rows, columns: Sequence[int], numeric: set[int]
) -> None:
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(title)
    for place, at in enumerate(columns, 1):
        for number, row in enumerate(rows, 1):
            _fill(sheet.cell(number, place), row[at], number > 1 and at in numeric)
        longest = max(len(str(row[at])) for row in rows)
        width = min(max(longest + 2, _NARROWEST), _WIDEST)
        sheet.column_dimensions[get_column_letter(place)].width = width
    _embolden(sheet[1])
    sheet.freeze_panes = "A2"


def _add_summary(book: Any, teams: Teams) -> None:
    table, sentences = summary_rows(teams._outcome)
    _add_table(book, "Summary", table, range(len(table[0])), set(range(len(table[0]))))
    for number, sentence in enumerate(sentences, len(table) + 2):
        _fill(book["Summary"].cell(number, 1), sentence, False)


def _embolden(cells: Any) -> None:
    from openpyxl.styles import Font

    for cell in cells:
        cell.font = Font(name="Calibri", size=11, bold=True)


def _fill(cell: Any, value: Any, numeric: bool) -> None:
    if not isinstance(value, str):
        cell.value = value
    elif numeric and (number := _PLAIN_NUMBER.fullmatch(value)):
        cell.value = float(value) if number[1] else int(value)
        if number[1]:
            cell.number_format = "0." + "0" * (len(number[1]) - 1)
    elif NOT_IN_XML.search(value) or len(value) > _LONGEST:
        raise UserError(
            f"{show(value)} has a control character or is too long for a workbook; "
            "correct it, or write a .csv file"
        )
    elif value:
        cell.value = unescaped(value)
        cell.data_type = "s"  # or openpyxl would store =1+1 as a formula
        if _FORMULA.match(cell.value):
            cell.quotePrefix = True  # and it stays text when someone edits it
