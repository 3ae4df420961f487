"""Read a rule from a table: of node and label, or with a set on each row."""

import re
from collections.abc import Collection, Iterator, Sequence

from ..._convert.messages import Message, show_count, show_some, warn
from .._errors import UserError
from .._formats.ends import END_NAMES
from .._nodes.node_table import COMMUNITY_NAMES, find_communities
from .._origins import LABELS, NAMES, Origin
from .._roster.columns import RosterColumn, Sheet, unescaped
from .._roster.names import Directory
from .._roster.phrases import meaning, stem
from .._tables.grid import Grid
from .._tables.headers import has_names, may_number_columns, numbers_columns
from .._tables.numbers import counts_up, is_number
from .._tables.table import find_table
from .columns import Cell, Rule, RuleReader

#: What tells ``person_a`` from ``person_b``, or ``Pupil 1`` from ``Pupil 2``.
_COUNTER = re.compile(r"[#abcijuvxy]$")


class RuleTable:
    """A table's column of people, and the columns that say something of them."""

    def __init__(
        self, reader: RuleReader, grid: Grid, origin: Origin, blanks: Collection[str]
    ) -> None:
        self.reader, self.name, self.reading = reader, origin.name, origin.reading
        directory, labelled = reader.directory, [[name] for name in COMMUNITY_NAMES]
        if not (origin.columns or origin.reading) and (
            reader.role == "pinned"
            or any(has_names(row, labelled) for row in grid.head.values())
        ):
            nodes, label = find_communities(grid, [directory.keys])
            self.sheet, self.reading = Sheet(nodes.table, blanks), LABELS
            columns = [self.sheet.find(c or "")[0] for c in (nodes.id_column, label)]
        else:
            self.sheet = _sheet(grid, directory, origin.columns, blanks)
            named = (self.sheet.named(name, reader.role) for name in origin.columns)
            columns = [c for found in named for c in found] or self._likely_columns()
        self.first, *self.rest = columns

    def rule(self) -> Rule:
        """Return the sets that the table asks for."""
        if (self.reading or self._likely_reading()) == LABELS:
            return self.reader.by_label(self.name, self.labels())
        columns = [self.first, *self.rest]
        rows = zip(*map(self._people, columns), strict=True)
        # In a row of "Name, Not with 1, Not with 2" the last two may meet.
        if len(self.rest) == 1 or any(c.role == self.reader.role for c in self.rest):
            groups = [[u, v] for us, *vs in rows for u in us for v in _joined(vs)]
        else:
            groups = list(map(_joined, rows))
        sets = [s for people in groups if len(s := tuple(dict.fromkeys(people))) > 1]
        self._check_names(columns, bool(sets))
        return Rule(self.name, NAMES, sets)

    def labels(self) -> list[Cell]:
        """Return everyone's label."""
        if len(self.rest) != 1:
            raise UserError(
                f"{self.name} needs one column of labels; " + self._choose()
            )
        cells = self._beside()
        self._check_names([self.first], self.reader.role != "pinned" and len(cells) > 1)
        return cells

    def _people(self, column: RosterColumn) -> Iterator[list[int]]:
        for named in self.reader.directory.mentions(self.sheet.cells(column)):
            yield [mention.people[0] for mention in named if len(mention.people) == 1]

    def _beside(self) -> list[Cell]:
        [column] = self.rest
        rows = zip(self._people(self.first), self.sheet.cells(column), strict=True)
        return [
            Cell(person, text, self.sheet.where(row, column))
            for row, (people, text) in enumerate(rows)
            for person in people
            if text
        ]

    def _check_names(self, columns: Sequence[RosterColumn], binds: bool) -> None:
        """Report strangers. They pass for leavers if the rest of the rule `binds`."""
        reader, strangers = self.reader, {}
        for column in columns:
            mentions = reader.directory.mentions(self.sheet.cells(column))
            for row, mention in ((i, m) for i, ms in enumerate(mentions) for m in ms):
                is_misspelt = not mention.people and reader.meant_by(mention)
                if mention.people[1:] or (is_misspelt and not reader.leavers):
                    reader.report(mention, self.sheet.where(row, column))
                elif not mention.people:
                    strangers[mention.text] = row
        if strangers:
            one = ("person", "people") if reader.is_roster else ("node", "nodes")
            fault = (
                f"{self.name} lists {show_count(len(strangers), *one)} that the "
                f"{reader.whole} lacks ({show_some(strangers)})"
            )
            if not (binds or reader.leavers):
                raise UserError(fault)
            warn(f"{fault}; the rule holds for the others")

    def _likely_reading(self) -> str:
        if len(self.rest) != 1 or self._are_alike([self.first, *self.rest]):
            return NAMES
        texts = set(self.sheet.cells(self.rest[0])) - {""}
        mentions = self.reader.directory.mentions(texts)
        fits = any(self.reader.meant_by(m) for named in mentions for m in named)
        usual = NAMES if fits and not all(map(is_number, texts)) else LABELS
        header = self.rest[0].header
        return self.reader.reading_of(self.name, header, self._beside(), usual)

    def _likely_columns(self) -> list[RosterColumn]:
        sheet = self.sheet
        columns = list(sheet.columns)
        if len(columns) > 2 and not columns[0].header:
            del columns[: counts_up(sheet.typed(columns[0]))]  # pandas' row numbers
        if len(columns) < 3:  # the labels may come first
            return sorted(columns, key=lambda column: not any(self._people(column)))
        columns = [column for column in columns if any(sheet.cells(column))]
        people = [column for column in columns if self._has_people(column)]
        if len(people) < 2:
            fault = f"{self.name} has more than a column of people and one of labels; "
            raise UserError(fault + self._choose())
        first, *rest = people
        used = [first, *([c for c in rest if c.role == self.reader.role] or rest)]
        if unused := [column.header for column in columns if column not in used]:
            fault = f"{self.name}: column {show_some(unused)} is not used; to confirm, "
            warn(fault + self._choose(used))
        elif sheet.table.has_header and not (used[1].role or self._are_alike(used)):
            fault = f"{self.name}: each row is read as one set of people; to confirm, "
            warn(fault + self._choose(used))
        return used

    def _has_people(self, column: RosterColumn) -> bool:
        mentions = self.reader.directory.mentions(self.sheet.cells(column))
        found = [bool(mention.people) for named in mentions for mention in named]
        return 2 * sum(found) >= len(found) > 0

    def _are_alike(self, columns: Sequence[RosterColumn]) -> bool:
        """Return whether the headers say that the columns hold one kind of thing."""
        headers = [column.header for column in columns]
        stems = {_COUNTER.sub("", stem(header)) for header in headers}
        is_series = len(stems) == 1 and not is_number(headers[0])
        return is_series or has_names(headers, END_NAMES)

    def _choose(self, columns: Sequence[RosterColumn] = ()) -> str:
        numbers = ",".join(str(column.at + 1) for column in columns) or "1,2"
        text = "give the columns by name or number, as in `{}={}`"
        return Message(text, self.reader.role, repr(f"{self.name}={numbers}"))


def _joined(lists: Sequence[list[int]]) -> list[int]:
    return [person for people in lists for person in people]


def _sheet(
    grid: Grid, directory: Directory, wanted: Sequence[str], blanks: Collection[str]
) -> Sheet:
    """Return the table, whose data begins with the first row that names someone."""
    expected = [wanted] if not all(map(str.isdigit, wanted)) else []

    is_pandas = may_number_columns(grid) and numbers_columns(grid)
    numbers = grid.head[grid.numbers[0]] if is_pandas else None

    def is_data(row: list[str]) -> bool:
        if has_names(row, expected) or row is numbers:
            return False
        mentions = directory.mentions(unescaped(c) for c in row if not meaning(c))
        texts = (mention.text for named in mentions for mention in named)
        return is_number(row[0]) or any(map(directory.whole, texts))

    return Sheet(find_table(grid, expected, is_data), blanks)
