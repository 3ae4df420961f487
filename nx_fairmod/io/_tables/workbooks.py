"""Read the sheets of .xlsx, .xls and .ods workbooks through python-calamine."""

import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..._convert.messages import Message, show, show_some
from .._errors import UserError, not_read, note
from .nesting import scan_xml
from .text import MAX_UNPACKED_BYTES

#: From A1 to the last row and column in use, since calamine fills all of that.
MAX_SHEET_CELLS = 50_000_000

_ZIP, _EXCEL_97 = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CELL_NAME = re.compile(r"([A-Za-z]{1,7})([0-9]{1,12})")
#: Spreadsheets show this many digits, and hide the noise of binary fractions.
_DIGITS = 15


def is_workbook(data: bytes) -> bool:
    """Return whether `data` is in one of the containers that workbooks use."""
    return data.startswith((_ZIP, _EXCEL_97))


def refuse_sheet(path: Path, sheet: object, argument: str = "sheet") -> None:
    """Refuse the choice of a sheet in a file that has none."""
    if sheet is not None:
        raise UserError(
            Message("`{}` is for workbooks, and {} is not one", argument, path)
        )


def as_text(value: object) -> str:
    """Return a cell as it would be typed."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.{_DIGITS}g}"
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


class Workbook:
    """An open workbook, known not to expand past the limits."""

    def __init__(self, path: Path, data: bytes, argument: str = "sheet") -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.path, self._argument = path, argument
        with self._reading():
            if data.startswith(_ZIP):
                _check_archive(path, zipfile.ZipFile(io.BytesIO(data)))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        #: The sheets of cells that the user sees.
        self.names: list[str] = [
            sheet.name
            for sheet in self._book.sheets_metadata
            if (sheet.typ, sheet.visible)
            == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
        ]

    def rows(self, sheet: str | int | None) -> list[list[Any]]:
        """Return the values of a sheet, given by name or by number from 1.

        Empty rows above it are kept, so that rows have their numbers; empty columns to
        its left are not.
        """
        name = self._first_in_use() if sheet is None else self._named(sheet)
        with self._reading():
            cells = self._book.get_sheet_by_name(name)
            top, _ = cells.start or (0, 0)
            return [[] for _ in range(top)] + cells.to_python()

    def _named(self, sheet: str | int) -> str:
        if sheet in self._book.sheet_names:
            return str(sheet)
        known = {str(number): name for number, name in enumerate(self.names, 1)}
        known |= {name.strip().casefold(): name for name in self.names}
        if (name := known.get(str(sheet).strip().casefold())) is None:
            raise UserError(
                f"{self.path} has no sheet {show(sheet)}, only "
                f"{show_some(self.names, 20)}"
            )
        return name

    def _first_in_use(self) -> str:
        with self._reading():
            used = [n for n in self.names if self._book.get_sheet_by_name(n).height]
        if not used:
            raise UserError(f"{self.path} is empty")
        if len(used) > 1:
            note(
                f"{self.path} has the sheets {show_some(used)}, and the first is read; "
                + Message("choose with `{}`", self._argument)
            )
        return used[0]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (UserError, MemoryError, KeyboardInterrupt):
            raise
        except BaseException as error:  # a panic in Rust is no Exception
            raise UserError(
                f"{self.path} cannot be read as a workbook: {str(error)[:200]}"
            ) from None


def _check_archive(path: Path, archive: zipfile.ZipFile) -> None:
    names = archive.namelist()
    if not {"xl/workbook.xml", "content.xml"} & set(names):
        if "xl/workbook.bin" in names:
            raise not_read(path, "a binary workbook (.xlsb)")
        raise not_read(path, "a zip archive, a Gephi project or a Cytoscape session")
    # zipfile refuses a member that turns out longer than it claims.
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise UserError(
            f"{path} unpacks to more than {MAX_UNPACKED_BYTES // 10**6:,} MB, the "
            "limit for workbooks; save the sheet as CSV"
        )
    for name in names:
        data = archive.read(name)
        if name.lower().endswith(".xml") and data.strip():
            scan_xml(path, data, _Extent(path).visitor(name))


class _Extent:
    """Follows a sheet's cells, and refuses one that lies too far out."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.row = self.column = self.widest = self.lowest = 0

    def visitor(self, member: str) -> Callable[[str, dict[str, str]], None]:
        return self._ods if member == "content.xml" else self._xlsx

    def _xlsx(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "c":
            self.column += 1
            if name := _CELL_NAME.fullmatch(attributes.get("r", "")):
                self.row, self.column = int(name[2]), 0
                for letter in name[1].upper():
                    self.column = 26 * self.column + ord(letter) - ord("A") + 1
        elif tag in ("v", "is"):
            self._reach()

    def _ods(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table":
            self.row = self.widest = self.lowest = 0
        elif tag == "table-row":
            self.row += int(attributes.get("table:number-rows-repeated", 1))
            self.column = 0
        elif tag in ("table-cell", "covered-table-cell"):
            self.column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                self._reach()

    def _reach(self) -> None:
        self.widest = max(self.widest, self.column)
        self.lowest = max(self.lowest, self.row)
        if self.widest * self.lowest > MAX_SHEET_CELLS:
            raise UserError(
                f"{self.path} has a sheet of more than {MAX_SHEET_CELLS:,} cells, the "
                f"limit: it reaches row {self.lowest:,} and column {self.widest:,}"
            )
