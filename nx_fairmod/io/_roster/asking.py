"""Say how a roster was read, and check what the command asks of its rows."""

from typing import Any

import numpy as np

from ..._convert.lookup import suggest
from ..._convert.messages import Message, show, show_count, show_some, warn
from ...teams._hard import read_sizes
from .._errors import UserError
from .._rules.columns import describe
from .._tables.categories import category_key, warn_of_lookalikes, warn_of_missing
from .._tables.numbers import is_number, parse_number
from .columns import RosterColumn
from .loading import Roster


def reading(roster: Roster) -> str:
    """Return which columns were taken for what, for the user to check."""
    graph = roster.graph
    found = {
        "id": show_count(len(graph), "person", "people"),
        "friends": show_count(graph.number_of_edges(), "wish", "wishes"),
    }
    columns = graph.graph["columns"]
    lines = {
        role: f"{text} from {', '.join(map(show, columns[role]))}"
        for role, text in found.items()
        if columns[role]
    }
    lines |= {r: describe(r, rules) for r, rules in roster.sets.items() if rules}
    if columns["name"] not in ([], columns["id"]):
        lines["id"] += f", named in {', '.join(map(show, columns['name']))}"
    if sources := ", ".join(map(show, roster.pins.sources)):
        places = show_count(len(roster.pins.places), "fixed place")
        lines["pinned"] = f"{places} from {sources}"
    if roster.pins.names:
        lines["pinned"] += f", in the teams {show_some(roster.pins.names.values(), 20)}"
    lines.setdefault("friends", "no wishes (name their column with --friends)")
    return "read " + "; ".join(lines.values())


def sizes(
    roster: Roster, n_teams: int | None, size: int | list[int] | None
) -> dict[str, Any]:
    """Return `form_teams`'s argument for the sizes, once sure that the pins fit it."""
    n, (places, names, _) = len(roster.graph), roster.pins
    asked = read_sizes(n, n_teams, size)
    for team, cell in places.values():
        if team >= asked.n_teams:
            known = f"; the roster names {show_some(names.values(), 20)}" * bool(names)
            raise UserError(
                f"{cell.where}: there is no team {roster.pins.name(team)} among "
                f"{show_count(asked.n_teams, 'team')}{known}"
            )
    found = np.bincount([team for team, _ in places.values()], minlength=asked.n_teams)
    fits = ((asked.fewest <= found) & (found <= asked.most)).all()
    if len(places) < n or fits or not found.all():
        return {"n_teams": n_teams, "size": size}
    warn(
        "everyone has a fixed place, so the teams are checked at the sizes that they "
        f"have ({show_some(found, 20)}) and not as {asked}"
    )
    return {"size": found.tolist()}


def firm_rules(
    roster: Roster, balance: list[str], means: list[str], never_alone: list[str]
) -> dict[str, Any]:
    """Return `form_teams`'s arguments for ``COL``, ``COL=TOLERANCE``, ``COL=VALUE``."""
    return {
        "balance": [_attribute(roster, name) for name in balance],
        "means": [_score(roster, request) for request in means],
        "never_alone": [_minority(roster, request) for request in never_alone],
    }


def _column(roster: Roster, name: str, argument: str) -> tuple[RosterColumn, list[Any]]:
    column, *others = roster.sheet.named(name, argument)
    if others:
        fault = Message("is the header of several columns; rename one")
    elif column not in roster.attributes:
        fault = Message("names people or teams, and is no attribute unless in `ignore`")
    elif all(value is None for value in roster.attributes[column]):
        fault = Message("is empty")
    else:
        return column, roster.attributes[column]
    raise UserError(Message("`{}` {} {}", argument, show(name), fault))


def _attribute(roster: Roster, name: str) -> str:
    column, values = _column(roster, name, "balance")
    distinct = [value for value in dict.fromkeys(values) if value is not None]
    warn_of_missing(map(str, distinct), f"a value of {show(column.header)}")
    warn_of_lookalikes([v for v in distinct if isinstance(v, str)], column.header)
    if any(isinstance(value, float) and value % 1 for value in distinct):
        warn(
            f"each of the {len(distinct):,} values of {show(column.header)} is spread "
            + Message("on its own; to even out a score, pass it as `means`")
        )
    return column.header


def _score(roster: Roster, request: str) -> tuple[str, float | None]:
    name, tolerance = roster.sheet.split(request)
    column, values = _column(roster, name, "means")
    if texts := [at for at, value in enumerate(values) if isinstance(value, str)]:
        person = next((at for at in texts if not is_number(values[at])), texts[0])
        advice = Message("correct it, clear it, or name it with `missing_value`")
        if is_number(values[person]):
            advice = Message("write all in one way, or say which mark with `decimal`")
        raise UserError(
            f"{roster.sheet.where(person, column)}: {show(values[person])} is not "
            + Message("plainly a number, as `means` needs; {}", advice)
        )
    if tolerance is not None and not is_number(tolerance):
        fault = "the tolerance of `means` {} must be a number, not {}"
        raise UserError(Message(fault, show(name), show(tolerance)))
    amount = parse_number(tolerance.replace(",", ".")) if tolerance else None
    return column.header, amount


def _minority(roster: Roster, request: str) -> tuple[str, Any]:
    name, text = roster.sheet.split(request)
    column, values = _column(roster, name, "never_alone")
    pairs = zip(roster.sheet.typed(column), values, strict=True)
    known = {typed: v for cell, v in pairs if v is not None for typed in (cell, str(v))}
    if not text:
        example = show(f"{column.header}={next(filter(None, known))}")
        raise UserError(
            Message("`never_alone` needs a column and a value, as in {}", example)
        )
    warn_of_lookalikes(sorted({v for v in values if isinstance(v, str)}), column.header)
    for typed, value in sorted(known.items(), key=lambda item: item[0] != text):
        if category_key(typed) == category_key(text):
            return column.header, value
    raise UserError(
        Message("`never_alone`: nobody has {} in {}; ", show(text), show(column.header))
        + suggest(text, filter(None, known))
    )
