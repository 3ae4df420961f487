"""``nx-fairmod frontier``."""

import argparse
import json
import sys
from functools import partial

import nx_fairmod

from .. import plot
from . import _flags, _plots
from ._messages import flag

SUMMARY = "show what each level of fairness costs"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    _flags.add_network(parser)
    add = parser.add_argument
    add("--ratios", type=float, nargs="+", metavar="R", help="minimum ratios to try")
    add("--n-jobs", type=int, metavar="N", help="number of cores to use; -1 for all")
    for name, settings in _flags.LEIDEN_OPTIONS.items():
        add(flag(name), default=argparse.SUPPRESS, **settings)


def run(args: argparse.Namespace) -> str:
    """Return the modularity that each level of fairness leaves."""
    from . import _network, _printing, _results

    data = _network.load(args)
    given = {name: v for name, v in vars(args).items() if name in _flags.LEIDEN_OPTIONS}
    points = nx_fairmod.fairness_frontier(
        data.graph,
        data.groups,
        ratios=args.ratios,
        seed=args.seed,
        n_jobs=args.n_jobs,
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
