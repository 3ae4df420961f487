"""A network that a command has read, and the library's calls on it."""

import inspect
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import igraph
import networkx as nx

from .._convert import Attr
from .._convert.messages import show, show_count, show_some
from .._convert.names import node_captions
from ..io._contents import Contents
from ..io._nodes.communities import communities_of
from ..io._options import Options
from ..io._tables.cells import find_name
from ..leiden import fair_leiden_communities
from ..report import (
    CommunityComparison,
    FairnessReport,
    compare_communities,
    fairness_report,
)
from . import _flags
from ._messages import say

_Result = TypeVar("_Result")


class Dataset(NamedTuple):
    """A network ready for the library. Vertex ``i`` is row ``i`` of its nodes."""

    args: Namespace
    options: Options
    contents: Contents
    #: Has the edge attribute "weight" if it is weighted.
    graph: igraph.Graph
    groups: Attr
    #: How many nodes --drop-isolates left out.
    dropped: int

    def facts(self) -> dict[str, Any]:
        """Return how the network was read."""
        return {
            "nodes": self.graph.vcount(),
            "edges": self.graph.ecount(),
            "directed": self.contents.directed,
            "weight": self.contents.weight,
            "isolated_nodes": self.graph.degree().count(0),
        } | ({"dropped_isolates": self.dropped} if self.dropped else {})

    def reading(self) -> str:
        """Return a line on how the files were understood, for the user to check."""
        if not self.graph.ecount():
            return "Read as nodes without any edges"
        weight, isolated = self.contents.weight, self.graph.degree().count(0)
        parts = [
            "directed" if self.contents.directed else "undirected",
            "unweighted" if weight is None else f"weighted by {show(weight)}",
        ]
        for words, count in ("with", isolated), ("after dropping", self.dropped):
            parts += [f"{words} {show_count(count, 'isolated node')}"] if count else []
        return f"Read as {', '.join(parts)}"

    def names(self) -> list[str]:
        """Return what to call each node: its id, after any name."""
        nodes = self.contents.nodes
        column = find_name(nodes.columns, "name")
        return node_captions(nodes.index, nodes[column] if column else nodes.index)

    def earlier(self, argument: str) -> dict[int, Any]:
        """Return the partition of a flag, which may lack nodes or have others."""
        source, left = getattr(self.args, argument), list[str]()
        labels = communities_of(
            self.contents, source, self.options, argument, leavers=left
        )
        if left:
            lacking = f"{show_count(len(left), 'node')} that the network lacks"
            say(f"read {source} without {lacking} ({show_some(left)})")
        return dict(enumerate(labels))

    def bind(self, function: Callable[..., _Result]) -> partial[_Result]:
        """Return the function with every argument that the flags give it."""
        names = *_flags.OPTIONS, "resolution", "missing", "seed", "parts"
        offered = _flags.given(self.args, names) | {
            "attr": self.groups if self.options.attr else None,
            "weight": "weight",
            "progress": sys.stderr.isatty(),
        }
        taken = offered.keys() & inspect.signature(function).parameters
        return partial(function, self.graph, **{name: offered[name] for name in taken})

    @contextmanager
    def naming_nodes(self) -> Iterator[None]:
        """Add to the error for a clash the names that its nodes have in the files."""
        try:
            yield
        except nx.NetworkXUnfeasible as error:
            if positions := vars(error).get("positions"):
                names = show_some(self.contents.nodes.index[positions])
                error.args = (error.args[0] + f" ({names})",)
            raise

    @property
    def resolution(self) -> float:
        """The resolution of modularity. Under --metric cpm, the flag is a density."""
        return 1 if vars(self.args).get("metric") == "cpm" else self.args.resolution

    def report(self, labels: list[Any]) -> FairnessReport:
        """Return the report on a partition, with the names that the files give."""
        audit = self.bind(fairness_report)
        report = audit(labels, attr=self.groups, resolution=self.resolution)
        return replace(report, _name_nodes=self.names)

    def compare(self, before: Any, after: Any) -> CommunityComparison:
        """Return the comparison of two partitions, likewise."""
        change = self.bind(compare_communities)(before, after)
        return replace(change, _nodes=self.contents.nodes.index, _called=self.names())

    def plain(self, rivals: Iterable[tuple[float, list[Any]]]) -> FairnessReport:
        """Return the report on the best partition known, groups aside.

        `rivals` are the other partitions with their modularity. No search is sure to
        find the best, and one that fell short of them would make fairness seem free.
        """
        how = {"seed": self.args.seed, "progress": sys.stderr.isatty()}
        found = fair_leiden_communities(
            self.graph, None, resolution=self.resolution, **how
        )
        report = self.report(found.membership)
        modularity, best = max(rivals, key=lambda rival: rival[0])
        return self.report(best) if modularity > report.modularity else report
