"""What goes wrong with a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class UserError(ValueError):
    """A mistake that the user can mend."""


def not_read(path: Path, kind: str) -> UserError:
    """Return the error for a format that is known, but not read."""
    return UserError(
        f"{path} is {kind}, which is not read; convert it to CSV tables or GraphML"
    )


@contextmanager
def reading_as(path: Path, kind: str) -> Iterator[None]:
    """Refuse the file in a parser's own words, if the parser fails."""
    try:
        yield
    except (MemoryError, UserError):
        raise
    except Exception as error:  # parsers raise all kinds for a malformed file
        reason = f"unexpected {error}" if isinstance(error, KeyError) else str(error)
        raise UserError(f"{path} cannot be read as {kind}: {reason[:200]}") from None
