"""Search for a partition, and report on it in the terminal and in files."""

import json
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, repeat
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from .. import __version__, plot
from .._convert.messages import show, show_count, warn
from .._display import show_percent
from .._display.text import wrapped
from .._promises.registry import NEED_GROUPS
from ..io._write.communities import write_communities
from ..io._write.output import write_page, write_plot
from ..report import CommunityComparison
from ..report._sentences import unions
from ..report._tables import beside_plain, figures
from ..report._text import as_text
from . import _flags, _network
from ._dataset import Dataset


def run_search(args: Namespace, function: Callable[..., Any], name: str) -> str:
    """Do all that ``detect``, ``rebalance`` and ``split`` do, by calling `function`."""
    data = _network.load(args)
    search, before, change = data.bind(function), None, None
    for argument in _flags.given(args, ["initial", "communities"]):
        before = data.earlier(argument)
        # Whoever is pinned to one of these communities by its name starts there.
        known, pins = set(before.values()), vars(args).get("pinned", {})
        start = before | {v: label for v, label in pins.items() if label in known}
        search = partial(search, **{argument: start})
    with data.naming_nodes():
        *finer, labels = _levels(search())
    if before is not None:
        change = data.compare(before, labels)
        labels = change.to_pandas()["after"].tolist()
    return Audit(data, name, labels, search, change, finer).publish()


def _levels(result: Any) -> list[list[int]]:
    """Return the labels of each level that a search found, finest first."""
    levels = result if isinstance(result, Iterator) else [result]
    return [level.membership for level in levels]


class Audit:
    """A command's partition, with its report and verdict.

    `search` made it or, for ``score``, has its promises. `change` compares it with the
    partition that the search started from. `finer` has any nested levels below.
    """

    def __init__(
        self,
        data: Dataset,
        name: str,
        labels: list[Any],
        search: partial[Any],
        change: CommunityComparison | None = None,
        finer: Sequence[list[int]] = (),
    ) -> None:
        self.data, self.name, self.labels, self.finer = data, name, labels, finer
        self.search, self.change, args = search, change, data.args
        self.searched = args.command != "score"
        self.cut = _cut(data, labels) if "parts" in args else {}
        self.promises = _flags.given(args, _flags.PROMISES)
        #: Only a page has a verdict without being asked for one.
        self.is_judged = bool(
            self.promises or finer or (not self.searched and args.strict)
        )
        #: Whether more than fairness sets the partition apart from plain communities.
        self.is_constrained = self.promises.keys() - NEED_GROUPS or change or self.cut
        if self.cut and "means" in args:  # for its tolerance
            self.promises["n_communities"] = len(set(labels))
        #: What --pinned calls each community that it names. Parts are pinned by number.
        pins = {} if self.cut else self.promises.get("pinned", {})
        self.pin_names = {labels[node]: pin for node, pin in pins.items()}
        named = {c: f"{c} ({x})" for c, x in self.pin_names.items() if c != x}
        self.shown = labels if args.json else [named.get(c, c) for c in labels]
        limits = chain(vars(args).get("max_sizes", ()), repeat(None))
        below = tuple(zip(map(data.report, finer), limits, strict=False))
        report = replace(data.report(self.shown), _finer=below)
        self.report = report._as_optimised() if self.searched else report
        self.verdict = self.report._verdict(self.promises)

    def publish(self) -> str:
        """Draw and write what the flags ask for, and return the report to print."""
        data, args = self.data, self.data.args
        if self.change or not self.searched:
            self._warn_of_other_names()
        if vars(args).get("output"):
            self._write()
        if args.plot is not None:
            draw = data.bind(getattr(plot, args.plot_kind or "composition"))
            draw = partial(draw, self.shown, attr=data.groups)
            write_plot(args.plot, draw, len(self.report._parts))
        self.plain = data.plain([(self.report.modularity, self.labels)])
        if args.html is not None:
            self._save_page()
        return self._as_json() if args.json else self._as_text()

    def _cut_in_words(self) -> str:
        """Return a sentence on the edges between parts, if these are parts."""
        if not self.cut:
            return ""
        total = show_count(self.data.graph.ecount(), "edge")
        share = show_percent(self.cut["share"])
        share += " of the weight" if self.data.contents.weight else ""
        return f"The parts cut {self.cut['edges']:,} of {total} ({share})."

    def _warn_of_other_names(self) -> None:
        names = set(self.labels)
        if pins := [(c, x) for c, x in self.pin_names.items() if x in names - {c}]:
            community, pin = map(show, pins[0])
            warn(
                f"a node that is pinned to {pin} is in community {community}. --pinned "
                "promises only who is together and who apart, not a community's name"
            )

    def _write(self) -> None:
        contents, path = self.data.contents, self.data.args.output
        table = pd.DataFrame({"node": contents.nodes.index, "community": self.labels})
        table = table.assign(**{f"level_{i}": x for i, x in enumerate(self.finer, 1)})
        if self.pin_names:
            names = map(self.pin_names.get, self.labels)
            table["pinned_name"] = pd.Series(names, dtype=object)
        summary = self.report.to_pandas().round(4).reset_index()
        write_communities(path, contents, table, summary, self.verdict.lines())

    def _save_page(self) -> None:
        """Write the page, with who pays, who moved and how far another seed agrees."""
        data, args, options = self.data, self.data.args, self.search.keywords
        settings = {
            "Command": args.line,
            "Graph": data.reading(),
            "Groups": ", ".join(data.options.attr or ["none"]),
            "Communities": ". ".join(filter(None, [self.name, self._cut_in_words()])),
            "Resolution": args.resolution,
            "Seed": args.seed,
            "Version": __version__,
        }
        plain = self.plain if self.report._edges else None
        if plain and self.is_constrained:
            kept = {name: options[name] for name in options.keys() - NEED_GROUPS}
            found = self._search_again(kept | {"min_ratio": 0})
            plain = data.report(found) if found else plain
            how = "under the other promises" if found else "without any promise"
            settings["Plain communities"] = f"found {how}, with no regard to the groups"
        elif plain and plain.modularity == self.report.modularity:
            settings["Plain communities"] = "no better ones than these were found"
        page = self.promises | _flags.given(args, ["members", "anonymous"])
        if args.command == "detect" and plain and not self.change:
            page["change"] = data.compare(plain._census.labels, self.labels)
        if args.command == "detect" and "seed" in options:
            seed = args.seed + 1
            settings["Second seed"] = f"{seed}, from which the search failed"
            if again := self._search_again(options | {"seed": seed}):
                quality = data.report(again).modularity
                settings["Second seed"] = f"{seed}, with a modularity of {quality:z.4f}"
                page["second_seed"] = data.compare(self.labels, again)
        page |= {"plain": plain, "settings": settings, "earlier": self.change}
        write_page(args.html, self.report.to_html(**page))

    def _search_again(self, options: dict[str, Any]) -> list[int]:
        """Return the labels under other options, or none if the search fails."""
        try:
            with warnings.catch_warnings(action="ignore"):  # the first search gave them
                return _levels(self.search.func(self.data.graph, **options))[-1]
        except nx.NetworkXUnfeasible:
            return []

    def _as_text(self) -> str:
        report, verdict = self.report, self.verdict
        # Under other promises, the difference in ties is not the price of fairness.
        ties = self.plain if self.searched and not self.is_constrained else None
        blocks = [
            as_text(report, ties, verdict.has_least_fair or not self.is_judged),
            wrapped(*unions(report)) if self.searched else "",
            beside_plain({self.name: report}, self.plain) if report._edges else "",
            wrapped(self._cut_in_words(), *verdict.lines() * self.is_judged),
            self.change._as_text(named=True) if self.change else "",
        ]
        return f"{self.data.reading()}\n" + "\n\n".join(filter(None, blocks))

    def _as_json(self) -> str:
        facts, verdict = self.report.to_dict(), self.verdict
        if self.searched:
            pairs = zip(self.plain.to_dict()["groups"], facts["groups"], strict=True)
            facts["ties_kept"] = [
                {"name": b["name"], "plain": a["ties_kept"], "fair": b["ties_kept"]}
                for a, b in pairs
            ]
        if self.is_judged:
            found = verdict.named(self.data.contents.nodes.index)
            facts["promises"] = verdict.kept()
            facts["only_through_slack"] = int(verdict.through_slack().sum())
            facts["violations"] = [violation._asdict() for violation in found]
        if any(_flags.given(self.data.args, ["levels", "max_sizes"]).values()):
            reports = *(report for report, _ in self.report._finer), self.report
            facts["levels"] = list(map(figures, reports))
        facts |= {"cut": self.cut} if self.cut else {}
        facts |= self.change._as_dict() if self.change else {}
        return json.dumps(facts | self.data.facts() | {"plain": figures(self.plain)})


def _cut(data: Dataset, labels: list[int]) -> dict[str, Any]:
    """Return the edges between communities, their weight and its share."""
    tails, heads = (np.take(labels, ends) for ends in data.contents.end_positions())
    cut, edges = tails != heads, data.graph.es
    weights = np.array(edges["weight"] if data.graph.is_weighted() else [1] * len(cut))
    weight = float(weights[cut].sum())
    share = weight and weight / weights.sum()
    return {"edges": int(cut.sum()), "weight": weight, "share": share}
