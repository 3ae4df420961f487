"""Write workbooks in which users' text stays text."""

import re
from collections.abc import Collection, Sequence
from typing import Any

from ..._convert.messages import show
from .._errors import UserError
from .._tables.numbers import DIGITS, exact_number

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
#: A spreadsheet would run this, unless it is a number or only a dash for "nobody".
FORMULA = re.compile(r"(?!\s*-+\s*\Z)\s*[=+\-@]")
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


def new_workbook() -> Any:
    """Return a workbook without a sheet."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    return book


def add_table(
    book: Any,
    title: str,
    rows: Rows,
    numeric: Collection[int] = (),
    notes: Sequence[str] = (),
) -> None:
    """Add a sheet whose long cells wrap, and which prints on the width of A4.

    Text in the `numeric` columns may become a number, and `notes` follow the table.
    """
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    title = _NOT_IN_TITLE.sub(" ", title)[:_TITLE]
    sheet, wrapped, total = book.create_sheet(title), Alignment(wrap_text=True), 0
    for place, column in enumerate(zip(*rows, strict=True), 1):
        texts = [*str(column[0]).split(), *map(str, column[1:])]
        width = min(max(max(map(len, texts)) + 2, _NARROWEST), _WIDEST)
        sheet.column_dimensions[get_column_letter(place)].width = width
        total += width
        for number, value in enumerate(column, 1):
            cell = sheet.cell(number, place)
            _fill(cell, value, number > 1 and place - 1 in numeric)
            if len(str(value)) + 2 > width:
                cell.alignment = wrapped
        sheet.cell(1, place).font = Font(name="Calibri", size=11, bold=True)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.oddHeader.center.text = "&A"  # the sheet's name
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = sheet.PAPERSIZE_A4, 0
    sheet.page_setup.orientation = "landscape" if total > _PORTRAIT else "portrait"
    for number, note in enumerate(notes, len(rows) + 2):
        _fill(sheet.cell(number, 1), note, False)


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
        cell.value = value
        cell.data_type = "s"  # or openpyxl would store =1+1 as a formula
        if FORMULA.match(value):
            cell.quotePrefix = True  # and it stays text when someone edits it
