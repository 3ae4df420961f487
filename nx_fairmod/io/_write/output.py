"""Write results whole or not at all, and never over an input."""

import os
import secrets
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import BinaryIO

from .._errors import UserError


def check_output(
    path: Path, flag: str, suffixes: Collection[str], inputs: Iterable[Path | None]
) -> None:
    """Refuse a path that cannot be written, before any time goes into a search."""
    try:
        for source in inputs:
            if source and source.exists() and path.exists() and path.samefile(source):
                raise UserError(f"{flag} {path} would overwrite an input")
        if path.suffix.lower() not in suffixes:
            raise UserError(f"{flag} {path} must end in one of {', '.join(suffixes)}")
        folder = Path(os.path.realpath(path)).parent
        if not folder.is_dir():
            raise UserError(f"cannot write {path}: its folder does not exist")
        if path.exists() and not path.is_file():
            raise UserError(f"cannot write {path}: it is not a regular file")
        if not os.access(path if path.exists() else folder, os.W_OK):
            raise UserError(f"cannot write {path}: permission denied")
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from None


def write_whole(path: Path, write: Callable[[BinaryIO], object]) -> None:
    """Write to a draft beside `path`, which takes its place only once complete."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".nx-fairmod-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():  # a private file stays private
                draft.chmod(target.stat().st_mode)
            write(file)
        draft.replace(target)
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        if draft.exists():
            draft.unlink()
