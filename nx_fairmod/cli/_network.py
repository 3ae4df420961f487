"""From the flags to the graph and groups that the library takes."""

from argparse import Namespace
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from .._convert.kinds import Counts, Separately
from .._convert.messages import show_count
from ..io._build import as_igraph
from ..io._contents import Contents
from ..io._errors import UserError
from ..io._nodes.groups import counts_of, groups_of
from ..io._options import FORMATS, SHAPES, Options
from ..io._people import lists_people, read_people
from ..io._read import read_contents
from . import _policies
from ._dataset import Dataset
from ._messages import UsageError, say


def load(args: Namespace, columns: Sequence[str] = ()) -> Dataset:
    """Read the network that the flags describe, and say what was read.

    A command that gives the `columns` that it wants takes a table of people too.
    """
    if args.graph is None and args.nodes is None:
        raise UsageError("give a GRAPH, or a table of people as --nodes")
    if (args.source is None) != (args.target is None):
        raise UsageError("--source and --target go together")
    if not args.attr and (args.separately or args.bands):
        other = "--count" if args.count else "--no-attr"
        raise UsageError(f"--separately and --bands go with --attr, not with {other}")
    given = {name: v for name, v in vars(args).items() if name in Options._fields}
    given |= {"attr": args.attr or args.count or (), "counted": bool(args.count)}
    options = Options(
        args.graph or args.nodes, allow_absent=args.missing != "raise", **given
    )
    if not args.graph or (
        columns and not args.nodes and lists_people(options, columns)
    ):
        contents = read_people(options, columns)
    else:
        contents = read_contents(options)
    if (
        args.decimal
        and not (args.bands or args.count)
        and contents.format not in (*SHAPES, "people")
    ):
        raise UserError(f"--decimal is for tables, and {args.graph} is not one")
    listed = len(contents.nodes)
    if args.drop_isolates:
        contents = _without_isolates(contents)
    groups = _groups(contents.nodes, options, args)
    graph = as_igraph(contents)
    kind = FORMATS.get(contents.format, "a table of people")
    say(
        f"read {options.path} as {kind}: "
        f"{show_count(graph.vcount(), 'node')}, {show_count(graph.ecount(), 'edge')}, "
        f"{'directed' if contents.directed else 'undirected'}"
    )
    data = Dataset(args, options, contents, graph, groups, listed - len(contents.nodes))
    _policies.resolve(args, data)
    return data


def _without_isolates(contents: Contents) -> Contents:
    """Drop the nodes without a neighbour; self-loops and weights of 0 give none."""
    tails, heads = contents.end_positions()
    ties = tails != heads
    if contents.weight is not None:
        ties &= contents.edges[contents.weight].to_numpy() != 0
    linked = np.isin(np.arange(len(contents.nodes)), [tails[ties], heads[ties]])
    if not linked.any():
        raise UserError("no node has a neighbour, so --drop-isolates leaves none")
    kept = linked[tails] & linked[heads]
    return contents._replace(
        nodes=contents.nodes[linked],
        edges=contents.edges[kept].reset_index(drop=True),
        sources=list(compress(contents.sources, kept)),
        targets=list(compress(contents.targets, kept)),
        aliases={k: list(compress(ids, linked)) for k, ids in contents.aliases.items()},
    )


def _groups(nodes: pd.DataFrame, options: Options, args: Namespace) -> Any:
    if not options.attr:  # the report needs some group
        return dict.fromkeys(range(len(nodes)), "all")
    if args.count:
        return Counts(counts_of(nodes, options).reset_index(drop=True))
    columns: dict[str, Any] = groups_of(nodes, dict(args.bands), args.missing, options)
    if len(columns) > 1 and not args.separately:
        rows = zip(*columns.values(), strict=True)
        columns = {" & ".join(columns): [None if None in row else row for row in rows]}
    series = [pd.Series(v, dtype=object, name=k) for k, v in columns.items()]
    return Separately(*series) if args.separately else series.pop()
