"""The table of commands, and the parser made from it."""

import argparse
import shlex
import sys
from collections.abc import Sequence
from types import ModuleType
from typing import Any, NoReturn

from .. import __version__
from . import _compare, _compile, _detect, _frontier, _rebalance, _score, _split, _teams
from ._messages import PROGRAM, UsageError

#: Each module has ``SUMMARY``, ``add_arguments(parser)`` and ``run(args)``, which
#: returns the text to print. It imports pandas and igraph only within ``run``, so
#: that ``--help`` does not wait for them.
COMMANDS: dict[str, ModuleType] = {
    "detect": _detect,
    "score": _score,
    "rebalance": _rebalance,
    "compare": _compare,
    "frontier": _frontier,
    "split": _split,
    "teams": _teams,
    "compile": _compile,
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    """Return the arguments; ``command`` is a key of `COMMANDS`, ``line`` all of it."""
    parser = _Parser(
        prog=PROGRAM,
        description="Find communities that mirror the whole network's mix of groups.",
        epilog=f"example: {PROGRAM} detect edges.csv --nodes nodes.csv --attr gender",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in COMMANDS.items():
        text = module.SUMMARY
        module.add_arguments(commands.add_parser(name, help=text, description=text))
    words = sys.argv[1:] if argv is None else argv
    parser.set_defaults(line=shlex.join([PROGRAM, *words]))
    return parser.parse_args(words)
