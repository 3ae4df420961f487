"""Read a row for each person, with columns that name the people whom they chose.

Headers and names are understood as in a roster. But here someone who has no row is a
node all the same, since not everyone answers a survey.
"""

import re
from collections.abc import Iterator, Sequence, Set

import pandas as pd

from ..._convert.messages import Message, show, show_count, show_some, warn
from .._contents import Contents
from .._errors import UserError
from .._options import Options
from .._roster.columns import RosterColumn, Sheet
from .._roster.evidence import names_people
from .._roster.names import Directory
from .._roster.people import People, read_people
from .._roster.phrases import is_neutral, means_nobody, stem
from .._roster.roles import quoted
from .._roster.rows import only_people
from .._tables.numbers import is_number
from .._tables.table import TextTable
from .weights import choose_weight

#: Headers that researchers use, beside those of a roster.
_TIES = re.compile(r"(neighbou?r|contact|alter|nominee|nomination|tie|link)s?#?")
_SEVERAL = re.compile("[;,|]")


def is_likely(table: TextTable) -> bool:
    """Return whether the header and the first column speak for nominations."""
    if not table.has_header:
        return False
    sheet = Sheet(table, ())
    first, columns = sheet.columns[0], _by_header(sheet)
    is_unique = len(set(sheet.cells(first))) == len(sheet.rows)
    if not columns and is_unique:
        directory = Directory(sheet.cells(first), sheet.cells(first), [])
        # "first" beside "second" is no first name.
        unknown = [column._replace(meaning=None) for column in sheet.columns[1:]]
        columns = _by_cells(sheet, directory, unknown, numbers=False)
        if len({stem(column.header) for column in columns}) > 1:
            return False
    named = any(column.role == "name" for column in sheet.columns)
    if not columns or (first in columns and not (named and columns[1:])):
        return False
    if len(columns) > 1 or not is_unique:
        return len(columns) > 1
    # One name in each row, next to the chooser's, is an edge table as well.
    cells, nodes = sheet.cells(columns[0]), set(sheet.cells(first))
    odd = any(_SEVERAL.search(c) or means_nobody(c) for c in set(cells) - {"0", *nodes})
    return odd or (columns[0].at > 1 and not all(map(is_number, cells)))


def read(table: TextTable, ids: Set[str], options: Options) -> Contents:
    """Return the network of choices. `ids` are those of the node table."""
    sheet = Sheet(table, options.missing_value)
    columns = [c for name in options.friends for c in sheet.named(name, "friends")]
    columns = columns or _by_header(sheet)
    own_id = sheet.named(options.id, "id") if options.id and not options.nodes else []
    sheet = only_people(sheet, own_id, columns)
    # The first column names the choosers even if no header is recognised.
    taken = set(columns or [c for c in sheet.columns[1:] if not c.role])
    people = read_people(sheet, own_id, taken)
    everyone = people.ids + sorted(ids - {"", *people.ids})
    if len(everyone) > len(people.ids):
        names = people.names + everyone[len(people.ids) :]
        people = people._replace(directory=Directory(everyone, names, []))
    if not options.friends:
        columns = _checked_columns(sheet, people, columns)
    arcs = list(_choices(sheet, people.directory, everyone, columns))
    sources, targets = [u for u, _ in arcs], [v for _, v in arcs]
    used = [column.header for column in (*people.id_columns, *columns)]
    nodes = sheet.table.without(*used).attributes(options.numbers, sheet.blanks)
    nodes.index = pd.Index(people.ids, dtype=object)
    others = pd.Index(list(dict.fromkeys(targets)), dtype=object)
    others = others[~others.isin(nodes.index)]
    if len(others) and not ids:
        warn(
            f"{table.path} has no row for {show_count(len(others), 'node')} that "
            f"others name ({show_some(others)})"
        )
    nodes = nodes.reindex(nodes.index.append(others), fill_value="")
    edges = pd.DataFrame(index=range(len(arcs)))
    directed, weight = options.directed is not False, choose_weight(edges, options)
    found = Contents("nominations", nodes, edges, sources, targets, directed, weight)
    return found._replace(from_tables=list(nodes.columns))


def _by_header(sheet: Sheet) -> list[RosterColumn]:
    """Return the columns headed ``Friend 1`` or the like."""
    return [
        column
        for column in sheet.columns
        if column.role == "friends" or _TIES.fullmatch(stem(column.header))
    ]


def _by_cells(
    sheet: Sheet, directory: Directory, columns: Sequence[RosterColumn], numbers: bool
) -> list[RosterColumn]:
    """Return the columns without a role that name people, with their empty kin."""

    def has_people(cells: list[str]) -> bool:
        if all(map(is_number, filter(None, cells))):
            return numbers and all(map(directory.whole, filter(None, cells)))
        return names_people(cells, directory)

    free = [column for column in columns if column.header and not column.role]
    found = [c for c in free if any(sheet.cells(c)) and has_people(sheet.cells(c))]
    series = {stem(column.header) for column in found}
    kin = [c for c in free if stem(c.header) in series and not any(sheet.cells(c))]
    return sorted(found + kin)


def _checked_columns(
    sheet: Sheet, people: People, columns: list[RosterColumn]
) -> list[RosterColumn]:
    """Return `columns`, or else the ones that name people; say what is in doubt."""
    used = {*columns, *people.id_columns, *people.name_columns}
    free = [column for column in sheet.columns if column not in used]
    others = _by_cells(sheet, people.directory, free, numbers=not columns)
    if not (columns or others):
        advice = Message("name them with `friends`")
        raise UserError(f"{sheet.path} has no columns of choices; " + advice)
    # Headers such as Q1 and Q2 cannot say "not"; any other might.
    if any(not is_neutral(column.header) for column in others) or (columns and others):
        outcome = "is not used" if columns else "is read as ties"
        warn(
            f"{sheet.path}: {quoted(c.header for c in others)} seems to name people, "
            + Message("and {}; choose the columns of ties with `friends`", outcome)
        )
    return columns or others


def _choices(
    sheet: Sheet, directory: Directory, everyone: list[str], columns: list[RosterColumn]
) -> Iterator[tuple[str, str]]:
    """Yield each person with each one whom they name, row by row."""
    mentions = [directory.mentions(sheet.cells(column)) for column in columns]
    for person, cells in enumerate(zip(*mentions, strict=True)):
        for column, cell in zip(columns, cells, strict=True):
            for text, fits in cell:
                if len(fits) < 2:
                    yield everyone[person], everyone[fits[0]] if fits else text
                    continue
                warn(
                    f"{sheet.where(person, column)}: {show(text)} fits "
                    f"{show_some(everyone[i] for i in fits)}, so this choice is dropped"
                )
