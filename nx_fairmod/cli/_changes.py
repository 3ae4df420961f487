"""Who moved, under the names that the files give."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

import pandas as pd

from .._convert.messages import show_count, show_some
from .._display.text import aligned
from ..io._nodes.communities import communities_of
from ..report import CommunityComparison, compare_communities
from ._messages import say
from ._network import Dataset
from ._people import attribute_of, node_names


def earlier(data: Dataset, args: Namespace, name: str) -> dict[int, Any]:
    """Return the partition of the flag `name`, which may lack nodes or have others."""
    source, left = getattr(args, name), list[str]()
    labels = communities_of(data.contents, source, data.options, name, leavers=left)
    if left:
        count = show_count(len(left), "node")
        say(f"read {source} without {count} that the network lacks ({show_some(left)})")
    return dict(enumerate(labels))


def compare(
    data: Dataset, args: Namespace, before: Any, after: Any
) -> CommunityComparison:
    """Return the comparison, ready to be shown."""
    groups = attribute_of(data, args) if args.attr or args.count else None
    change = compare_communities(
        data.graph, before, after, groups, missing=args.missing
    )
    return replace(change, _nodes=node_names(data))


def table(change: CommunityComparison, data: Dataset) -> pd.DataFrame:
    """Return the comparison's table, with the nodes' ids as its first column."""
    return (
        change.to_pandas()
        .set_axis(data.contents.nodes.index.rename("node"))
        .reset_index()
    )


def as_json(change: CommunityComparison, data: Dataset) -> dict[str, Any]:
    """Return the nodes that moved, joined and left, and how far the two agree."""
    rows = table(change, data)
    was, now = rows["before"].notna(), rows["after"].notna()
    kinds = {"moved": rows["moved"], "joined": now & ~was, "left": was & ~now}
    places = rows[["node", "before", "after"]].astype(object)
    places = places.where(places.notna(), None)
    lists = {kind: places[which].to_dict("records") for kind, which in kinds.items()}
    return lists | {"ari": change.ari, "nmi": change.nmi}


def as_text(change: CommunityComparison, start: str) -> str:
    """Return `start`, and then the nodes that moved or joined."""
    moves = change._moves()
    return f"{start}\n\n{aligned(moves, '<<<')}" if moves else start
