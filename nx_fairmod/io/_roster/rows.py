"""Find a roster's sheet and header, and tell people from the other rows."""

from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

import numpy as np

from ..._convert.messages import show, show_some, warn
from .._tables.cells import as_text, plain_name
from .._tables.delimited import SAMPLE_ROWS, Row
from .._tables.grid import Grid, read_grid
from .._tables.numbers import is_number, parse_number
from .._tables.table import TextTable, find_table, table_from
from .._tables.workbooks import Workbook
from .columns import RosterColumn, Sheet, new_column
from .phrases import IDENTITIES, ROLES, is_no_person, meaning, stem

#: The first sheets of the workbook that the command writes.
OWN_SHEETS = ["Roster", "Summary"]
#: Names hold spaces, so spaces never separate a roster's cells.
_DELIMITERS = "\t;,|"
#: Qualtrics ends its three rows of headers with cells that begin like this.
_IMPORT_ID = '{"ImportId"'
#: So many rows at the end may be a footer, and so many are needed to compare with.
_FOOTER = _ENOUGH = 3


def read_sheet(
    path: Path,
    named: Mapping[str, list[str]],
    blanks: Collection[str],
    sheet_name: str | int | None,
    encoding: str | None,
) -> Sheet:
    """Return the rows of people. `named` has the columns that the user gave."""
    wanted = {plain_name(name) for names in named.values() for name in names}
    grid = read_grid(
        path,
        encoding=encoding,
        sheet=sheet_name,
        delimiters=_DELIMITERS,
        find_sheet=lambda book: _roster_sheet(book, wanted),
    )
    table = _table(grid, wanted)
    below = _header_rows_below(table)
    whole = Sheet(table, blanks, list(_columns(table, below)))
    ids = [column for name in named.get("id", ()) for column in whole.find(name)]
    labels = _labels(whole, ids)
    skipped = {
        whole.rows[at]: label
        for at, label in enumerate(labels)
        if at < below or is_no_person(label)
    }
    if 0 < len(skipped) < len(labels):
        rows = [f"row {row} ({show(label)})" for row, label in skipped.items()]
        warn(f"{path}: these are not people, and are left out: {', '.join(rows[:20])}")
        table = table._replace(cells=table.cells.drop(index=list(skipped)))
    sheet = Sheet(table, blanks, whole.columns)
    _warn_of_odd_rows(sheet, _labels(sheet, ids))
    return sheet


def _known(row: Row, wanted: set[str]) -> tuple[int, int]:
    """Count the cells that the user named, and those that are understood as headers."""
    cells = list(filter(None, row))
    named = sum(plain_name(cell) in wanted for cell in cells)
    return named, sum(meaning(cell) is not None for cell in cells)


def _roster_sheet(book: Workbook, wanted: set[str]) -> str:
    """Pass over sheets that hold only a few lines of text, such as a cover."""
    names = book.in_use()
    if names[: len(OWN_SHEETS)] == OWN_SHEETS:
        return names[0]
    tops = {n: [list(map(as_text, r)) for r in book.top(n, SAMPLE_ROWS)] for n in names}
    rosters = [n for n in names if any(any(_known(row, wanted)) for row in tops[n])]
    tables = [n for n in names if sum(len(r) - r.count("") > 1 for r in tops[n]) > 1]
    return book.first_of(list(dict.fromkeys(rosters + tables)) or names)


def _table(grid: Grid, wanted: set[str]) -> TextTable:
    """Take for the header the row with most known names, down to the first full one."""
    rows = [list(filter(None, row)) for row in grid.head.values()]
    is_list = max(map(len, rows)) == 1
    if not is_list:
        del rows[rows.index(max(rows, key=len)) + 1 :]
    best = max(rows[:_ENOUGH] if is_list else rows, key=lambda r: _rank(r, wanted))
    given, understood = _known(best, wanted)
    if is_list and not (given or understood):
        warn(
            f"{grid.path} has no header, so {show(rows[0][0])} is read as a person; if "
            "it is a header, replace it with Name"
        )
        return table_from(grid, int(grid.numbers[0]), ["Name"])
    if is_list:
        number = list(grid.head)[rows.index(best)]
        table = table_from(grid, number + 1, grid.head[number])
    else:
        table = find_table(grid, [best] if given or understood else [])
    if table.has_header and not understood and _header_is_like_data(table):
        warn(
            f"{grid.path}: the row of {show(best[0])} is read as the header, but looks "
            "like a person; if it is one, add a row above it that begins with Name"
        )
    return table


def _rank(row: Row, wanted: set[str]) -> tuple[int, ...]:
    return len(row) > 1, *_known(row, wanted), len(row)


def _header_is_like_data(table: TextTable) -> bool:
    first = table.cells.iloc[:, 0]
    same_shape = first.str.count(" ").median() == table.cells.columns[0].count(" ") > 0
    return (same_shape and table.cells.shape[1] == 1) or any(
        name and (is_number(name) or (cells == name).any())
        for name, cells in table.cells.items()
    )


def _header_rows_below(table: TextTable) -> int:
    """Return how many more rows the header has."""
    first = table.cells.iloc[0]
    if any(cell.startswith(_IMPORT_ID) for cell in table.cells.iloc[1:2].values.flat):
        return 2
    # Such as "Start Date" below "StartDate", or "What is your name?" below "Q1".
    return any(
        cell.startswith(_IMPORT_ID)
        or (" " in cell and plain_name(cell) == plain_name(name))
        or (" " in cell and new_column(0, cell).role == "name")
        for name, cell in zip(table.cells.columns, first, strict=True)
    )


def _columns(table: TextTable, rows_below: int) -> Iterator[RosterColumn]:
    """Yield the columns, each with all the text that may be a part of its header."""
    head, first = table.grid.head, table.cells.iloc[0]
    upper = [row for number, row in head.items() if number < first.name][-2:-1]
    # Text above the first column is a title.
    above = dict(enumerate(upper[0] if upper else ())) | {table.positions[0]: ""}
    banner = previous = ""
    for at, header in enumerate(table.cells.columns):
        # A merged cell has its text above only the first of "Choice 1", "Choice 2".
        banner = above.get(table.positions[at]) or banner * (stem(header) == previous)
        previous, below = stem(header), first.iloc[at].strip() * bool(rows_below)
        yield new_column(at, header, banner, below * (_IMPORT_ID not in below))


def _labels(sheet: Sheet, ids: list[RosterColumn]) -> list[str]:
    """Return each row's name, or else its id or its first text."""
    names = [c for c in sheet.columns if c.role in ("name", "first name", "last name")]
    named = [" ".join(r).strip() for r in zip(*map(sheet.typed, names), strict=True)]
    others = list(map(sheet.typed, [*ids, *sheet.columns]))
    rows = zip(named or [""] * len(sheet.rows), *others, strict=True)
    return [next(filter(None, row), "") for row in rows]


def _warn_of_odd_rows(sheet: Sheet, labels: list[str]) -> None:
    """Warn of first and last rows that differ from the others as a footer would."""
    n, columns = len(labels), [c for c in sheet.columns if c.role not in ROLES]
    cells = np.array(list(map(sheet.typed, columns)), object).reshape(-1, n).T
    scores = [column.role not in IDENTITIES for column in columns]
    ends = [slice(n - k, n) for k in range(_FOOTER, 0, -1) if n - k >= max(k, _ENOUGH)]
    for part in ends + [slice(0, 1)] * (n > _ENOUGH):
        rows, others = cells[part], np.delete(cells, part, axis=0)
        full = (others != "").all(axis=0)
        lacking = (rows[:, full] == "").sum(axis=1).min()
        steps = np.diff(sheet.rows)
        if lacking and 2 * lacking >= full.sum() - 1:
            reason = "cells are empty that every other row fills"
        elif part.start and steps[part.start - 1] > 1 == np.count_nonzero(steps > 1):
            reason = "a gap lies between it and the other rows"
        elif part.start and _is_summary(rows[0][scores], others[:, scores]):
            reason = "its numbers are the mean or the sum of those above"
        else:
            continue
        warn(
            f"{sheet.path}, row {sheet.rows[part.start]}: {show_some(labels[part])} "
            f"may not be a person, since {reason}. It is placed in a team; if it is "
            "not a person, delete the row"
        )
        return


def _is_summary(row: Collection[str], others: np.ndarray) -> bool:
    verdicts = []
    for cell, column in zip(row, others.T, strict=True):
        value, *above = (parse_number(c.replace(",", ".")) for c in (cell, *column))
        numbers = [x for x in above if not np.isnan(x)]
        if not np.isnan(value) and len(set(numbers)) >= _ENOUGH:
            decimals = len(cell.replace(",", ".").partition(".")[2])
            rounding = 0.51 * 10.0**-decimals if decimals else 0
            gaps = abs(value - np.array([np.mean(numbers), np.sum(numbers)]))
            verdicts.append(gaps.min() <= rounding)
    return bool(verdicts) and all(verdicts)
