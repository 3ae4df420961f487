"""``nx-fairmod split``."""

import argparse
import sys

import nx_fairmod

from . import _flags
from ._messages import flag

SUMMARY = "split a network into fair parts of given sizes"

_OPTIONS = {
    "min_ratio": (float, "R", "lowest fairness ratio allowed (default: 0.8)"),
    "slack": (float, "N", "let each group's count miss its range by N nodes"),
    "tolerance": (float, "X", "fraction by which a size may miss (default: 0.03)"),
    "n_jobs": (int, "N", "number of cores to use; -1 for all"),
}
_SHARED = "connected", "effort"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    _flags.add_network(parser, "--parts N ")
    _flags.add_report(parser)
    _flags.add_output(parser)
    add = parser.add_argument_group("search").add_argument
    add(
        "--parts",
        type=_parts,
        required=True,
        metavar="N",
        help="the number of equal parts, or their shares, as in 80,10,10",
    )
    # A flag that is not given stays absent, so the library's default holds.
    for name, (kind, metavar, text) in _OPTIONS.items():
        add(
            flag(name), type=kind, default=argparse.SUPPRESS, metavar=metavar, help=text
        )
    for name in _SHARED:
        add(flag(name), default=argparse.SUPPRESS, **_flags.LEIDEN_OPTIONS[name])


def _parts(text: str) -> int | list[float]:
    try:
        return list(map(float, text.split(","))) if "," in text else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not like 4 or 80,10,10"
        ) from None


def run(args: argparse.Namespace) -> str:
    """Search, write the parts, and return their report."""
    from . import _network, _results

    data = _network.load(args)
    given = {name: v for name, v in vars(args).items() if name in (*_OPTIONS, *_SHARED)}
    found = nx_fairmod.fair_partition(
        data.graph,
        data.groups,
        args.parts,
        seed=args.seed,
        missing=args.missing,
        progress=sys.stderr.isatty(),
        **given,
    )
    return _results.audit(data, found.membership, "fair partition", args)
