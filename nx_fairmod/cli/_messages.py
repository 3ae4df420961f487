"""Errors and warnings, worded for someone at a shell."""

import sys

from .._convert.messages import Argument, Either, Message
from ..io._errors import UserError

PROGRAM = "nx-fairmod"

#: Arguments, alone or with a value, whose flag is not simply their name.
_SPELLINGS = {
    "G": "the graph",
    "attr=None": "--no-attr",
    "directed=False": "--undirected",
    "means": "--mean",
    "weight=None": "--unweighted",
}


class UsageError(UserError):
    """A mistake in the arguments themselves."""


class Breach(UserError):
    """A failure that follows the command's whole `output`."""

    def __init__(self, message: str, output: str) -> None:
        super().__init__(message)
        self.output = output


def say(message: str) -> None:
    """Print one line on stderr. A file's own text must not steer the terminal."""
    line = " ".join(message.splitlines())
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in line)
    print(f"{PROGRAM}: {shown}", file=sys.stderr)


def flag(argument: str) -> str:
    """Return the flag that stands for one of the library's arguments."""
    return _SPELLINGS.get(argument, "--" + argument.replace("_", "-"))


def in_terms_of_flags(problem: BaseException | str) -> str:
    """Return an error's or warning's text, with flags for the arguments it names."""
    message = problem if isinstance(problem, str) else next(iter(problem.args), "")
    if not isinstance(message, Message):
        return str(problem)
    return "".join(map(_spell, message.parts))


def _spell(part: str | Argument | Either) -> str:
    if isinstance(part, Either):
        return part.shell
    if isinstance(part, str):
        return part
    if str(part) in _SPELLINGS:
        return _SPELLINGS[str(part)]
    if part.value in ("", "True"):
        return flag(part.name)
    word = "none" if part.value == "None" else part.value.strip("'")
    value = word if word.isalnum() or word in ".," else part.value
    return f"{flag(part.name)} {value}"
