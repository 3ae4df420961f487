"""Read fixed places, given as the numbers or the names of teams."""

import re
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from ..._convert.messages import Message, show, warn
from ..._convert.names import natural_key
from .._errors import UserError
from .._rules.columns import Cell
from .._tables.categories import spellings
from .attributes import YES
from .columns import TEAM
from .names import Directory
from .phrases import is_negative, means_nobody, words

_NUMBER = re.compile(r"(?i)(?:(?:team|class|group) ?)?0*([1-9][0-9]{0,8})(?:[.,]0+)?")
#: Up to three words, with a letter among them.
_NAME = re.compile(r"(?=.*[^\W\d])\w[\w.'-]*( [\w.'-]+){0,2}|\d+[/.-]?[^\W\d]\w*")


class Pins(NamedTuple):
    """Everyone's fixed place."""

    #: By person: the team from 0, and the cell that says so.
    places: dict[int, tuple[int, Cell]]
    #: By team, for those that the roster names.
    names: dict[int, str]
    #: The columns and tables that were read.
    sources: list[str]

    def name(self, team: int) -> str | int:
        """Return what the roster calls a team."""
        return self.names.get(team, team + 1)


def read_pins(columns: Sequence[tuple[str, list[Cell]]], directory: Directory) -> Pins:
    """Return the places in some named columns of cells.

    Names take, in sorted order, the numbers that no cell uses.
    """
    cells = [
        (header, cell)
        for header, column in columns
        for cell in column
        if cell.text in ("0", "x", "X") or not means_nobody(cell.text)
    ]
    teams, named = {}, []
    for _, (_, text, where) in cells:
        if number := _NUMBER.fullmatch(text):
            teams[text] = int(number[1]) - 1
        else:
            _check_name(text, where, directory)
            named.append(text)
    spelling = spellings(named, columns[0][0]) if named else {}
    numbered = set(teams.values())
    free = (team for team in count() if team not in numbered)
    numbers = {n: next(free) for n in sorted(set(spelling.values()), key=natural_key)}
    teams |= {cell: numbers[name] for cell, name in spelling.items()}
    pins = Pins(
        {}, {team: name for name, team in numbers.items()}, [h for h, _ in columns]
    )
    headers: dict[int, str] = {}
    for header, cell in cells:
        team, source = teams[cell.text], headers.setdefault(cell.person, header)
        earlier, _ = pins.places.setdefault(cell.person, (team, cell))
        if earlier != team:
            fault = (
                f"{cell.where} says team {pins.name(team)}, but {show(source)} says "
                f"{pins.name(earlier)}"
            )
            if source != TEAM:
                raise UserError(f"{fault}; clear one of them")
            warn(f"{fault}, which is taken")
    return pins


def _check_name(cell: str, where: str, directory: Directory) -> None:
    """Refuse a tick, a person, or a wish such as ``not 5A`` or ``5A or 5B``."""
    is_wish = is_negative(cell) or not {"or", "and", "with"}.isdisjoint(words(cell))
    is_person = " " in cell and directory.whole(cell)
    if is_wish or is_person or cell.casefold() in YES or not _NAME.fullmatch(cell):
        raise UserError(
            f"{where}: {show(cell)} is not a team's number or name. Number the teams "
            + Message("from 1 or, if this column holds no fixed places, pass `ignore`")
        )
