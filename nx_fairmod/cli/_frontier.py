"""``nx-fairmod frontier``."""

import argparse
import json
import warnings
from functools import partial
from typing import TYPE_CHECKING, Any

import nx_fairmod

from .. import plot
from ..frontier import BOUNDED_BY, FrontierPoint
from ..io._write.output import write_plot
from ..report._tables import beside_plain, figures
from . import _flags
from ._messages import flag

if TYPE_CHECKING:
    from ._dataset import Dataset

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
    from . import _network

    data = _network.load(args)
    frontier = data.bind(nx_fairmod.fairness_frontier)
    with data.naming_nodes():
        points = frontier(measure=args.measure, bounds=args.bounds, ratios=args.ratios)
    if args.plot is not None:
        write_plot(args.plot, partial(_draw, data, points))
    plain = data.plain((p.modularity, p.communities.membership) for p in points)
    facts = data.facts()
    if args.json:
        names = "min_ratio", "bound", "tie_ratio"
        rows = [{name: getattr(p, name) for name in names} | figures(p) for p in points]
        return json.dumps(facts | {"frontier": rows, "plain": figures(plain)})
    name = BOUNDED_BY[args.measure].replace("_", " ")
    table = beside_plain({f"{name} {p.bound:.4g}": p for p in points}, plain)
    size = f"{facts['nodes']:,} nodes, {facts['edges']:,} edges"
    return f"{data.reading()}\n{size}\n\n{table}"


def _draw(data: "Dataset", points: list[FrontierPoint], ax: Any) -> None:
    """Draw the frontier, and beside that of an average, what other methods reach."""
    args, draw = data.args, partial(plot.frontier, measure=data.args.measure, ax=ax)
    if args.measure.endswith("ratio"):
        draw(points)
        return
    draw(points, label=f"fair Leiden, {flag(BOUNDED_BY[args.measure])}")
    with warnings.catch_warnings(action="ignore"):  # they are not about the result
        by_ratio = data.bind(nx_fairmod.fairness_frontier)(min_ratio="auto")
    draw(by_ratio, label="fair Leiden, --min-ratio")
    # FairFN takes one attribute, and keeps no promise.
    if not (args.separately or _flags.given(args, _flags.PROMISES)):
        found = data.bind(nx_fairmod.fair_greedy_dendrogram)().cut()
        draw(data.report(found.membership), label="FairFN")
