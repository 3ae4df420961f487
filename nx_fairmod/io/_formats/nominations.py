"""Read a row for each person, with columns that name the people whom they chose.

Headers and names are understood as in a roster. But here someone who has no row is a
node all the same, since not everyone answers a survey.
"""

import re
from collections import Counter
from collections.abc import Iterator, Set

import pandas as pd

from ..._convert.messages import Message, show, show_count, show_some
from .._contents import Contents
from .._errors import UserError, note
from .._options import Options
from .._roster.columns import Column, Sheet
from .._roster.names import Directory, means_nobody
from .._roster.people import People, read_people
from .._tables.cells import cleaned, is_number, plain_name
from .._tables.table import Table
from .weights import choose_weight

#: Headers that researchers use, beside those of a roster.
_TIES = re.compile(r"(neighbou?r|contact|alter|nominee|nomination|tie|link)s?\d*")
_SEVERAL = re.compile("[;,|]")


def is_likely(table: Table) -> bool:
    """Return whether the header and the first column speak for nominations."""
    sheet = Sheet(table)
    columns = _by_header(sheet) if table.has_header else []
    named = any(c.has_usual_header("name") for c in sheet.columns)
    if not columns or (sheet.columns[0] in columns and not (named and columns[1:])):
        return False
    if len(columns) > 1:
        return True
    if not cleaned(table.cells.iloc[:, 0]).is_unique:
        return False
    # One name in each row, next to the chooser's, is an edge table as well.
    cells = sheet.cells(columns[0])
    odd = any(
        _SEVERAL.search(cell) or means_nobody(cell) for cell in set(cells) - {"0"}
    )
    return odd or (columns[0].at > 1 and not all(map(is_number, cells)))


def columns_of_people(table: Table, nodes: Set[str], numbers: bool) -> list[str]:
    """Return the columns that hold only `nodes`; those of numbers, only if asked."""
    found = []
    for name, cells in table.cells.items():
        values = set(cleaned(cells))
        strangers = (value for value in values - nodes if not means_nobody(value))
        if name and values & nodes and next(strangers, None) is None:
            found += [name] * (numbers or not all(map(is_number, values & nodes)))
    return found


def read(table: Table, ids: Set[str], options: Options) -> Contents:
    """Return the network of choices. `ids` are those of the node table."""
    sheet = Sheet(table)
    columns = [c for name in options.friends for c in sheet.named(name, "friends")]
    columns = columns or _by_header(sheet) or _by_cells(sheet, ids)
    own_id = options.id if options.nodes is None else None
    people = read_people(
        sheet, sheet.named(own_id, "id") if own_id else [], set(columns)
    )
    arcs = list(_choices(sheet, people, columns, ids))
    sources, targets = [u for u, _ in arcs], [v for _, v in arcs]
    used = [column.header for column in (*people.id_columns, *columns)]
    nodes = table.without(*used).attributes(options.numbers, options.missing_value)
    nodes.index = pd.Index(people.ids, dtype=object)
    others = pd.Index(list(dict.fromkeys(targets)), dtype=object)
    others = others[~others.isin(nodes.index)]
    if len(others) and not ids:
        note(
            f"{table.path} has no row for {show_count(len(others), 'node')} that "
            f"others name ({show_some(others)})"
        )
    nodes = nodes.reindex(nodes.index.append(others), fill_value="")
    edges = pd.DataFrame(index=range(len(arcs)))
    directed, weight = options.directed is not False, choose_weight(edges, options)
    return Contents("nominations", nodes, edges, sources, targets, directed, weight)


def _by_header(sheet: Sheet) -> list[Column]:
    """Return the columns headed ``Friend 1`` or the like, or else a series of names."""
    found = [
        column
        for column in sheet.columns
        if (column.guess and column.guess.role == "friends")
        or _TIES.fullmatch(plain_name(column.header))
    ]
    if found:
        return found
    numbered = [c for c in sheet.columns if c.header[-1:].isdigit() and not c.guess]
    stems = {c: plain_name(c.header).rstrip("0123456789") for c in numbered}
    for stem, count in Counter(stems.values()).most_common(1):
        if count > 1 and stem:
            first = set(sheet.cells(sheet.columns[0]))
            named = columns_of_people(sheet.table, first, False)
            series = [column for column in numbered if stems[column] == stem]
            if any(column.header in named for column in series):
                return series
    return []


def _by_cells(sheet: Sheet, ids: Set[str]) -> list[Column]:
    nodes = {*ids, *sheet.cells(sheet.columns[0])}
    named = columns_of_people(sheet.table, nodes, True)
    # Such as "Not with", whose header gives it another meaning.
    found = [c for c in sheet.columns[1:] if c.header in named and not c.guess]
    if not found:
        raise UserError(
            Message(
                "{} has no columns of choices; name them with `friends`", sheet.path
            )
        )
    return found


def _choices(
    sheet: Sheet, people: People, columns: list[Column], ids: Set[str]
) -> Iterator[tuple[str, str]]:
    """Yield each person with each one whom they name, row by row."""
    everyone, directory = people.ids, people.directory
    if others := sorted(ids - {"", *everyone}):
        everyone = everyone + others
        directory = Directory(everyone, people.names + others, [])
    mentions = [directory.mentions(sheet.cells(column)) for column in columns]
    for person, cells in enumerate(zip(*mentions, strict=True)):
        for column, cell in zip(columns, cells, strict=True):
            for text, fits in cell:
                if len(fits) < 2:
                    yield everyone[person], everyone[fits[0]] if fits else text
                    continue
                note(
                    f"{sheet.where(person, column)}: {show(text)} fits "
                    f"{show_some(everyone[i] for i in fits)}, so this choice is dropped"
                )
