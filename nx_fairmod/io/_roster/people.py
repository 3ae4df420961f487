"""Tell who is in each row of a roster."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..._convert.messages import Message, show, show_some, warn
from .._errors import UserError
from .._tables.cells import ERROR
from .columns import RosterColumn, Sheet
from .evidence import DATE_OR_TIME, may_be_ids
from .names import Directory, name_keys
from .phrases import stem, words


class People(NamedTuple):
    """Everyone in row order, and the columns that say who they are."""

    ids: list[str]
    names: list[str]
    directory: Directory
    id_columns: list[RosterColumn]
    name_columns: list[RosterColumn]
    #: With names, even if no header says where they are.
    anyone: Directory


def read_people(
    sheet: Sheet, given: list[RosterColumn], taken: set[RosterColumn]
) -> People:
    """Return the people by the `given` columns, or by the likeliest not `taken`."""

    def headed(role: str) -> list[RosterColumn]:
        """Return the columns in use for a role, the fullest and likeliest first."""
        found = [c for c in sheet.columns if c.role == role and c not in taken]
        found.sort(key=lambda column: (sheet.cells(column).count(""), column.meaning))
        return [column for column in found if any(sheet.cells(column))]

    first, last, whole = (
        headed(role)[:1] for role in ("first name", "last name", "name")
    )
    if first and last:  # a survey may know only some recipients, and ask everyone
        has_gaps = whole and "" in _joined(sheet, first + last)
        name_columns = whole if has_gaps else first + last
    elif whole and (first or last) and not _contains(sheet, *whole, *first, *last):
        name_columns = first + whole + last  # "Name" is then the other half
    else:
        name_columns = whole or first or last
    codes = headed("id") + headed("code")
    choices = [headed("id")[:1], name_columns, *([code] for code in codes)]
    choices = [given] if given else list(filter(None, choices))
    id_columns = choices[0] if choices else _first_column(sheet, taken)
    if "" in _joined(sheet, id_columns):  # some have no id, but may have a name
        usable = (c for c in choices if not _fault(sheet, c, c == name_columns))
        id_columns = next(usable, id_columns)
    if not name_columns and id_columns[0] not in codes:
        name_columns = id_columns
    # Ids, and whatever the user chose, differ if their text does.
    if fault := _fault(sheet, id_columns, not given and id_columns == name_columns):
        raise UserError(fault)
    ids = _joined(sheet, id_columns)
    names = _joined(sheet, name_columns) or [""] * len(ids)
    others = {c: sheet.cells(c) for c in codes if c not in id_columns}
    # Whatever its header, a column of distinct codes may be what others refer to.
    free = (c for c in sheet.columns if c not in taken and c not in id_columns)
    unnamed = [sheet.cells(c) for c in free if may_be_ids(sheet.cells(c), c)]
    anyone = directory = Directory(ids, names, known := [*others.values(), *unnamed])
    if not name_columns:
        columns = (sheet.cells(c) for c in sheet.columns if not c.role)
        likely = (cells for cells in columns if _may_be_names(cells))
        anyone = Directory(ids, next(likely, names), known)
    people = People(ids, names, directory, id_columns, name_columns, anyone)
    _check_second_answers(sheet, people, others, bool(given))
    _check_second_list(sheet, people, taken)
    return people


def _may_be_names(cells: list[str]) -> bool:
    are_words = all(cell[:1].isalpha() and not cell[-1].isdigit() for cell in cells)
    return are_words and 2 * len(set(cells)) > len(cells)


def _check_second_list(sheet: Sheet, people: People, taken: set[RosterColumn]) -> None:
    """Report a second column with the header of the names, but with other names."""
    own, known = people.name_columns, {w for name in people.names for w in words(name)}
    headers = {stem(column.header).strip("#") for column in own}
    for column in (c for c in sheet.columns if c not in own and c not in taken):
        cells = sheet.cells(column) if stem(column.header).strip("#") in headers else []
        if strangers := [cell for cell in cells if not known.issuperset(words(cell))]:
            warn(
                f"{sheet.path}: column {column.at + 1} ({show(column.header)}) may be "
                f"a second list, whose people ({show_some(strangers)}) are not read; "
                "if so, move it below the first"
            )


def _contains(sheet: Sheet, whole: RosterColumn, part: RosterColumn) -> bool:
    pairs = zip(sheet.cells(whole), sheet.cells(part), strict=True)
    return all(half.casefold() in name.casefold() for name, half in pairs)


def _first_column(sheet: Sheet, taken: set[RosterColumn]) -> list[RosterColumn]:
    """Fall back on the first column that is no timestamp, below a certain header."""
    times = [c for c in sheet.columns if DATE_OR_TIME.search(sheet.cells(c)[0])]
    free = [column for column in sheet.columns if column not in times]
    over_times = any(not DATE_OR_TIME.search(column.header) for column in times)
    is_sure = taken or over_times or any(column.role for column in sheet.columns)
    has_header = is_sure or any(_heads_its_cells(sheet, c) for c in sheet.columns)
    if not (free and has_header) or free[0] in taken or free[0].role:
        raise UserError(
            f"{sheet.path} has no column in use headed Name or ID. Its first row is "
            f"{show_some(next(iter(sheet.table.grid.head.values())), 20)}. If that is "
            "a person, add a header above it, with Name over the names; if it is the "
            + Message("header, choose a column with `id`")
        )
    if free[0].at or not is_sure:
        warn(
            f"{sheet.path} has no column headed Name or ID, so people are named by "
            + Message("{}; confirm or change that with `id`", repr(free[0].header))
        )
    return free[:1]


def _heads_its_cells(sheet: Sheet, column: RosterColumn) -> bool:
    """Return whether a header is not one more value: the values all come again."""
    times = Counter(filter(None, sheet.cells(column)))
    is_new = sheet.table.has_header and column.header not in times
    return is_new and len(times) > 1 and min(times.values()) > 1


def _joined(sheet: Sheet, columns: list[RosterColumn]) -> list[str]:
    rows = zip(*map(sheet.cells, columns), strict=True)
    return [" ".join(" ".join(row).split()) for row in rows]


def _repeats(keys: Iterable[object]) -> Iterator[tuple[int, int]]:
    """Yield each row whose key an earlier row has, after that row."""
    seen: dict[object, int] = {}
    for person, key in enumerate(keys):
        if key and (other := seen.setdefault(key, person)) != person:
            yield other, person


def _fault(sheet: Sheet, columns: list[RosterColumn], loosely: bool) -> str | None:
    """Return why these columns do not tell people apart, if they do not."""
    ids = _joined(sheet, columns)
    for person, text in enumerate(ids):
        if not words(text) or ERROR.search(text):
            where = sheet.where(person, columns[0])
            return f"{where} names nobody; fill it in, or delete the row"
    if repeat := next(_repeats(name_keys(ids) if loosely else ids), None):
        other, person = repeat
        return (
            f"{sheet.where(person, columns[0])}: {show(ids[person])} is in row "
            f"{sheet.rows[other]} too. Delete one row or, if they are two people, "
            + Message("name a column that tells them apart with `id`")
        )
    return None


def _check_second_answers(
    sheet: Sheet, people: People, codes: dict[RosterColumn, list[str]], chosen: bool
) -> None:
    """Report two rows that may be one person, as when ids number a form's answers."""
    names = list(name_keys(people.names))
    # A form may put "anonymous" in every row.
    personal = [cells for cells in codes.values() if 2 * len(set(cells)) > len(cells)]
    pairs = {
        pair: f"share {show(cells[pair[0]])}"
        for cells in personal
        for pair in _repeats([cell.casefold() for cell in cells])
    }
    namesakes = [(u, v) for u, v in pairs if names[u] == names[v] != ""]
    if namesakes and not chosen:
        first, second = namesakes[0]
        raise UserError(
            f"{sheet.path}: rows {sheet.rows[first]} and {sheet.rows[second]} are "
            f"both {show(people.names[first])}, and {pairs[first, second]}. Delete "
            + Message("one or, if they are two people, name their ids with `id`")
        )
    header = people.id_columns[0].header
    if not chosen and not {"id", "response"}.isdisjoint(words(header)[:1]):
        pairs = dict.fromkeys(_repeats(names), "have the same name") | pairs
    for (first, second), reason in pairs.items():
        warn(
            f"{sheet.path}: rows {sheet.rows[first]} and {sheet.rows[second]} "
            f"({show(people.directory.label(second))}) {reason}, and are read as two "
            "people; if they are one, delete a row"
        )
