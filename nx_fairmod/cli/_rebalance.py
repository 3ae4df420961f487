"""``nx-fairmod rebalance``."""

import argparse

from ..rebalance import rebalance_communities
from . import _flags

SUMMARY = "make given communities keep the promises, moving few nodes"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    _flags.add_network(parser, "--communities SOURCE ", optional=True)
    _flags.add_partition(parser, "--communities", "where to start")
    _flags.add_report(parser)
    _flags.add_output(parser)
    group = parser.add_argument_group("search")
    _flags.add_options(group, _flags.options_of(rebalance_communities))


def run(args: argparse.Namespace) -> str:
    """Rebalance, write the communities, and return their report and who moved."""
    from ._search import run_search

    return run_search(args, rebalance_communities, "rebalanced")
