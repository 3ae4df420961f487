"""A command's partition, and its measures beside those of plain modularity."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import nx_fairmod

from .._convert.messages import show_count
from .._display import show_percent
from .._promises.registry import NEED_GROUPS
from ..report import CommunityComparison, FairnessReport
from . import _flags
from ._network import Dataset, shared_options
from ._people import attribute_of, node_names


class Outcome(NamedTuple):
    """The partition that a command found or was given."""

    args: Namespace
    data: Dataset
    name: str
    labels: list[Any]
    #: The search with all its arguments or, for ``score``, one with its promises.
    search: partial[Any]
    #: The comparison with the partition that the search started from.
    change: CommunityComparison | None = None
    #: The labels of any nested levels below, finest first.
    finer: Sequence[list[int]] = ()

    @property
    def searched(self) -> bool:
        """Whether a search made the partition."""
        return bool(self.args.command != "score")

    @property
    def promises(self) -> dict[str, Any]:
        """The promises that were asked for."""
        given = _flags.given(self.args, _flags.PROMISES)
        if "means" in given and "parts" in self.args:  # for its tolerance
            given["n_communities"] = len(set(self.labels))
        return given

    @property
    def is_constrained(self) -> bool:
        """Whether anything but fairness sets it apart from plain communities."""
        others = self.promises.keys() - NEED_GROUPS
        return bool(others or self.change) or "parts" in self.args

    def pin_names(self) -> dict[Any, Any]:
        """Return what ``--pinned`` calls each community that it names."""
        pins = {} if "parts" in self.args else vars(self.args).get("pinned", {})
        return {self.labels[node]: label for node, label in pins.items()}

    def shown_labels(self) -> list[Any]:
        """Return the labels to show, which add what ``--pinned`` calls a community."""
        pins = self.pin_names().items() if not self.args.json else ()
        shown = {c: f"{c} ({name})" for c, name in pins if c != name}
        return [shown.get(label, label) for label in self.labels]

    def cut_in_words(self) -> str:
        """Return a sentence on the edges between parts, if these are parts."""
        if "parts" not in self.args:
            return ""
        cut, total = self.cut(), show_count(self.data.graph.ecount(), "edge")
        share = show_percent(cut["share"])
        share += " of the weight" if self.data.contents.weight else ""
        return f"The parts cut {cut['edges']:,} of {total} ({share})."

    def cut(self) -> dict[str, Any]:
        """Return the edges between communities, their weight and its share."""
        contents, labels = self.data.contents, np.array(self.labels)
        tails, heads = contents.end_positions()
        cut, weights = labels[tails] != labels[heads], np.ones(len(tails))
        if contents.weight is not None:
            weights = contents.edges[contents.weight].to_numpy(float)
        weight = float(weights[cut].sum())
        share = weight and weight / weights.sum()
        return {"edges": int(cut.sum()), "weight": weight, "share": share}


def levels_of(result: Any) -> list[list[int]]:
    """Return the labels of each level that a search found, finest first."""
    levels = result if isinstance(result, Iterator) else [result]
    return [level.membership for level in levels]


def plain_report(
    data: Dataset, rivals: Iterable[tuple[float, list[Any]]], args: Namespace
) -> FairnessReport:
    """Return the report on the best partition known, groups aside.

    `rivals` are the other partitions with their modularity. No search is sure to find
    the best, and one that fell short of a fair partition would make fairness seem free.
    """
    labels = nx_fairmod.fair_leiden_communities(
        data.graph,
        [0] * data.graph.vcount(),
        min_ratio=0,
        resolution=_report_options(args)["resolution"],
        seed=args.seed,
        progress=sys.stderr.isatty(),
    ).membership
    report = report_on(data, labels, args)
    modularity, best = max(rivals, key=lambda rival: rival[0])
    return report_on(data, best, args) if modularity > report.modularity else report


def measures(result: Any) -> dict[str, float]:
    """Return the figures of a report or of a point on the frontier."""
    names = "modularity", "fairness_ratio", "fairness_modularity", "awd"
    figures = {name: float(getattr(result, name)) for name in names}
    return {"communities": len(result.communities)} | figures


def facts_of(data: Dataset) -> dict[str, Any]:
    """Return how the network was read."""
    return {
        "nodes": data.graph.vcount(),
        "edges": data.graph.ecount(),
        "directed": data.contents.directed,
        "weight": data.contents.weight,
        "isolated_nodes": data.graph.degree().count(0),
    } | ({"dropped_isolates": data.dropped} if data.dropped else {})


def report_on(data: Dataset, labels: list[Any], args: Namespace) -> FairnessReport:
    """Return the report on a partition, with the names that the files give."""
    groups, options = attribute_of(data, args), _report_options(args)
    report = nx_fairmod.fairness_report(data.graph, labels, groups, **options)
    return replace(report, _name_nodes=partial(node_names, data))


def _report_options(args: Namespace) -> dict[str, Any]:
    is_density = vars(args).get("metric") == "cpm"
    return shared_options(args) | ({"resolution": 1} if is_density else {})
