"""Open a workbook within the limits, and choose among its sheets."""

import io
import zipfile
from bisect import bisect_left
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..._convert.messages import Message, show, show_count, show_some, warn
from .._errors import UserError, not_read, reading_as
from .sheets import Cell, Formula, Merged, Worksheet, Xlsx, ods_sheets, xls_sheets
from .text import MAX_UNPACKED_BYTES

#: Over all sheets, with each row counted up to its last cell in use. A few bytes can
#: repeat a cell, or refer to a long text, millions of times.
MAX_CELLS, MAX_CHARACTERS = 20_000_000, 200_000_000

_ZIP, _EXCEL_97 = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
#: The first sheets of a workbook of communities that the command wrote.
OWN_SHEETS = ["Communities", "Summary"]


def is_workbook(data: bytes) -> bool:
    """Return whether `data` is in one of the containers that workbooks use."""
    return data.startswith((_ZIP, _EXCEL_97))


def refuse_sheet(path: Path, sheet: object, argument: str = "sheet") -> None:
    """Refuse the choice of a sheet in a file that has none."""
    if sheet is not None:
        raise UserError(
            Message("`{}` is for workbooks, and {} is not one", argument, path)
        )


class Workbook:
    """The values in a workbook. An error such as ``#REF!`` is text, as in CSV."""

    def __init__(self, path: Path, data: bytes) -> None:
        self.path, self._cells, self._characters = path, 0, 0
        #: The sheets that the user sees.
        self.names: list[str] = []
        #: By sheet: a row's number, how often it repeats, if it is hidden, its values.
        self._rows: dict[str, list[tuple[int, int, bool, list[Any]]]] = {}
        self._sheets: dict[str, Worksheet] = {}
        with reading_as(path, "a workbook"):
            for sheet in _sheets(path, data):
                self._rows[sheet.name] = [
                    (number, times, hidden, self._spread(number, times, cells))
                    for number, times, hidden, cells in sheet.rows
                    if cells
                ]
                self._sheets[sheet.name] = sheet._replace(rows=())
                self.names += [sheet.name] * sheet.visible

    def _spread(self, number: int, times: int, cells: list[Cell]) -> list[Any]:
        """Return a row's values, each in its column."""
        values: list[Any] = []
        for column, span, value in sorted(cells, key=lambda cell: cell[0]):
            if min(times, span) < 1 or column < len(values):
                raise ValueError(f"the cells of row {number} overlap")
            self._count(times * (column + span - len(values)), times * span, value)
            values += [""] * (column - len(values)) + [value] * span
        return values

    def _count(self, cells: int, copies: int, value: object) -> None:
        self._cells += cells
        self._characters += copies * len(str(value))
        if self._cells > MAX_CELLS or self._characters > MAX_CHARACTERS:
            raise UserError(
                f"{self.path} has more than {MAX_CELLS:,} cells or {MAX_CHARACTERS:,} "
                "characters, the limit for workbooks; save the sheet as CSV"
            )

    def in_use(self) -> list[str]:
        """Return the visible sheets that have any cell."""
        if used := [name for name in self.names if self._rows[name]]:
            return used
        raise UserError(f"{self.path} is empty")

    def top(self, name: str, count: int) -> list[list[Any]]:
        """Return the first rows in use of a sheet."""
        return [values for *_, values in self._rows[name][:count]]

    def choose(self, sheet: str | int | None, argument: str = "sheet") -> str:
        """Return a sheet's name. `argument` is what the user calls `sheet`."""
        if sheet is None:
            names = self.in_use()  # a sheet of one column holds only notes
            if names[: len(OWN_SHEETS)] == OWN_SHEETS:
                return names[0]
            wide = [any(row[1:] for *_, row in self._rows[name]) for name in names]
            return self.one_of(names, wide.index(any(wide)), argument)
        if sheet in self._rows:
            return str(sheet)
        known = {str(number): name for number, name in enumerate(self.names, 1)}
        known |= {name.strip().casefold(): name for name in self.names}
        if (name := known.get(str(sheet).strip().casefold())) is None:
            raise UserError(
                f"{self.path} has no sheet {show(sheet)}, only "
                f"{show_some(self.names, 20)}"
            )
        return name

    def one_of(self, names: list[str], at: int, argument: str = "sheet") -> str:
        """Return the sheet ``names[at]``, with a warning if there are more."""
        if len(names) > 1:
            which = "the first" if names[at] == self.in_use()[0] else show(names[at])
            warn(
                f"{self.path} has the sheets {show_some(names)}, and {which} is "
                + Message("read; choose with `{}`", argument)
            )
        return names[at]

    def values(self, name: str) -> dict[int, list[Any]]:
        """Return a sheet's rows by number, from its first column in use."""
        runs = [
            (range(n, n + k), hidden, row) for n, k, hidden, row in self._rows[name]
        ]
        rows = {number: row for numbers, _, row in runs for number in numbers}
        unseen = [n for numbers, hidden, _ in runs if hidden for n in numbers]
        self._note_hidden("row", unseen, "row ")
        unknown = [(n, v) for n, row in rows.items() for v in row if type(v) is Formula]
        if unknown:
            warn(
                f"{self.path} has {show_count(len(unknown), 'formula')} without a "
                f"stored value, which is read as text: {show(unknown[0][1])} in row "
                f"{unknown[0][0]}. Open the workbook in a spreadsheet and save it"
            )
        self._fill_merged(rows, self._sheets[name].merged)
        if spans := self._sheets[name].hidden_columns:
            upwards = reversed(rows.values())
            tops = {at: v for row in upwards for at, v in enumerate(row) if v != ""}
            columns = (at for at in sorted(tops) if any(at in span for span in spans))
            self._note_hidden("column", [tops[at] for at in columns])
        margins = (next(i for i, v in enumerate(r) if v != "") for r in rows.values())
        left = min(margins, default=0)
        return {number: row[left:] for number, row in rows.items()} if left else rows

    def _note_hidden(self, noun: str, found: list[Any], prefix: str = "") -> None:
        if found:
            warn(
                f"{self.path} has {show_count(len(found), f'hidden {noun}')} ({prefix}"
                f"{show_some(found)}). Hidden {noun}s are read like the others; delete "
                "any that should not count"
            )

    def _fill_merged(self, rows: dict[int, list[Any]], merged: list[Merged]) -> None:
        """Copy each merged cell's value to the cells that it covers in rows in use."""
        numbers = sorted(rows)
        for down, across in merged:
            top, left, right = rows.get(down.start, []), across.start, across.stop
            is_title = len(across) > 1 and len(top) - top.count("") == 1
            if is_title or left >= len(top) or (value := top[left]) == "":
                continue
            first, last = (bisect_left(numbers, n) for n in (down.start, down.stop))
            for number in numbers[first:last]:
                row = rows[number]
                self._count(max(len(across), right - len(row)), len(across), value)
                row += [""] * (right - len(row))
                row[left:right] = [value] * len(across)


def _sheets(path: Path, data: bytes) -> Iterable[Worksheet]:
    if data.startswith(_EXCEL_97):
        return xls_sheets(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile refuses a member that turns out longer than it claims.
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise UserError(
            f"{path} unpacks to more than {MAX_UNPACKED_BYTES // 10**6:,} MB, the "
            "limit for workbooks; save the sheet as CSV"
        )
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return Xlsx(path, archive).sheets()
    if "content.xml" in names:
        return ods_sheets(path, archive)
    if "xl/workbook.bin" in names:
        raise not_read(path, "a binary workbook (.xlsb)")
    raise not_read(path, "a zip archive, a Gephi project or a Cytoscape session")
