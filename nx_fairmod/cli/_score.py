"""``nx-fairmod score``."""

import argparse

from .._convert.messages import show_count
from .._promises.registry import NEED_GROUPS, NEED_TIES
from ..leiden import fair_leiden_communities
from . import _flags
from ._messages import Breach, UsageError, flag

SUMMARY = "audit given communities"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    _flags.add_network(parser, "--communities SOURCE ", True, needs=["groups"])
    _flags.add(parser, "--communities", *_flags.REPORT)
    group = parser.add_argument_group("promises to check")
    group.add_argument("--strict", action="store_true", help="fail if one is broken")
    _flags.add_options(group, _flags.PROMISES)


def run(args: argparse.Namespace) -> str:
    """Return the report on communities from any source."""
    from ..io._nodes.communities import communities_of
    from . import _network, _results

    data = _network.load(args, [args.communities])
    for name in _flags.given(args, _flags.PROMISES):
        if name in NEED_TIES and data.contents.format == "people":
            raise UsageError(f"{flag(name)} needs a GRAPH, with its ties")
        if name in NEED_GROUPS and args.no_attr:
            raise ValueError(f"{flag(name)} needs groups, but --no-attr gives none")
    source, others = args.communities, args.drop_isolates
    labels = communities_of(data.contents, source, data.options, others=others)
    audit = _results.Audit(data, "given", labels, data.bind(fair_leiden_communities))
    text, broken = audit.publish(), len(audit.verdict.violations)
    if args.strict and broken:
        raise Breach(f"rules are broken in {show_count(broken, 'place')}", text)
    return text
