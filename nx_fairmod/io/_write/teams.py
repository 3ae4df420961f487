"""Write a roster's own rows with everyone's team, as a table or a workbook."""

import csv
import io
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from ..._convert.messages import show, warn
from ..._convert.names import natural_key
from ...teams import Teams
from ...teams._views import summary_rows
from .._errors import UserError
from .._roster.columns import TEAM, unescaped
from .._roster.loading import Roster
from .._roster.rows import OWN_SHEETS
from .._tables.cells import plain_name
from .._tables.numbers import DIGITS, exact_number, is_number
from .communities import NOT_IN_XML, unused_name
from .output import write_csv, write_whole

SUFFIXES = ".csv", ".tsv", ".xlsx"

#: A spreadsheet would run this, unless it is a number or only a dash for "nobody".
_FORMULA = re.compile(r"(?!\s*-+\s*\Z)\s*[=+\-@]")
#: What a sheet's name cannot hold.
_NOT_IN_TITLE = re.compile(r"[][:*?/\\']")
#: A workbook's cell holds no more characters than this.
_LONGEST = 32_767
#: A sheet's name holds 31, of which two are left to tell equal names apart.
_TITLE = 29
#: A table wider than this many characters is printed across the page.
_PORTRAIT = 90
#: A column is as wide as its text, within these numbers of characters.
_NARROWEST, _WIDEST = 6, 40

Rows = list[list[Any]]


def write_teams(path: Path, roster: Roster, teams: Teams) -> None:
    """Write the file that the path's suffix asks for."""
    table, suffix = roster.sheet.table, path.suffix.lower()
    places = [teams.membership[node] for node in roster.people.ids]
    called = list(map(roster.pins.name, places))
    if suffix == ".xlsx":
        rows = _with_teams(roster, table.stored(), called)
        write_whole(path, partial(_write_workbook, roster, teams, rows, places))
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
    return f"'{cell}" if _FORMULA.match(cell) and not is_number(cell.strip()) else cell


def _write_workbook(
    roster: Roster, teams: Teams, rows: Rows, places: list[int], file: BinaryIO
) -> None:
    import openpyxl

    sheet = roster.sheet
    shared = [column.at for column in sheet.columns if column not in roster.private]
    # Text from a text file may be a number; a workbook's own text, or an id, is not.
    numeric = set() if sheet.table.grid.stored else {c.at for c in roster.attributes}
    lists: list[Rows] = [[rows[0]] for _ in teams]
    labels = list(map(roster.people.label, range(len(places))))
    for person in sorted(range(len(places)), key=lambda at: natural_key(labels[at])):
        lists[places[person]].append(rows[person + 1])

    book = openpyxl.Workbook()
    book.remove(book.active)
    _add_table(book, OWN_SHEETS[0], rows, range(len(rows[0])), numeric)
    _add_summary(book, teams)
    for heading, members in zip(teams._outcome.headings(), lists, strict=True):
        title = _NOT_IN_TITLE.sub(" ", heading)[:_TITLE]
        _add_table(book, title, members, shared, numeric)
    book.save(file)


def _add_table(
    book: Any, title: str, rows: Rows, columns: Sequence[int], numeric: set[int]
) -> Any:
    """Add a sheet whose long cells wrap, and which prints on the width of A4."""
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    sheet, wrapped, total = book.create_sheet(title), Alignment(wrap_text=True), 0
    for place, at in enumerate(columns, 1):
        texts = [*str(rows[0][at]).split(), *(str(row[at]) for row in rows[1:])]
        width = min(max(max(map(len, texts)) + 2, _NARROWEST), _WIDEST)
        sheet.column_dimensions[get_column_letter(place)].width = width
        total += width
        for number, row in enumerate(rows, 1):
            cell = sheet.cell(number, place)
            _fill(cell, row[at], number > 1 and at in numeric)
            if len(str(row[at])) + 2 > width:
                cell.alignment = wrapped
        sheet.cell(1, place).font = Font(name="Calibri", size=11, bold=True)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.oddHeader.center.text = "&A"  # the sheet's name
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = sheet.PAPERSIZE_A4, 0
    sheet.page_setup.orientation = "landscape" if total > _PORTRAIT else "portrait"
    return sheet


def _add_summary(book: Any, teams: Teams) -> None:
    table, sentences = summary_rows(teams._outcome)
    columns = range(len(table[0]))
    sheet = _add_table(book, OWN_SHEETS[1], table, columns, set(columns))
    for number, sentence in enumerate(sentences, len(table) + 2):
        _fill(sheet.cell(number, 1), sentence, False)


def _fill(cell: Any, value: Any, numeric: bool) -> None:
    if not isinstance(value, str):
        cell.value = value
    elif numeric and len(value) <= DIGITS and exact_number(value) is not None:
        cell.value = exact_number(value)
        if fraction := value.partition(".")[2]:  # so that it shows as it was typed
            cell.number_format = "0." + "0" * len(fraction)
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
