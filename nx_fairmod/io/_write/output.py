"""Write results whole or not at all."""

import os
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from .._errors import UserError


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
