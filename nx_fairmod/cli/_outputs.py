"""Check the files that a command is to write, before it reads or searches."""

import importlib.util
import os
import sys
from argparse import Namespace
from collections.abc import Collection
from pathlib import Path

from ..io._errors import UserError
from ..io._origins import parse_origin
from ._messages import UsageError, flag

#: The arguments that name a file to write, with their flags.
_OUTPUTS = {
    "output": "-o",
    "html": "--html",
    "private_html": "--private-html",
    "plot": "--plot",
}
_NEEDS = {"plot_kind": "plot", "members": "html", "anonymous": "html"}
#: Every other path is an input. So may these be, which name a file or an attribute.
_SOURCES = "initial", "communities", "before", "after", "pinned", "together", "apart"


def check_outputs(args: Namespace) -> None:
    """Refuse an output that cannot be written, or that would replace another file."""
    given = {name: value for name, value in vars(args).items() if value is not None}
    inputs = [
        Path(parse_origin(str(path)).name)
        for name, value in given.items()
        if name in _SOURCES or (isinstance(value, Path) and name not in _OUTPUTS)
        for path in (value if isinstance(value, list) else [value])
    ]
    outputs = [(name, given[name]) for name in _OUTPUTS if name in given]
    for at, (name, path) in enumerate(outputs):
        for earlier, other in outputs[:at]:
            if _is_same_file(path, other):
                flags = f"{_OUTPUTS[earlier]} and {_OUTPUTS[name]}"
                raise UsageError(f"{flags} name the same file")
        _check_output(path, name, args.command, inputs)
    for name, output in _NEEDS.items():
        if given.get(name) and output not in given:
            raise UsageError(f"{flag(name)} needs {flag(output)}")
    if given.get("members") and given.get("anonymous"):
        raise UsageError("an --anonymous page cannot list --members")
    if "plot" in given and importlib.util.find_spec("matplotlib") is None:
        raise UserError("--plot needs matplotlib: python -m pip install matplotlib")


def _suffixes(output: str, command: str) -> Collection[str]:
    if output != "output":
        return (".png", ".svg", ".pdf") if output == "plot" else (".html", ".htm")
    from ..io._write import communities, teams

    others = {"teams": teams.SUFFIXES, "compare": communities.TABLES}
    return others.get(command, communities.SUFFIXES)


def _is_same_file(one: Path, other: Path) -> bool:
    """Return whether two paths lead to one file, which need not exist yet."""
    # Resolved as `write_whole` does, for which ``absent/../a.csv`` is ``a.csv``.
    first, second = os.path.realpath(one), os.path.realpath(other)
    try:
        return os.path.samefile(first, second)
    except OSError:
        ignores_case = sys.platform in ("darwin", "win32")
        return first.lower() == second.lower() if ignores_case else first == second


def _check_output(path: Path, name: str, command: str, inputs: list[Path]) -> None:
    """Refuse a path that cannot be written, before any time goes into a search."""
    option, suffixes = _OUTPUTS[name], _suffixes(name, command)
    try:
        if any(_is_same_file(path, source) for source in inputs):
            raise UserError(f"{option} {path} would overwrite an input")
        if path.suffix.lower() not in suffixes:
            raise UserError(f"{option} {path} must end in one of {', '.join(suffixes)}")
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            raise UserError(f"cannot write {path}: its folder does not exist")
        if target.exists() and not target.is_file():
            raise UserError(f"cannot write {path}: it is not a regular file")
        if not os.access(target if target.exists() else target.parent, os.W_OK):
            raise UserError(f"cannot write {path}: permission denied")
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from None
