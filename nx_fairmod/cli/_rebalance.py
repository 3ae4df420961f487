"""``nx-fairmod rebalance``."""

import argparse

from ..rebalance import rebalance_communities
from . import _flags

SUMMARY = "make given communities keep the promises, moving few nodes"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    group = _flags.add_search(parser, "--communities SOURCE ")
    _flags.add(group, "--communities")
    _flags.add_options(group, _flags.options_of(rebalance_communities))


def run(args: argparse.Namespace) -> str:
    """Rebalance, write the communities, and return their report and who moved."""
    from . import _results

    return _results.run_search(args, rebalance_communities, "rebalanced")
