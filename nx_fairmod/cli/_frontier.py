"""``nx-fairmod frontier``."""

import argparse
import json
import sys
from functools import partial

import nx_fairmod

from .. import plot
from . import _flags, _plots

SUMMARY = "show what each level of fairness costs"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    _flags.add_network(parser)
    add = parser.add_argument
    add("--ratios", type=float, nargs="+", metavar="R", help="minimum ratios to try")
    _flags.add_options(parser, _flags.options_of(nx_fairmod.fairness_frontier))


def run(args: argparse.Namespace) -> str:
    """Return the modularity that each level of fairness leaves."""
    from . import _network, _printing, _results

    given, data = _flags.given(args), _network.load(args)
    points = nx_fairmod.fairness_frontier(
        data.graph,
        data.groups,
        ratios=args.ratios,
        seed=args.seed,
        progress=sys.stderr.isatty(),
        **_network.shared_options(args) | given,
    )
    if args.plot is not None:
        _plots.save_plot(args.plot, partial(plot.frontier, points))
    rows = [
        {"min_ratio": point.min_ratio}
        | _results.measures(point, len(point.communities))
        for point in points
    ]
    rivals = [(point.modularity, point.communities.membership) for point in points]
    _, plain = _results.plain_report(data, rivals, args)
    facts = _results.facts_of(data)
    if args.json:
        return json.dumps(facts | {"frontier": rows, "plain": plain})
    table = {f"min ratio {row['min_ratio']:g}": row for row in rows}
    size = f"{facts['nodes']:,} nodes, {facts['edges']:,} edges"
    return "\n".join(
        [_printing.reading(facts), size, "", _printing.table(table, plain)]
    )
