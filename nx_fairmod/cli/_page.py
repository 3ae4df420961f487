"""The page of a command, with the further searches that it compares with."""

import warnings
from typing import Any

import networkx as nx

from .. import __version__
from .._promises.registry import NEED_GROUPS
from ..io._write.output import write_page
from ..report import FairnessReport
from . import _changes, _printing
from ._outcome import Outcome, facts_of, levels_of, report_on


def save_page(outcome: Outcome, report: FairnessReport, plain: FairnessReport) -> None:
    """Write the report, with who pays, who moved and how far another seed agrees."""
    args, data, name, labels, search, change, _ = outcome
    settings = {
        "Command": args.line,
        "Graph": _printing.reading(facts_of(data)),
        "Groups": ", ".join(args.attr or args.count or ["none"]),
        "Communities": ". ".join(filter(None, [name, outcome.cut_in_words()])),
        "Resolution": args.resolution,
        "Seed": args.seed,
        "Version": __version__,
    }
    if outcome.is_constrained and report._edges:
        kept = {k: x for k, x in search.keywords.items() if k not in NEED_GROUPS}
        found = _search_again(outcome, kept | {"min_ratio": 0})
        plain = plain if found is None else report_on(data, found, args)
        how = "without any promise" if found is None else "under the other promises"
        settings["Plain communities"] = f"found {how}, with no regard to the groups"
    elif plain.modularity == report.modularity and report._edges:
        settings["Plain communities"] = "no better ones than these were found"
    options: dict[str, Any] = outcome.promises | {"earlier": change}
    if args.command == "detect" and not change:
        options["change"] = _changes.compare(data, args, plain._census.labels, labels)
    if args.command == "detect" and "seed" in search.keywords:
        seed = args.seed + 1
        settings["Second seed"] = f"{seed}, from which the search failed"
        if again := _search_again(outcome, search.keywords | {"seed": seed}):
            quality = report_on(data, again, args).modularity
            settings["Second seed"] = f"{seed}, with a modularity of {quality:z.4f}"
            options["second_seed"] = _changes.compare(data, args, labels, again)
    options |= {"members": args.members, "anonymous": args.anonymous}
    plain_or_none = plain if report._edges else None
    page = report.to_html(plain=plain_or_none, settings=settings, **options)
    write_page(args.html, page)


def _search_again(outcome: Outcome, options: dict[str, Any]) -> list[int] | None:
    try:
        with warnings.catch_warnings(action="ignore"):  # the first search gave them
            return levels_of(outcome.search.func(*outcome.search.args, **options))[-1]
    except nx.NetworkXUnfeasible:
        return None
