"""``nx-fairmod frontier``."""

import argparse
import json
import sys
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, get_args

import nx_fairmod

from .. import plot
from ..frontier import FrontierPoint, Measure
from . import _flags, _plots
from ._messages import flag

if TYPE_CHECKING:
    from ._network import Dataset

SUMMARY = "show what each level of fairness costs"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    _flags.add_network(parser)
    add = parser.add_argument
    add(
        "--measure",
        type=lambda name: name.replace("-", "_"),
        choices=get_args(Measure),
        default="fairness_ratio",
        help="what to bound (default: fairness_ratio)",
    )
    add("--bounds", type=float, nargs="+", metavar="X", help="bounds on it to try")
    add("--ratios", type=float, nargs="+", metavar="R", help="minimum ratios to try")
    _flags.add_options(parser, _flags.options_of(nx_fairmod.fairness_frontier))


def run(args: argparse.Namespace) -> str:
    """Return the modularity that each level of fairness leaves."""
    from . import _network, _policies, _printing, _results

    data = _network.load(args)
    _policies.resolve(args, data)
    frontier = partial(
        nx_fairmod.fairness_frontier,
        data.graph,
        data.groups,
        seed=args.seed,
        progress=sys.stderr.isatty(),
        **_network.shared_options(args) | _flags.given(args),
    )
    points = frontier(measure=args.measure, bounds=args.bounds, ratios=args.ratios)
    by_ratio = args.measure == "fairness_ratio"
    if args.plot is not None and by_ratio:
        _plots.save_plot(args.plot, partial(plot.frontier, points))
    elif args.plot is not None:
        _plots.save_plot(args.plot, _comparison(points, frontier(), data, args))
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
    table = {
        f"min ratio {row['min_ratio']:g}" if by_ratio else f"level {i}": row
        for i, row in enumerate(rows, 1)
    }
    size = f"{facts['nodes']:,} nodes, {facts['edges']:,} edges"
    lines = _printing.reading(facts), size, "", _printing.table(table, plain)
    return "\n".join(lines)


def _comparison(
    points: list[FrontierPoint],
    by_ratio: list[FrontierPoint],
    data: "Dataset",
    args: argparse.Namespace,
) -> Callable[..., None]:
    """Return what draws the frontier of an average, beside those of other methods."""
    from ._network import shared_options

    curves: dict[str, Any] = {
        f"fair Leiden, {flag(f'max_{args.measure}')}": points,
        "fair Leiden, --min-ratio": by_ratio,
    }
    if not args.separately:  # FairFN takes one attribute
        options = shared_options(args)
        found = nx_fairmod.fair_greedy_dendrogram(data.graph, data.groups, **options)
        curves["FairFN"] = nx_fairmod.fairness_report(
            data.graph, found.cut(), data.groups, **options
        )

    def draw(ax: Any) -> None:
        for label, curve in curves.items():
            plot.frontier(curve, measure=args.measure, ax=ax, label=label)

    return draw
