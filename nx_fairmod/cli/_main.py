"""Run one command, and turn whatever goes wrong into one line."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

import networkx as nx

from ..io._errors import UserError
from ._arguments import COMMANDS, parse_arguments
from ._messages import Breach, UsageError, in_terms_of_flags, say
from ._outputs import check_outputs


def main(argv: Sequence[str] | None = None) -> int:
    """Run the ``nx-fairmod`` command.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments after the program's name; by default, those of this process.

    Returns
    -------
    int
        The exit status: 0 for success, 1 for bad input or unmet rules, 2 for bad usage.

    Examples
    --------
    >>> from nx_fairmod.cli import main
    >>> main(["detect", "absent.graphml", "--attr", "gender"])
    1
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A group's name may hold letters that this terminal's encoding lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.simplefilter("ignore", DeprecationWarning)
            warnings.showwarning = _show_warning
            _run(argv)
    except (ValueError, nx.NetworkXException) as error:
        say(f"error: {in_terms_of_flags(error)}")
        return 2 if isinstance(error, UsageError) else 1
    except MemoryError:
        say("error: this network does not fit in memory")
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141  # the reader, `head` for one, has left
    except OSError as error:
        source = "" if error.filename is None else f"cannot read {error.filename}: "
        say(f"error: {source}{error.strerror or error}")
        return 1
    return 0


def _run(argv: Sequence[str] | None) -> None:
    args = parse_arguments(argv)
    check_outputs(args)
    try:
        _print(COMMANDS[args.command].run(args))
    except Breach as breach:
        _print(breach.output)
        raise


def _print(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError as error:
        # Python flushes once more as it exits, and that must not fail too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise UserError(f"cannot write to standard output: {error.strerror}") from None


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    say(f"warning: {in_terms_of_flags(message)}")
