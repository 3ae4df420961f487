"""Check what the command asks of a roster, while its rows are still known."""

from typing import Any

from ..._convert.lookup import suggest
from ..._convert.messages import Message, show, show_count
from ..._convert.values import as_float
from ...teams._hard import read_sizes
from .._errors import UserError, note
from .._nodes.attributes import LIKE_MISSING
from .._tables.cells import is_number, plain_name
from .attributes import plain_value
from .columns import Column
from .loading import Roster


def check_pins(
    roster: Roster, n_teams: int | None, size: int | list[int] | None
) -> None:
    """Refuse a fixed place in a team that will not exist."""
    count = read_sizes(len(roster.graph), n_teams, size).n_teams
    for person, (team, column) in roster.pins.items():
        if team >= count:
            raise UserError(
                f"{roster.sheet.where(person, column)}: there is no team {team + 1} "
                f"among {show_count(count, 'team')}"
            )


def firm_rules(
    roster: Roster, balance: list[str], means: list[str], never_alone: list[str]
) -> dict[str, Any]:
    """Return `form_teams`'s arguments for ``COL``, ``COL=TOLERANCE``, ``COL=VALUE``."""
    return {
        "balance": [_attribute(roster, name) for name in balance],
        "means": [_score(roster, *_split(roster, text)) for text in means],
        "never_alone": [
            _minority(roster, *_split(roster, text)) for text in never_alone
        ],
    }


def _split(roster: Roster, text: str) -> tuple[str, str | None]:
    """Return the column and what follows its ``=``; both may hold that sign too."""
    headers = {plain_name(column.header) for column in roster.sheet.columns}
    if plain_name(text) in headers or "=" not in text:
        return text, None
    cuts = [at for at, char in enumerate(text) if char == "="]
    cut = next((at for at in cuts if plain_name(text[:at]) in headers), cuts[0])
    return text[:cut], text[cut + 1 :].strip()


def _column(roster: Roster, name: str, argument: str) -> tuple[Column, list[Any]]:
    column, *others = roster.sheet.named(name, argument)
    if others:
        fault = "is the header of several columns; rename one"
    elif column not in roster.attributes:
        fault = "names people or teams, and is no attribute"
    elif all(value is None for value in roster.attributes[column]):
        fault = "is empty"
    else:
        return column, roster.attributes[column]
    raise UserError(Message("`{}` {} {}", argument, show(name), fault))


def _attribute(roster: Roster, name: str) -> str:
    column, values = _column(roster, name, "balance")
    distinct = [value for value in dict.fromkeys(values) if value is not None]
    for value in distinct:
        if str(value).casefold() in LIKE_MISSING:
            note(
                f"{show(value)} counts as a value of {show(column.header)}; "
                + Message("if it means none, pass `missing_value={}`", show(value))
            )
    if any(isinstance(value, float) and value % 1 for value in distinct):
        note(
            f"each of the {len(distinct):,} values of {show(column.header)} is spread "
            + Message("on its own; to even out a score, pass it as `means`")
        )
    return column.header


def _score(
    roster: Roster, name: str, tolerance: str | None
) -> tuple[str, float | None]:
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
        raise UserError(
            Message(
                "the tolerance of `means` {} must be a number, not {}",
                show(name),
                show(tolerance),
            )
        )
    return column.header, as_float(tolerance.replace(",", ".")) if tolerance else None


def _minority(roster: Roster, name: str, text: str | None) -> tuple[str, Any]:
    column, values = _column(roster, name, "never_alone")
    pairs = zip(roster.sheet.cells(column), values, strict=True)
    known = {typed: v for cell, v in pairs if v is not None for typed in (cell, str(v))}
    if not text:
        example = show(f"{column.header}={next(filter(None, known))}")
        raise UserError(
            Message("`never_alone` needs a column and a value, as in {}", example)
        )
    for typed, value in known.items():
        if plain_value(typed) == plain_value(text):
            return column.header, value
    raise UserError(
        Message("`never_alone`: nobody has {} in {}; ", show(text), show(column.header))
        + suggest(text, filter(None, known))
    )
