"""Write results whole or not at all, and never over an input."""

import os
import secrets
import sys
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import BinaryIO

from .._errors import UserError


def is_same_file(one: Path, other: Path) -> bool:
    """Return whether two paths lead to one file, which need not exist yet."""
    # Resolved as `write_whole` does, for which ``absent/../a.csv`` is ``a.csv``.
    first, second = os.path.realpath(one), os.path.realpath(other)
    try:
        return os.path.samefile(first, second)
    except OSError:
        ignores_case = sys.platform in ("darwin", "win32")
        return first.lower() == second.lower() if ignores_case else first == second


def check_output(
    path: Path, flag: str, suffixes: Collection[str], inputs: Iterable[Path]
) -> None:
    """Refuse a path that cannot be written, before any time goes into a search."""
    try:
        if any(is_same_file(path, source) for source in inputs):
            raise UserError(f"{flag} {path} would overwrite an input")
        if path.suffix.lower() not in suffixes:
            raise UserError(f"{flag} {path} must end in one of {', '.join(suffixes)}")
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            raise UserError(f"cannot write {path}: its folder does not exist")
        if target.exists() and not target.is_file():
            raise UserError(f"cannot write {path}: it is not a regular file")
        if not os.access(target if target.exists() else target.parent, os.W_OK):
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


def write_page(path: Path, page: str) -> None:
    """Write HTML. A name from the command line may not be valid Unicode."""
    write_whole(path, lambda file: file.write(page.encode(errors="replace")))


def write_plot(path: Path, draw: Callable[..., object], panels: int = 1) -> None:
    """Call ``draw(ax=...)`` and save the figure, without opening any window."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 5 * panels), dpi=150, layout="constrained")
    draw(ax=figure.subplots())
    write_whole(path, lambda file: figure.savefig(file, format=path.suffix[1:].lower()))


def write_csv(path: Path, text: str) -> None:
    """Write UTF-8, with the byte-order mark that Excel needs to take it as such."""
    data = text.encode("ascii" if text.isascii() else "utf-8-sig")
    write_whole(path, lambda file: file.write(data))
