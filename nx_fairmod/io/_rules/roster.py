"""Read the wishes and hard rules of a roster, from its columns and from tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ..._convert.messages import warn
from .._origins import NAMES, Origin
from .._roster.columns import RosterColumn, Sheet
from .._roster.people import People
from .._roster.pins import Pins, read_pins
from .._roster.roles import naming_cells
from .._tables.grid import read_grid
from .columns import NO_PINS, Cell, Rule, RuleReader, warn_if_idle
from .tables import RuleTable


class RosterRules(NamedTuple):
    """Where a roster's rules stand."""

    sheet: Sheet
    people: People
    #: By role: its columns, and what the user gave for it.
    columns: Mapping[str, list[RosterColumn]]
    origins: Mapping[str, list[Origin]]
    encoding: str | None
    keep_case: bool

    def wishes(self) -> list[tuple[str, ...]]:
        """Return each person with each one whom they wish to be with."""
        read, columns = self._reader("friends").pairs, self.columns["friends"]
        pairs = (pair for column in columns for pair in read(self._cells(column)))
        return list(dict.fromkeys(self.by_id(pairs)))

    def sets(self, role: str) -> list[Rule]:
        """Return what each column or table asks for. A known header means names."""
        stated = {
            column: origin.reading
            for origin in self.origins[role]
            if not origin.is_file
            for column in self.sheet.named(origin.name, role)
        }
        rules = []
        for column in self.columns[role]:
            cells, is_grid = naming_cells(self.sheet, self.people, column)
            reading = NAMES if is_grid else stated.get(column, NAMES)
            rules.append(self._reader(role).read(column.header, cells, reading))
        rules += [table.rule() for table in self._tables(role)]
        if self.origins[role]:
            warn_if_idle(role, rules)
        return rules

    def pins(self) -> Pins:
        """Return the fixed places."""
        places = [(c.header, self._cells(c)) for c in self.columns["pinned"]]
        places += [(table.name, table.labels()) for table in self._tables("pinned")]
        pins = read_pins(places, self.people.directory)
        if self.origins["pinned"] and not pins.places:
            warn(NO_PINS)
        return pins

    def by_id(self, sets: Iterable[Sequence[int]]) -> list[tuple[str, ...]]:
        """Return sets of positions as ids, in the order of their first members."""
        ordered = sorted(sets, key=lambda members: members[0])
        return [tuple(map(self.people.ids.__getitem__, members)) for members in ordered]

    def _reader(self, role: str) -> RuleReader:
        return RuleReader(role, self.people.directory, True, self.keep_case)

    def _cells(self, column: RosterColumn) -> list[Cell]:
        return naming_cells(self.sheet, self.people, column)[0]

    def _tables(self, role: str) -> Iterator[RuleTable]:
        for origin in (origin for origin in self.origins[role] if origin.is_file):
            grid = read_grid(Path(origin.name), encoding=self.encoding)
            yield RuleTable(self._reader(role), grid, origin, self.sheet.blanks)
