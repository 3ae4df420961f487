"""The three commands. Each returns the text to print."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import nx_fairmod

from .. import plot
from . import _plots, _printing, _writers
from ._baseline import plain_communities
from ._dataset import Dataset, load, load_communities
from ._messages import UsageError
from ._output import check_output


def detect(args: Namespace) -> str:
    """Find fair communities."""
    _check_plot(args)
    if args.output is not None:
        check_output(args.output, "-o", _writers.SUFFIXES, [args.graph, args.nodes])
    data = load(args)
    options = _shared_options(args) | args.search
    search: Callable[..., Any]
    if args.method == "greedy":
        search = nx_fairmod.fair_greedy_modularity_communities
    else:
        search = getattr(nx_fairmod, f"fair_{args.method}_communities")
        options["seed"] = args.seed
    found = search(data.graph, data.groups, progress=sys.stderr.isatty(), **options)
    if args.output is not None:
        _writers.write_communities(args.output, data.contents, found.membership)
    return _audit(data, found.membership, f"fair {args.method}", args)


def score(args: Namespace) -> str:
    """Audit communities from any source."""
    _check_plot(args, Path(args.communities))
    data = load(args)
    return _audit(data, load_communities(data.contents.nodes, args), "given", args)


def frontier(args: Namespace) -> str:
    """Show the modularity that each level of fairness leaves."""
    _check_plot(args)
    data = load(args)
    points = nx_fairmod.fairness_frontier(
        data.graph,
        data.groups,
        ratios=args.ratios,
        seed=args.seed,
        n_jobs=args.n_jobs,
        progress=sys.stderr.isatty(),
        **_shared_options(args),
    )
    if args.plot is not None:
        _plots.save_plot(args.plot, partial(plot.frontier, points))
    rows = [
        {"min_ratio": point.min_ratio} | _measures(point, len(point.communities))
        for point in points
    ]
    plain, facts = _plain(data, args), _facts(data)
    if args.json:
        return json.dumps(facts | {"frontier": rows, "plain": plain})
    table = {f"min ratio {row['min_ratio']:g}": row for row in rows}
    size = f"{facts['nodes']:,} nodes, {facts['edges']:,} edges"
    return "\n".join(
        [_printing.reading(facts), size, "", _printing.table(table, plain)]
    )


COMMANDS = {"detect": detect, "score": score, "frontier": frontier}


def _shared_options(args: Namespace) -> dict[str, Any]:
    return {"weight": "weight", "resolution": args.resolution, "missing": args.missing}


def _check_plot(args: Namespace, *more_inputs: Path) -> None:
    if args.plot is not None:
        inputs = [args.graph, args.nodes, *more_inputs]
        check_output(args.plot, "--plot", _plots.SUFFIXES, inputs)
        _plots.require_matplotlib()
    elif getattr(args, "plot_kind", None):
        raise UsageError("--plot-kind needs --plot")


def _audit(data: Dataset, labels: list[Any], name: str, args: Namespace) -> str:
    partition = data.graph, labels, data.groups
    report = nx_fairmod.fairness_report(*partition, **_shared_options(args))
    if args.plot is not None:
        draw = getattr(plot, args.plot_kind or "composition")
        _plots.save_plot(args.plot, partial(draw, *partition, missing=args.missing))
    plain, facts = _plain(data, args), _facts(data)
    if args.json:
        return json.dumps(report.to_dict() | facts | {"plain": plain})
    table = _printing.table({name: _measures(report, len(set(labels)))}, plain)
    return "\n".join([_printing.reading(facts), str(report), "", table])


def _plain(data: Dataset, args: Namespace) -> dict[str, float]:
    labels = plain_communities(data.graph, args.resolution, args.seed)
    options = _shared_options(args)
    report = nx_fairmod.fairness_report(data.graph, labels, data.groups, **options)
    return _measures(report, len(set(labels)))


def _measures(result: Any, communities: int) -> dict[str, float]:
    names = "modularity", "fairness_ratio", "fairness_modularity", "awd"
    measures = {name: float(getattr(result, name)) for name in names}
    return {"communities": communities} | measures


def _facts(data: Dataset) -> dict[str, Any]:
    return {
        "nodes": data.graph.vcount(),
        "edges": data.graph.ecount(),
        "directed": data.contents.directed,
        "weight": data.contents.weight,
        "isolated_nodes": data.graph.degree().count(0),
    }
