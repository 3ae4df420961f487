"""Choose the columns of wishes and of hard rules, and report the ones left in doubt."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from ..._convert.messages import Message, show, warn
from .._errors import UserError
from .._rules.columns import Cell
from .attributes import NO, YES
from .columns import GRID_HEADER, TEAM, RosterColumn, Sheet
from .evidence import may_be_other_numbers, names_people, small_numbers
from .names import Directory
from .people import People
from .phrases import ROLES, Meaning, meaning, means_nobody, stem

#: The outcome for a column that may name people, but whose role is not certain.
UNUSED = "unused"


class Series(NamedTuple):
    """Columns that share a role, such as ``Choice 1`` and ``Choice 2``."""

    columns: list[RosterColumn]
    meaning: Meaning | None
    #: For a grid of ticks, with a column for each person: the question, or "".
    question: str | None = None

    @property
    def headers(self) -> list[str]:
        """The whole text above the columns."""
        if self.question:
            return [self.question]
        return [" / ".join(c.headers) or f"column {c.at + 1}" for c in self.columns]


def named_columns(
    sheet: Sheet, named: Mapping[str, list[str]]
) -> dict[str, list[RosterColumn]]:
    """Return the columns that the user gave for each role; each has only one."""
    roles: dict[RosterColumn, str] = {}
    for role, names in named.items():
        for column in (c for name in names for c in sheet.named(name, role)):
            if roles.setdefault(column, role) != role:
                both = Message("both `{}` and `{}`", roles[column], role)
                raise UserError(f"{show(column.header)} is given as " + both)
    return {role: [c for c in roles if roles[c] == role] for role in named}


def find_series(
    sheet: Sheet, people: People, taken: Collection[RosterColumn]
) -> list[Series]:
    """Return the columns that are not `taken` and do not say who a person is."""
    found: dict[object, Series] = {}
    key: object
    for column in sheet.columns:
        if column in taken or column in people.id_columns + people.name_columns:
            continue
        if grid := _grid_header(column, people.directory):
            key, series = (grid[0],), Series([], meaning(grid[0]), grid[0])
        else:
            key = stem(column.header), column.meaning or column.at
            series = Series([], column.meaning)
        found.setdefault(key, series).columns.append(column)
    return list(found.values())


def choose_columns(
    sheet: Sheet,
    people: People,
    given: Mapping[str, list[RosterColumn]],
    attributes: Collection[RosterColumn],
) -> tuple[dict[str, list[RosterColumn]], list[Series]]:
    """Return the columns of each role, and those that may name people but are unused.

    A role has the columns `given`, or else those whose header says so. No doubt is
    raised about the columns that the user treats as `attributes`.
    """
    roles = {role: list(given.get(role, ())) for role in ROLES}
    # Last time's teams add to the fixed places, which are meant to last.
    adds_pins = [column.header for column in roles["pinned"]] == [TEAM]
    unused = []
    for series in find_series(sheet, people, set().union(*given.values())):
        role = role_of(sheet, people, series)
        if role in ROLES and (role not in given or (role == "pinned" and adds_pins)):
            roles[role] += series.columns
            continue
        filled = any(any(sheet.cells(column)) for column in series.columns)
        in_doubt = role == UNUSED or (role and given[role])
        if in_doubt and filled and not set(series.columns) <= set(attributes):
            unused.append(series)
            text = "{}: {}, or as `ignore` if it holds no wishes or rules"
            warn(Message(text, sheet.path, _why_unused(series, role)))
    return roles, unused


def quoted(headers: Iterable[str]) -> str:
    """Return headers in full, since their last word may be the one that matters."""
    return ", ".join(map(repr, headers))


def _why_unused(series: Series, role: str | None) -> Message:
    headers = quoted(series.headers)
    if role != UNUSED:
        return Message("`{}` leaves out {}. Pass it as `{}` too", role, headers, role)
    reason = "its header is not one of those recognised"
    if series.meaning and series.meaning.role in ROLES:
        reason = "its cells may stand for something else, such as groups or projects"
    return Message(
        "column {} seems to name people, but is not used, because {}. Pass it as "
        "`friends`, `apart` or `together`",
        headers,
        reason,
    )


def role_of(sheet: Sheet, people: People, series: Series) -> str | None:
    """Return a role, `UNUSED`, or None."""
    header, directory = series.meaning, people.directory
    columns = [sheet.cells(column) for column in series.columns]
    said = {cell for cells in columns for cell in cells if not means_nobody(cell)}
    has_role = header is not None and header.role in ROLES
    if series.question is not None:
        ticks = all(cell.casefold() in YES or cell.casefold() in NO for cell in said)
        return header.role if header and has_role and ticks else UNUSED
    if header is None or not has_role:
        return UNUSED if any(names_people(c, people.anyone) for c in columns) else None
    if header.role == "pinned":
        return header.role
    fits = any(m.people for found in directory.mentions(said) for m in found)
    if fits and may_be_other_numbers(columns, header, directory):
        return UNUSED
    if not header.needs_evidence:
        # A hard rule must not go unread for a misspelt name. "Friends" may hold Y or N.
        filled = [cell for cells in columns for cell in cells if cell]
        repeats = 4 * len(said) <= len(filled) and said and not fits
        return None if header.role == "friends" and repeats else header.role
    if fits and small_numbers(*columns):
        warn(
            f"{sheet.path}: the numbers in {quoted(series.headers)} are read as ids "
            + Message("of people; confirm with `{}`, or pass `ignore`", header.role)
        )
        return header.role
    if not said or any(names_people(cells, directory) for cells in columns):
        return header.role
    return UNUSED if fits or header.role != "friends" else None


def _grid_header(column: RosterColumn, directory: Directory) -> tuple[str, int] | None:
    """Return the question and the person, if the header ends in someone's name."""
    parts = GRID_HEADER.fullmatch(column.header)
    question, name = (parts[1], parts[2] or parts[3]) if parts else ("", column.header)
    fits = directory.whole(name.strip())
    if column.role or len(fits) != 1 or len(name) < 2 or name.isdigit():
        return None
    above = [text for text in column.headers if text != column.header]
    return " ".join([*above, question]).strip(), fits[0]


def naming_cells(
    sheet: Sheet, people: People, column: RosterColumn
) -> tuple[list[Cell], bool]:
    """Return a column's filled cells, and whether they were ticks, which become ids."""
    texts = enumerate(sheet.cells(column))
    cells = [Cell(at, text, sheet.where(at, column)) for at, text in texts if text]
    if (grid := _grid_header(column, people.directory)) is None:
        return cells, False
    for _, text, where in cells:
        if not (text.casefold() in YES or text.casefold() in NO or means_nobody(text)):
            raise UserError(
                f"{where}: {show(text)} is neither a tick, such as Yes or x, nor empty"
            )
    ticks = (cell for cell in cells if cell.text.casefold() in YES)
    return [cell._replace(text=people.ids[grid[1]]) for cell in ticks], True
