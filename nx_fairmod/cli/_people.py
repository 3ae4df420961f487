"""The people of a network by name, and a table of people without any network."""

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

import pandas as pd

from .._convert.names import node_captions
from ..io._contents import Contents
from ..io._options import Options
from ..io._people import lists_people, read_people
from ..io._read import read_contents
from ..io._tables.cells import find_name
from . import _network
from ._messages import UsageError
from ._network import Dataset


def load(args: Namespace, columns: Sequence[str]) -> Dataset:
    """Read a network, or else a table of people that may have these `columns`."""
    if args.graph is None and args.nodes is None:
        raise UsageError("give a GRAPH, or a table of people as --nodes")

    def read(options: Options) -> Contents:
        if args.graph is None or (
            args.nodes is None and lists_people(options, columns)
        ):
            return read_people(options, columns)
        return read_contents(options)

    return _network.load(args, read)


def node_names(data: Dataset) -> list[str]:
    """Return what to call each node: its id, after any name."""
    nodes = data.contents.nodes
    column = find_name(nodes.columns, "name")
    return node_captions(nodes.index, nodes[column] if column else nodes.index)


def attribute_of(data: Dataset, args: Namespace) -> Any:
    """Return the groups, under the attribute's name."""
    if not (args.attr and isinstance(data.groups, dict)):
        return data.groups
    return pd.Series(
        list(data.groups.values()), dtype=object, name=" & ".join(args.attr)
    )
