"""List the cells in use in .xlsx, .ods and .xls workbooks.

The first two are read here because the libraries for them give a wrong answer or none:
python-calamine reads ``#REF!`` as an empty cell and fills the whole rectangle from A1
before we can refuse it, and openpyxl cannot tell a formula without a stored value from
an empty cell in one pass.
"""

import datetime
import io
import posixpath
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from .xml import elements

#: A cell's column from 0, the number of columns that it fills, and its value.
Cell = tuple[int, int, Any]
#: A row's number from 1, how many rows it fills, whether it is hidden, and its cells.
SheetRow = tuple[int, int, bool, list[Cell]]
#: The numbers of the rows of a merged cell, and its columns from 0.
Merged = tuple[range, range]

#: Excel writes a control character as ``_x000D_``.
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")
#: The built-in formats of dates in East Asia and Thailand, which openpyxl lacks.
_REGIONAL_DATES = *range(27, 37), *range(50, 59), *range(71, 82)
#: A formula that stores something other than 0.
_CALCULATED = re.compile(rb"(</(\w+:)?f>|<(\w+:)?f [^<>]*/>)\s*<(\w+:)?v>(?!0?<)")
_TRUE = "1", "true"
#: More spaces in a row than this are of no use to anyone.
_MOST_SPACES = 100


class Formula(str):
    """The text of a formula whose value the workbook does not hold."""


class Worksheet(NamedTuple):
    """A sheet of cells."""

    name: str
    visible: bool
    rows: Iterable[SheetRow]
    #: These two are complete only once `rows` has been read.
    merged: list[Merged]
    hidden_columns: list[range]


class Xlsx:
    """The parts of an Excel workbook."""

    def __init__(self, path: Path, archive: ZipFile) -> None:
        self._path, self._archive = path, archive
        self._members = {n.replace("\\", "/").lower(): n for n in archive.namelist()}
        self._book = list(self._part("workbook.xml"))
        settings = {k: v for element in self._book for k, v in element.items()}
        self._from_1904 = settings.get("date1904") in _TRUE
        self._links = list(self._part("_rels/workbook.xml.rels"))
        # A program that cannot calculate stores 0 for every formula, and sets this.
        self._uncalculated = settings.get("fullCalcOnLoad") in _TRUE and not any(
            "calcchain" in name or _CALCULATED.search(archive.read(member))
            for name, member in self._members.items()
        )
        strings = self._part(self._linked("sharedStrings"), "si")
        self._strings = [_rich_text(item) for item in strings if item.tag == "si"]
        self._date_styles = self._find_date_styles()

    def sheets(self) -> Iterator[Worksheet]:
        """Yield the sheets in order."""
        targets = {link.get("Id"): link.get("Target", "") for link in self._links}
        for sheet in (element for element in self._book if element.tag == "sheet"):
            part = targets[next(v for k, v in sheet.items() if k.endswith(":id"))]
            if "chartsheets/" not in part:
                visible = sheet.get("state", "visible") == "visible"
                found = Worksheet(sheet.attrib["name"], visible, (), [], [])
                yield found._replace(rows=self._rows(part, found))

    def _linked(self, kind: str) -> str:
        links = (link for link in self._links if link.get("Type", "").endswith(kind))
        return next((link.attrib["Target"] for link in links), f"{kind}.xml")

    def _part(self, name: str, *whole: str) -> Iterator[Element]:
        name = posixpath.normpath(posixpath.join("/xl", name))[1:].lower()
        if name in self._members:
            data = self._archive.read(self._members[name])
            yield from elements(self._path, data, whole)

    def _find_date_styles(self) -> dict[str, bool]:
        """Return the styles that show a date or a time; True for a duration."""
        from openpyxl.styles import numbers

        codes = dict.fromkeys(_REGIONAL_DATES, "yyyy-mm-dd") | numbers.BUILTIN_FORMATS
        styles = []
        for element in self._part(self._linked("styles"), "numFmts", "cellXfs"):
            if element.tag == "numFmts":
                for own in element:
                    codes[int(own.attrib["numFmtId"])] = own.get("formatCode")
            elif element.tag == "cellXfs":
                styles = [codes.get(int(xf.get("numFmtId", 0))) for xf in element]
        return {
            str(style): numbers.is_timedelta_format(code)
            for style, code in enumerate(styles)
            if numbers.is_date_format(code)
        }

    def _rows(self, part: str, sheet: Worksheet) -> Iterator[SheetRow]:
        from openpyxl.utils import column_index_from_string, range_boundaries

        number = 0
        for row in self._part(part, "row"):
            if row.tag == "mergeCell":
                left, top, right, bottom = range_boundaries(row.attrib["ref"])
                sheet.merged.append((range(top, bottom + 1), range(left - 1, right)))
            if row.tag == "col" and row.get("hidden") in _TRUE:
                left, right = int(row.attrib["min"]), int(row.attrib["max"])
                sheet.hidden_columns.append(range(left - 1, right))
            if row.tag != "row":
                continue
            number, column, cells = int(row.get("r", number + 1)), 0, []
            for cell in row.iterfind("c"):
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) if letters else column + 1
                if len(cell) and (value := self._value(cell)) != "":
                    cells.append((column - 1, 1, value))
            yield number, 1, row.get("hidden") in _TRUE, cells

    def _value(self, cell: Element) -> Any:
        kind, text = cell.get("t", "n"), cell.findtext("v", "")
        formula = cell.findtext("f")
        if kind == "inlineStr" and (inline := cell.find("is")) is not None:
            return _rich_text(inline)
        absent = not text and kind != "str"
        if formula is not None and (absent or (self._uncalculated and text == "0")):
            return Formula(f"={formula}")
        if not text or kind in ("str", "e", "d"):  # "e" is an error, such as #REF!
            return _iso_date(text) if kind == "d" else _unescaped(text)
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text in _TRUE
        duration = self._date_styles.get(cell.get("s", "0"))
        if duration is None:
            return float(text)
        return _serial_date(float(text), self._from_1904, duration)


def _rich_text(item: Element) -> str:
    """Join the runs of a text, and leave out its phonetic guide."""
    runs = [*item.iterfind("t"), *item.iterfind("r/t")]
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)


def _serial_date(days: float, from_1904: bool, duration: bool = False) -> Any:
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    try:
        value = from_excel(days, MAC_EPOCH if from_1904 else WINDOWS_EPOCH, duration)
    except (OverflowError, ValueError):
        return days
    return _iso_date(str(value)) if isinstance(value, datetime.datetime) else value


def _iso_date(text: str) -> Any:
    try:
        moment = datetime.datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return text
    return moment.date() if moment.time() == datetime.time() else moment


def ods_sheets(path: Path, archive: ZipFile) -> list[Worksheet]:
    """Return the sheets of an OpenDocument workbook."""
    sheets, hidden = list[Worksheet](), set()
    for element in elements(path, archive.read("content.xml"), ("style", "table-row")):
        unseen = element.get("table:visibility", "visible") != "visible"
        if element.tag == "style":
            if any(part.get("table:display") == "false" for part in element):
                hidden.add(element.get("style:name"))
        elif element.tag == "table":
            rows, number, column = list[SheetRow](), 1, 0
            visible = element.get("table:style-name", "") not in hidden
            sheet = Worksheet(element.get("table:name", ""), visible, rows, [], [])
            sheets.append(sheet)
        elif element.tag == "table-column":
            times = int(element.get("table:number-columns-repeated", 1))
            if unseen:
                sheet.hidden_columns.append(range(column, column + times))
            column += times
        elif element.tag == "table-row":
            times = int(element.get("table:number-rows-repeated", 1))
            cells = list(_ods_cells(element, number, sheet.merged))
            rows.append((number, times, unseen, cells))
            number += times
    return sheets


def _ods_cells(row: Element, number: int, merged: list[Merged]) -> Iterator[Cell]:
    column = 0
    for cell in row:
        times = int(cell.get("table:number-columns-repeated", 1))
        if (value := _ods_value(cell)) != "":
            yield column, times, value
            high = int(cell.get("table:number-rows-spanned", 1))
            wide = int(cell.get("table:number-columns-spanned", 1))
            if high * wide > 1:
                rows = range(number, number + high)
                merged.append((rows, range(column, column + wide)))
        column += times


def _ods_value(cell: Element) -> Any:
    kind, shown = cell.get("office:value-type"), cell.findall("p")
    text = "\n".join(map(_ods_text, shown))
    if kind is None and not shown and (formula := cell.get("table:formula")):
        return Formula(formula[formula.find("=") :])
    if text.startswith(("#", "Err:")):  # an error, beside which any value may stand
        return text
    if kind in ("float", "percentage", "currency"):
        return float(cell.attrib["office:value"])
    if kind == "boolean":
        return cell.get("office:boolean-value", "").lower() == "true"
    if kind == "date":
        return _iso_date(cell.attrib["office:date-value"])
    return cell.get("office:string-value") or text or cell.get("office:time-value", "")


def _ods_text(element: Element) -> str:
    spaces = " " * min(int(element.get("text:c", 1)), _MOST_SPACES)
    blanks = {"s": spaces, "tab": "\t", "line-break": "\n"}
    inner = "".join(_ods_text(child) + (child.tail or "") for child in element)
    return blanks.get(element.tag) or (element.text or "") + inner


def xls_sheets(data: bytes) -> Iterator[Worksheet]:
    """Yield the sheets of an Excel 97 workbook."""
    import xlrd

    # Merged cells and hidden rows count as formatting.
    flags = dict.fromkeys(["on_demand", "ragged_rows", "formatting_info"], True)
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **flags)
    converters = {
        xlrd.XL_CELL_ERROR: xlrd.error_text_from_code.get,
        xlrd.XL_CELL_BOOLEAN: bool,
        xlrd.XL_CELL_DATE: lambda days: _serial_date(days, bool(book.datemode)),
    }

    def cells(row: list[Any]) -> Iterator[Cell]:
        for column, cell in enumerate(row):
            if cell.value != "":
                convert = converters.get(cell.ctype)
                yield column, 1, convert(cell.value) if convert else cell.value

    for sheet in book:
        hidden = {at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden}
        rows = ((n, 1, n in hidden, list(cells(row))) for n, row in enumerate(sheet, 1))
        merged = [
            (range(a + 1, b + 1), range(c, d)) for a, b, c, d in sheet.merged_cells
        ]
        columns = [range(i, i + 1) for i, c in sheet.colinfo_map.items() if c.hidden]
        yield Worksheet(sheet.name, not sheet.visibility, rows, merged, columns)
        book.unload_sheet(sheet.name)
