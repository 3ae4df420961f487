"""``nx-fairmod score``."""

import argparse

from .._promises.registry import NEED_TIES
from ..leiden import fair_leiden_communities
from . import _flags
from ._messages import UsageError, flag

SUMMARY = "audit given communities"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    _flags.add_network(parser, "--communities SOURCE ", True, needs=["groups"])
    _flags.add_partition(parser, "--communities", "what to audit")
    _flags.add_report(parser)
    group = parser.add_argument_group("promises to check")
    group.add_argument("--strict", action="store_true", help="fail if one is broken")
    _flags.add_options(group, _flags.PROMISES)


def run(args: argparse.Namespace) -> str:
    """Return the report on communities from any source."""
    from ..io._nodes.communities import communities_of
    from . import _people, _policies, _results, _search
    from ._outcome import Outcome

    data = _people.load(args, [args.communities])
    needs_ties = [name for name in NEED_TIES if name in args]
    if needs_ties and data.contents.format == "people":
        raise UsageError(f"{flag(needs_ties[0])} needs a GRAPH, with its ties")
    _policies.resolve(args, data)
    source, others = args.communities, args.drop_isolates
    labels = communities_of(data.contents, source, data.options, others=others)
    search = _search.bind(fair_leiden_communities, args, data)
    return _results.audit(Outcome(args, data, "given", labels, search))
