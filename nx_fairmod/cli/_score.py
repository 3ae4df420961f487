"""``nx-fairmod score``."""

import argparse

from . import _flags

SUMMARY = "audit given communities"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    _flags.add_network(parser, "--communities SOURCE ")
    _flags.add_report(parser)
    parser.add_argument(
        "--communities",
        required=True,
        metavar="SOURCE",
        help="a node,community table, or the name of a node attribute",
    )
    _flags.add_options(parser.add_argument_group("promises to check"), _flags.PROMISES)


def run(args: argparse.Namespace) -> str:
    """Return the report on communities from any source."""
    from ..io._nodes.communities import communities_of
    from . import _network, _policies, _results

    data = _network.load(args)
    _policies.resolve(args, data)
    source, others = args.communities, args.drop_isolates
    labels = communities_of(data.contents, source, data.options, others=others)
    return _results.audit(data, labels, "given", args)
