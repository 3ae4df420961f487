"""``nx-fairmod frontier``."""

import argparse
import json
import warnings
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import nx_fairmod

from .. import plot
from ..frontier import BOUNDED_BY, FrontierPoint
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
        choices=list(BOUNDED_BY),
        default="fairness_ratio",
        help="what to bound (default: fairness_ratio)",
    )
    add("--bounds", type=float, nargs="+", metavar="X", help="bounds on it to try")
    add("--ratios", type=float, nargs="+", metavar="R", help="minimum ratios to try")
    _flags.add_options(parser, _flags.options_of(nx_fairmod.fairness_frontier))


def run(args: argparse.Namespace) -> str:
    """Return the modularity that each level of fairness leaves."""
    from . import _network, _outcome, _policies, _printing, _search

    data = _network.load(args)
    _policies.resolve(args, data)
    frontier = _search.bind(nx_fairmod.fairness_frontier, args, data)
    with _policies.naming_nodes(data):
        points = frontier(measure=args.measure, bounds=args.bounds, ratios=args.ratios)
    if args.plot is not None and args.measure.endswith("ratio"):
        _plots.save_plot(
            args.plot, partial(plot.frontier, points, measure=args.measure)
        )
    elif args.plot is not None:
        _plots.save_plot(args.plot, _comparison(points, frontier, data, args))
    rows = [
        {"min_ratio": p.min_ratio, "bound": p.bound, "tie_ratio": p.tie_ratio}
        | _outcome.measures(p)
        for p in points
    ]
    rivals = [(point.modularity, point.communities.membership) for point in points]
    plain = _outcome.measures(_outcome.plain_report(data, rivals, args))
    facts = _outcome.facts_of(data)
    if args.json:
        return json.dumps(facts | {"frontier": rows, "plain": plain})
    name = BOUNDED_BY[args.measure].replace("_", " ")
    table = {f"{name} {row['bound']:.4g}": row for row in rows}
    size = f"{facts['nodes']:,} nodes, {facts['edges']:,} edges"
    lines = _printing.reading(facts), size, "", _printing.table(table, plain)
    return "\n".join(lines)


def _comparison(
    points: list[FrontierPoint],
    frontier: partial[list[FrontierPoint]],
    data: "Dataset",
    args: argparse.Namespace,
) -> Callable[..., None]:
    """Return what draws the frontier of an average, beside those of other methods."""
    from ._network import shared_options

    curves: dict[str, Any] = {f"fair Leiden, {flag(BOUNDED_BY[args.measure])}": points}
    with warnings.catch_warnings(action="ignore"):  # they are not about the result
        curves["fair Leiden, --min-ratio"] = frontier(min_ratio="auto")
    # FairFN takes one attribute, and keeps no promise.
    if not (args.separately or _flags.given(args, _flags.PROMISES)):
        options = shared_options(args)
        found = nx_fairmod.fair_greedy_dendrogram(data.graph, data.groups, **options)
        curves["FairFN"] = nx_fairmod.fairness_report(
            data.graph, found.cut(), data.groups, **options
        )

    def draw(ax: Any) -> None:
        for label, curve in curves.items():
            plot.frontier(curve, measure=args.measure, ax=ax, label=label)

    return draw
