"""From a roster's file to the graph of wishes and the hard rules."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

from ..._convert.lookup import is_collection
from ..._convert.messages import show, warn
from .._options import Options
from .._origins import NAMES, Origin, parse_origin
from .._rules.columns import NO_PINS, Cell, Rule, RuleReader, warn_if_idle
from .._rules.tables import RuleTable
from .._tables.grid import read_grid
from .attributes import read_attribute
from .columns import RosterColumn, Sheet
from .people import People, read_people
from .pins import Pins, read_pins
from .roles import choose_columns, named_columns, naming_cells
from .rows import read_sheet

_RULES = "together", "apart", "pinned"


class Roster(NamedTuple):
    """All that a roster says, and where in its table it says it."""

    sheet: Sheet
    people: People
    #: The columns of wishes and of each hard rule.
    roles: dict[str, list[RosterColumn]]
    #: Those columns, and any other that may name people.
    private: set[RosterColumn]
    #: Every other column's values by person, with None for a blank.
    attributes: dict[RosterColumn, list[Any]]
    pins: Pins
    graph: nx.DiGraph
    rules: dict[str, Any]
    #: What each column or table gave to `together` and `apart`.
    sets: dict[str, list[Rule]]


def load_roster(
    options: Options,
    columns: Mapping[str, str | Sequence[str] | None],
    asked_for: Sequence[str] = (),
) -> Roster:
    """Read a roster; `columns` has the user's choice for each role, or None.

    `asked_for` has the columns that the caller will use as attributes, each perhaps
    followed by ``=`` and a value.
    """
    decimal, keep_case = options.decimal, options.keep_case
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {show(decimal)}")
    named = {role: _texts(role, v) for role, v in columns.items() if v is not None}
    blanks = _texts("missing_value", options.missing_value)
    bare = {role: [parse_origin(t).name for t in named[role]] for role in named}
    sheet = read_sheet(options._replace(missing_value=blanks), bare)
    origins = {r: [_origin(sheet, text) for text in named.get(r, ())] for r in _RULES}
    for role in filter(origins.get, _RULES):
        named[role] = [origin.name for origin in origins[role] if not origin.is_file]
        if not named[role]:  # a table adds to the columns that are found
            del named[role]
    given = named_columns(sheet, named)
    people = read_people(sheet, given.pop("id", []), set().union(*given.values()))
    in_use = [c for text in asked_for for c in sheet.find(sheet.split(text)[0])]
    roles, unused = choose_columns(sheet, people, given, in_use)
    used = {*people.id_columns, *people.name_columns}.union(*roles.values())
    private = set[RosterColumn]().union(*roles.values(), *(s.columns for s in unused))
    private.update(set(given.get("ignore", ())).difference(in_use))
    attributes = {
        column: read_attribute(sheet, column, decimal, keep_case or column in private)
        for column in sheet.columns
        if column not in used and column.header
    }
    stated = _StatedRules(sheet, people, roles, origins, options)
    pins = stated.pins()
    sets = {role: stated.sets(role) for role in ("together", "apart")}
    rules: dict[str, Any] = {
        role: stated.by_id(members for rule in found for members in rule.sets)
        for role, found in sets.items()
    }
    rules["pinned"] = {people.ids[p]: team for p, (team, _) in pins.places.items()}
    if pins.names:
        rules["team_names"] = pins.names
    graph = nx.DiGraph()
    graph.add_nodes_from(zip(people.ids, _node_data(people, attributes), strict=True))
    graph.add_edges_from(stated.wishes())
    taken = {"id": people.id_columns, "name": people.name_columns} | roles
    graph.graph["columns"] = {role: [c.header for c in taken[role]] for role in taken}
    graph.graph["unused_columns"] = [text for s in unused for text in s.headers]
    return Roster(sheet, people, roles, private, attributes, pins, graph, rules, sets)


def _origin(sheet: Sheet, text: str) -> Origin:
    """Return what a rule's text names. A column goes before a file of its name."""
    return Origin(text, False) if sheet.find(text) else parse_origin(text)


def _texts(argument: str, value: Any) -> list[str]:
    texts = list(value) if is_collection(value) else [value]
    texts = [os.fspath(t) if isinstance(t, os.PathLike) else t for t in texts]
    if not all(isinstance(text, str) for text in texts):
        raise TypeError(
            f"{argument} must be text or a list of texts, not {show(value)}"
        )
    return list(filter(None, texts))


def _node_data(
    people: People, attributes: dict[RosterColumn, list[Any]]
) -> Iterator[dict[str, Any]]:
    columns: dict[str, list[Any]] = {}
    if people.names != people.ids:
        columns["name"] = [name or None for name in people.names]
    for column, values in attributes.items():
        suffix = f" ({column.at + 1})" if column.header in columns else ""
        columns[column.header + suffix] = values
    for person in range(len(people.ids)):
        yield {k: row[person] for k, row in columns.items() if row[person] is not None}


class _StatedRules(NamedTuple):
    """Where a roster's rules stand."""

    sheet: Sheet
    people: People
    #: By role: its columns, and what the user gave for it.
    columns: Mapping[str, list[RosterColumn]]
    origins: Mapping[str, list[Origin]]
    options: Options

    def wishes(self) -> list[tuple[str, ...]]:
        """Return each person with each one whom they wish to be with."""
        read, columns = self._reader("friends").pairs, self.columns["friends"]
        pairs = (pair for column in columns for pair in read(self._cells(column)))
        return self.by_id(pairs)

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
        return RuleReader(role, self.people.directory, True, self.options.keep_case)

    def _cells(self, column: RosterColumn) -> list[Cell]:
        return naming_cells(self.sheet, self.people, column)[0]

    def _tables(self, role: str) -> Iterator[RuleTable]:
        for origin in (origin for origin in self.origins[role] if origin.is_file):
            grid = read_grid(Path(origin.name), encoding=self.options.encoding)
            yield RuleTable(self._reader(role), grid, origin, self.sheet.blanks)
