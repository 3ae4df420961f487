"""From a roster's file to the graph of wishes and the hard rules."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

from ..._convert.lookup import is_collection
from ..._convert.messages import Message, show, show_some, warn
from .._build import build_graph
from .._errors import UserError
from .attributes import read_attribute
from .columns import RosterColumn, Sheet
from .names import Mention
from .people import People, read_people
from .pins import Pins, read_pins
from .roles import choose_columns, named_columns, naming_cells
from .rows import read_sheet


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


def load_roster(
    path: Path,
    columns: Mapping[str, str | Sequence[str] | None],
    *,
    missing_value: str | Sequence[str],
    sheet_name: str | int | None,
    encoding: str | None,
    decimal: str | None,
    keep_case: bool,
    asked_for: Sequence[str] = (),
) -> Roster:
    """Read a roster; `columns` has the user's choice for each role, or None.

    `asked_for` has the columns that the caller will use as attributes, each perhaps
    followed by ``=`` and a value.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {show(decimal)}")
    named = {role: _texts(role, v) for role, v in columns.items() if v is not None}
    blanks = _texts("missing_value", missing_value)
    sheet = read_sheet(path, named, blanks, sheet_name, encoding)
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
    pins = read_pins(sheet, roles["pinned"], people.directory)
    rules: dict[str, Any] = {
        role: list(_pairs(sheet, people, role, roles[role]))
        for role in ("together", "apart")
    }
    rules["pinned"] = {people.ids[p]: team for p, (team, _) in pins.places.items()}
    if pins.names:
        rules["team_names"] = pins.names
    wishes = dict.fromkeys(_pairs(sheet, people, "friends", roles["friends"]))
    nodes = zip(people.ids, _node_data(people, attributes), strict=True)
    graph = build_graph(nodes, [(u, v, {}) for u, v in wishes], directed=True)
    taken = {"id": people.id_columns, "name": people.name_columns} | roles
    graph.graph["columns"] = {role: [c.header for c in taken[role]] for role in taken}
    graph.graph["unused_columns"] = [text for s in unused for text in s.headers]
    return Roster(sheet, people, roles, private, attributes, pins, graph, rules)


def _texts(argument: str, value: Any) -> list[str]:
    texts = list(value) if is_collection(value) else [value]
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


def _pairs(
    sheet: Sheet, people: People, role: str, columns: list[RosterColumn]
) -> Iterator[tuple[str, str]]:
    """Yield each person with each one whom they name, row by row."""
    texts = (naming_cells(sheet, people, column) for column in columns)
    mentions = list(map(people.directory.mentions, texts))
    for person, cells in enumerate(zip(*mentions, strict=True)):
        for column, cell in zip(columns, cells, strict=True):
            # A list of companions may well begin with the one who wrote it.
            for mention in [m for m in cell if m.people != [person]] or cell:
                if len(mention.people) == 1 and mention.people != [person]:
                    yield people.ids[person], people.ids[mention.people[0]]
                    continue
                fault = f"{sheet.where(person, column)}: {_fault(people, mention)}"
                if role == "friends":
                    warn(f"{fault}. This wish is dropped")
                elif role == "together" and mention.people == [person]:
                    warn(f"{fault}, which asks for nothing")
                else:
                    raise UserError(
                        f"{fault}. Correct it, as this rule has to hold, or name it "
                        + Message("with `missing_value` if it means nobody")
                    )


def _fault(people: People, mention: Mention) -> str:
    text, count = show(mention.text), len(mention.people)
    if count == 1:
        return f"{text} is the person in this very row"
    if count:
        fitting = show_some(map(people.label, mention.people))
        return f"{text} fits {count:,} people: {fitting}"
    nearest = show_some(map(people.label, people.directory.nearest(mention.text)))
    return f"{text} is nobody in the roster" + (nearest and f"; the nearest: {nearest}")
