"""Tell a table's header from the titles above it and the data below."""

import math
from collections.abc import Callable, Collection, Sequence
from itertools import zip_longest

from ..._convert.messages import show, warn
from .cells import clean, plain_name
from .delimited import Row, Splitter, trimmed
from .grid import Grid
from .numbers import counts_up, is_number

#: Sets of column names, any one of which marks a row as the header.
Expected = Sequence[Collection[str]]


def find_header(
    grid: Grid, expected: Expected, is_data: Callable[[Row], bool]
) -> tuple[int, Row | None]:
    """Return the number of the first row of data, and the header if there is one.

    The header is the first row, above any that `is_data`, with all the names of one
    `expected` set. Failing that it is the first full row, unless that is data.
    """
    sample, above = grid.head, []
    for number, row in sample.items():
        if is_data(row):
            break
        above.append(number)
    if named := [number for number in above if has_names(sample[number], expected)]:
        # A title such as "Pupils by gender" has the name too, so trust the last; but
        # where files were joined end to end, the data begins below its first copy.
        last = list(map(plain_name, sample[named[-1]]))
        number = next(n for n in named if list(map(plain_name, sample[n])) == last)
        return number + 1, sample[number]
    for number, row in sample.items():
        below = [other for later, other in sample.items() if later > number]
        if number not in above or not below:
            break
        if _is_title(row, below, grid.delimiter):
            continue
        # A column's name does not come again among its values.
        pairs = (pair for other in below for pair in zip(row, other, strict=False))
        repeated = any(cell and cell == other for cell, other in pairs)
        if repeated and not (row in below and all(map(is_number, below[0][:2]))):
            break
        return number + 1, row
    return number, _commented_header(grid, number, expected)


def may_number_columns(grid: Grid) -> bool:
    """Return whether the first row is ``0,1,...``, as pandas heads unnamed columns."""
    top, *rows = grid.head.values()
    is_full = len(top) == max(map(len, rows), default=0) > 1
    is_first = min(grid.comments, default=math.inf) > grid.numbers[0]
    return is_full and is_first and counts_up(top[not top[0] :], [0])


def numbers_columns(grid: Grid) -> bool:
    """Return whether the cells below show that such a first row is a header."""
    top, *rows = grid.head.values()
    columns = ([c for c in cells if c] for cells in zip_longest(*rows, fillvalue=""))
    # A whole number above a column that holds no whole numbers is its name.
    return not top[0] or any(
        len(cells) > 1 and not any(map(str.isdigit, cells)) for cells in columns
    )


def note_doubtful_rows(grid: Grid, start: int, has_header: bool) -> None:
    """Warn of skipped rows that may be data, and of data that may be comments."""
    titles = [row for number, row in grid.head.items() if number < start - has_header]
    if grid.delimiter != " " and any(_count(row) > 1 for row in titles):
        first = next(filter(None, titles[0]))
        warn(f"{grid.path}: the rows above the table, from {show(first)}, are skipped")
    kept = [line for number, line in grid.hashtags.items() if number >= start]
    # If most rows begin with #, then that is how the ids are written.
    if 0 < 2 * len(kept) <= len(grid.numbers) - grid.position(start):
        warn(
            f"{grid.path}: lines like {show(kept[0])} are read as data; "
            "a comment needs a space after its #"
        )


def has_names(row: Row, expected: Expected) -> bool:
    """Return whether `row` has all the names of one `expected` set."""
    if _count(row) < 2:  # a title
        return False
    found = set(map(plain_name, row))
    return any(found.issuperset(map(plain_name, names)) for names in expected)


def _count(row: Row) -> int:
    return len(row) - row.count("")


def _is_title(row: Row, below: list[Row], delimiter: str) -> bool:
    if delimiter == " " and len(row) > len(below[-1]):
        return True  # more words than the table has columns
    fullest = max(map(_count, below))
    if len(row) == 2 and not row[0]:  # the header of one column, over row numbers
        return max(map(len, below)) > 2
    texts = len(set(row) - {""})  # a merged cell is one text
    return _count(row) == 1 < fullest or 2 * texts < min(fullest, _count(below[0]))


def _commented_header(grid: Grid, start: int, expected: Expected) -> Row | None:
    """Return a header such as ``# source,target``, which NumPy and SNAP write."""
    above = [line for number, line in grid.comments.items() if number < start]
    names = above[-1].lstrip("#% \t")[:10_000] if above else ""
    for _, row in Splitter(names, grid.delimiter or ",").rows():
        # It may name columns that this file does not have, but must not lack any.
        header = list(map(clean, trimmed(row)))[: (width := grid.widths.max())]
        if len(header) == width and has_names(header, expected):
            return header
    return None
