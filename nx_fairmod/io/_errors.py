"""What goes wrong with a file, and what had to be assumed about it."""

from pathlib import Path

from .._convert.messages import Message
from ._options import FORMATS


class UserError(ValueError):
    """A mistake that the user can mend."""


def not_read(path: Path, kind: str) -> UserError:
    """Return the error for a format that is known, but not read."""
    return UserError(
        f"{path} is {kind}, which is not read; convert it to CSV tables or GraphML"
    )


def fits_two(path: Path, one: str, other: str) -> str:
    """Return the words for a table that has either of two shapes."""
    return Message(
        "{} could be {} or {}; pass `format={}` or `format={}`",
        *(path, FORMATS[one], FORMATS[other], repr(one), repr(other)),
    )
