"""A partition's measures, beside those of plain modularity."""

import json
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import networkx as nx

import nx_fairmod

from .. import plot
from .._display.text import wrapped
from ..io._write.communities import write_communities
from ..io._write.output import write_whole
from ..report import FairnessReport
from ..report._sentences import unions
from . import _flags, _plots, _printing
from ._network import Dataset, shared_options


def audit(
    data: Dataset,
    labels: list[Any],
    name: str,
    args: Namespace,
    search_again: Callable[..., Any] | None = None,
) -> str:
    """Draw and write what the flags ask for, and return the report to print.

    `search_again` repeats the search from another `seed`, for the page.
    """
    if getattr(args, "output", None) is not None:
        write_communities(args.output, data.contents, labels)
    report, promises = _report(data, labels, args), _promises(args)
    if searched := args.command != "score":
        report = report._as_optimised()
    # A search has kept its promises, so only a page repeats them, unless slack helped.
    asked = promises.get("slack") if searched else promises
    verdict = report._verdict(promises) if asked else None
    if args.plot is not None:
        draw = getattr(plot, args.plot_kind or "composition")
        partition = data.graph, labels, data.groups
        _plots.save_plot(
            args.plot,
            partial(draw, *partition, missing=args.missing),
            len(report._parts),
        )
    plain, baseline = plain_report(data, [(report.modularity, labels)], args)
    if args.html is not None:
        _save_page(data, report, plain, name, args, search_again)
    facts, ties = facts_of(data), _ties_kept(plain, report) if searched else []
    if args.json:
        facts |= {"plain": baseline} | ({"ties_kept": ties} if ties else {})
        if verdict:
            saved = int(verdict.below_ratio(report)[1].sum())
            facts |= {"promises": verdict.kept(), "only_through_slack": saved}
        return json.dumps(report.to_dict() | facts)
    text = report.to_string(plain=plain if ties else None)
    table = _printing.table({name: measures(report, len(set(labels)))}, baseline)
    caveat = wrapped(*unions(report)) if searched and not verdict else ""
    said = wrapped(*verdict.sentences(report)) if verdict else ""
    blocks = [text, caveat, table, said]
    return f"{_printing.reading(facts)}\n" + "\n\n".join(filter(None, blocks))


def _promises(args: Namespace) -> dict[str, Any]:
    """Return the promises that were asked for; ``--min-ratio none`` is not one."""
    given = _flags.given(args, _flags.PROMISES)
    if "means" in given and (parts := vars(args).get("parts")):  # for its tolerance
        given["n_communities"] = parts if isinstance(parts, int) else len(parts)
    return {name: value for name, value in given.items() if value is not None}


def plain_report(
    data: Dataset, rivals: Iterable[tuple[float, list[Any]]], args: Namespace
) -> tuple[FairnessReport, dict[str, float]]:
    """Return the report on the best partition known, groups aside, and its measures.

    `rivals` are the other partitions with their modularity. No search is sure to find
    the best, and one that fell short of a fair partition would make fairness seem free.
    """
    everyone_alike = [0] * data.graph.vcount()
    labels = nx_fairmod.fair_leiden_communities(
        data.graph,
        everyone_alike,
        min_ratio=0,
        resolution=args.resolution,
        seed=args.seed,
        progress=sys.stderr.isatty(),
    ).membership
    report = _report(data, labels, args)
    modularity, best = max(rivals, key=lambda rival: rival[0])
    if modularity > report.modularity:
        labels, report = best, _report(data, best, args)
    return report, measures(report, len(set(labels)))


def measures(result: Any, communities: int) -> dict[str, float]:
    """Return the figures of a report or of a point on the frontier."""
    names = "modularity", "fairness_ratio", "fairness_modularity", "awd"
    figures = {name: float(getattr(result, name)) for name in names}
    return {"communities": communities} | figures


def facts_of(data: Dataset) -> dict[str, Any]:
    """Return how the network was read."""
    return {
        "nodes": data.graph.vcount(),
        "edges": data.graph.ecount(),
        "directed": data.contents.directed,
        "weight": data.contents.weight,
        "isolated_nodes": data.graph.degree().count(0),
    } | ({"dropped_isolates": data.dropped} if data.dropped else {})


def _report(data: Dataset, labels: list[Any], args: Namespace) -> FairnessReport:
    options = shared_options(args)
    return nx_fairmod.fairness_report(data.graph, labels, data.groups, **options)


def _ties_kept(plain: FairnessReport, fair: FairnessReport) -> list[dict[str, Any]]:
    pairs = zip(plain.to_dict()["groups"], fair.to_dict()["groups"], strict=True)
    return [
        {
            "name": after["name"],
            "plain": before["ties_kept"],
            "fair": after["ties_kept"],
        }
        for before, after in pairs
    ]


def _save_page(
    data: Dataset,
    report: FairnessReport,
    plain: FairnessReport,
    name: str,
    args: Namespace,
    search_again: Callable[..., Any] | None,
) -> None:
    settings = {
        "Command": args.line,
        "Graph": _printing.reading(facts_of(data)),
        "Groups": ", ".join(args.attr or args.count or ["none"]),
        "Communities": name,
        "Resolution": args.resolution,
        "Seed": args.seed,
        "Version": nx_fairmod.__version__,
    }
    options, ours = _promises(args), report._census.labels
    compare = partial(nx_fairmod.compare_communities, data.graph)
    if plain.modularity == report.modularity:
        settings["Plain communities"] = "no better ones than these were found"
    if args.command == "detect":
        theirs = plain._census.labels
        options["change"] = compare(theirs, ours, data.groups, missing=args.missing)
    if search_again is not None:
        seed = args.seed + 1
        try:
            with warnings.catch_warnings(action="ignore"):  # the first search gave them
                again = search_again(seed=seed).membership
        except nx.NetworkXUnfeasible:
            settings["Second seed"] = f"{seed}, from which the search failed"
        else:
            quality = _report(data, again, args).modularity
            settings["Second seed"] = f"{seed}, with a modularity of {quality:z.4f}"
            options["second_seed"] = compare(ours, again)
    page = report.to_html(plain=plain, settings=settings, **options)
    write_whole(args.html, lambda file: file.write(page.encode(errors="replace")))
