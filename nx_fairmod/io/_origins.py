"""The column or table that a flag such as ``--apart`` names, and how to read it."""

import os
from collections.abc import Callable
from typing import NamedTuple

from .._convert.messages import Message, show
from ._errors import UserError

#: Those who share a value form a set; or, the cells name the members of a set.
LABELS, NAMES = "labels", "names"


class Origin(NamedTuple):
    """The parts of ``Household=labels`` or ``rules.csv=2,3,names``."""

    name: str
    is_file: bool
    #: `LABELS`, `NAMES`, or None if the cells have to show which.
    reading: str | None = None
    #: A table's columns, by name or by number from 1.
    columns: tuple[str, ...] = ()


def parse_origin(
    text: str, argument: str = "", is_column: Callable[[str], object] = lambda _: False
) -> Origin:
    """Return what `text` names. The name of a file or column may hold ``=`` too."""

    def is_file(name: str) -> bool:
        return os.path.exists(name) and not os.path.isdir(name)

    name, _, options = text.rpartition("=")
    words = options.split(",")
    reading = words.pop() if words[-1] in (LABELS, NAMES) else None
    if is_column(text) or is_file(text) or not name or (words and not is_file(name)):
        name, reading, words = text, None, []
    if is_column(name) and is_file(name):
        raise UserError(
            Message(
                "`{}` {} is both a file and a node attribute; ", argument, show(name)
            )
            + f"write ./{name} for the file, or rename it"
        )
    return Origin(name, is_file(name), reading, tuple(words))
