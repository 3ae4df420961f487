"""Find a roster's sheet and header, and tell people from the other rows."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..._convert.messages import show, warn
from .._options import Options
from .._tables.cells import as_text, plain_name
from .._tables.delimited import SAMPLE_ROWS, Row
from .._tables.extra_rows import Verdict, judge_rows, without_rows
from .._tables.grid import Grid, read_grid
from .._tables.numbers import is_number
from .._tables.table import TextTable, find_table, table_from
from .._tables.totals import FOOTER
from .._tables.workbooks import Workbook
from .columns import RosterColumn, Sheet, new_column
from .phrases import IDENTITIES, ROLES, is_no_person, meaning, stem, words

#: The first sheets of the workbook that the command writes.
OWN_SHEETS = ["Roster", "Summary"]
#: Names hold spaces, so spaces never separate a roster's cells.
_DELIMITERS = "\t;,|"
#: Qualtrics ends its three rows of headers with cells that begin like this.
_IMPORT_ID = '{"ImportId"'
#: The header of a plain list is among this many rows.
_TOP = 3


def read_sheet(options: Options, named: Mapping[str, list[str]]) -> Sheet:
    """Return the rows of people. `named` has the columns that the user gave."""
    wanted = {plain_name(name) for names in named.values() for name in names}
    grid = read_grid(
        options.path,
        encoding=options.encoding,
        sheet=options.sheet,
        delimiters=_DELIMITERS,
        find_sheet=lambda book: _roster_sheet(book, wanted),
    )
    table = _table(grid, wanted)
    below = min(int(_header_rows_below(table)), len(table.cells) - 1)
    body = table._replace(cells=table.cells.iloc[below:])
    sheet = Sheet(body, options.missing_value, list(_columns(table, below)))
    ids = [column for name in named.get("id", ()) for column in sheet.find(name)]
    rules = [c for role in ROLES for n in named.get(role, ()) for c in sheet.find(n)]
    return only_people(sheet, ids, rules)


def only_people(
    sheet: Sheet, ids: list[RosterColumn], rules: list[RosterColumn]
) -> Sheet:
    """Leave out or report the other rows. The columns are those that the user gave."""
    names = [c for c in sheet.columns if c.role in ("name", "first name", "last name")]
    rules = rules + [column for column in sheet.columns if column.role in ROLES]
    cells = np.array(list(map(sheet.typed, sheet.columns)), object).T
    named = [" ".join(row).strip() for row in cells[:, [c.at for c in names]]]
    texts = zip(named, *map(sheet.typed, [*ids, *sheet.columns]), strict=True)
    labels = np.array([next(filter(None, row), "") for row in texts], object)
    # Whoever has a wish or a rule, or is named in one, is a person.
    said = cells[:, [column.at for column in rules]]
    wished = {word for cell in set(said.flat) for word in words(cell)}
    has_name = np.array([any(map(str.isalpha, "".join(row))) for row in said])
    candidates = ~has_name & [not wished.issuperset(words(text)) for text in labels]
    is_label = cells == labels[:, None]
    cells[is_label & (is_label.cumsum(axis=1) == 1)] = ""
    others = cells[:, [c.at for c in sheet.columns if c not in names + rules]]
    verdicts = judge_rows(others, labels, candidates)
    gaps = np.flatnonzero(np.diff(sheet.rows) > 1) + 1
    if len(gaps) == 1 and gaps[0] >= max(FOOTER, len(labels) - FOOTER):
        apart = Verdict("a gap lies between it and the other rows", False)
        verdicts.setdefault(gaps[0], apart)
    known = Verdict("its label says so", True)
    header = " ".join(column.header for column in names)
    verdicts |= {
        at: known for at, v in enumerate(labels) if v == header or is_no_person(v)
    }
    if len(verdicts) == len(labels):
        return sheet
    table = without_rows(sheet.table, labels, verdicts, "a person")
    return Sheet(table, sheet.blanks, sheet.columns)


def _known(row: Row, wanted: set[str]) -> tuple[int, int]:
    """Count the cells that the user named, and those that are understood as headers."""
    cells = set(row) - {""}
    named = sum(plain_name(cell) in wanted for cell in cells)
    return named, sum(meaning(cell) is not None for cell in cells)


def _roster_sheet(book: Workbook, wanted: set[str]) -> str:
    """Choose the sheet that is most like a list of people, and of equals the first."""
    names = book.in_use()
    if names[: len(OWN_SHEETS)] == OWN_SHEETS:
        return names[0]
    tops = {n: [list(map(as_text, r)) for r in book.top(n, SAMPLE_ROWS)] for n in names}
    known = {n: max(_known(row, wanted) for row in tops[n]) for n in names}
    wide = {n: sum(len(r) - r.count("") > 1 for r in tops[n]) > 1 for n in names}
    names = [name for name in names if any(known[name]) or wide[name]] or names
    longest = max(len(tops[name]) for name in names)

    def signs(name: str) -> tuple[int, ...]:
        rows, (given, understood) = tops[name], known[name]
        full_names = sum(any(map(_is_full_name, row)) for row in rows)
        score = min(understood, 2) + (2 * full_names > len(rows))
        return given, score + (2 * len(rows) > longest), bool(understood)

    return book.one_of(names, names.index(max(names, key=signs)))


def _is_full_name(cell: str) -> bool:
    return cell.istitle() and 1 < len([w for w in words(cell) if w[1:].isalpha()]) < 5


def _table(grid: Grid, wanted: set[str]) -> TextTable:
    """Take for the header the row with most known names, down to the first full one."""
    rows = [list(filter(None, row)) for row in grid.head.values()]
    is_list = max(map(len, rows)) == 1
    if not is_list:
        del rows[rows.index(max(rows, key=lambda row: len(set(row)))) + 1 :]
    best = max(rows[:_TOP] if is_list else rows, key=lambda r: _rank(r, wanted))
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
    return len(row) > 1, *_known(row, wanted), len(set(row))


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
    # Such as "Start Date" below "StartDate", "What is your name?" below "Q1", or
    # the lower half of a merged "Name".
    return any(
        cell.startswith(_IMPORT_ID)
        or (" " in cell and plain_name(cell) == plain_name(name))
        or (cell == name and new_column(0, cell).role in IDENTITIES)
        or (" " in cell and new_column(0, cell).role == "name")
        for name, cell in zip(table.cells.columns, first, strict=True)
    )


def _columns(table: TextTable, rows_below: int) -> Iterator[RosterColumn]:
    """Yield the columns, each with all the text that may be a part of its header."""
    head, first = table.grid.head, table.cells.iloc[0]
    upper = [row for number, row in head.items() if number < first.name][-2:-1]
    # Text above the first column is a title.
    above = dict(enumerate(upper[0] if upper else ()))
    above = {i: v for i, v in above.items() if v != above.get(table.positions[0])}
    banner = previous = ""
    for at, header in enumerate(table.cells.columns):
        # A merged cell has its text above only the first of "Choice 1", "Choice 2".
        banner = above.get(table.positions[at]) or banner * (stem(header) == previous)
        previous, below = stem(header), first.iloc[at].strip() * bool(rows_below)
        yield new_column(at, header, banner, below * (_IMPORT_ID not in below))
