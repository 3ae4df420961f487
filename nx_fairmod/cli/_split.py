"""``nx-fairmod split``."""

import argparse

import nx_fairmod

from . import _flags

SUMMARY = "split a network into fair parts of given sizes"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    group = _flags.add_search(parser, "--parts N ")
    group.add_argument(
        "--parts",
        type=_parts,
        required=True,
        metavar="N",
        help="the number of equal parts, or their shares, as in 80,10,10",
    )
    _flags.add_options(group, _flags.options_of(nx_fairmod.fair_partition))


def _parts(text: str) -> int | list[float]:
    try:
        return list(map(float, text.split(","))) if "," in text else int(text)
    except ValueError:
        fault = f"{text!r} is not like 4 or 80,10,10"
        raise argparse.ArgumentTypeError(fault) from None


def run(args: argparse.Namespace) -> str:
    """Search, write the parts, and return their report."""
    from . import _results

    return _results.run_search(args, nx_fairmod.fair_partition, "fair partition")
