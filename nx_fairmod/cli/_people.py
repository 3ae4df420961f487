"""The people of a network by name, and a table of people without any network."""

import contextlib
import warnings
from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd

from .._convert.names import node_captions
from ..io._errors import UserError
from ..io._read import read_people
from ..io._tables.cells import find_name
from . import _network
from ._messages import UsageError
from ._network import Dataset


def load(args: Namespace, columns: Sequence[str]) -> Dataset:
    """Read a network, or else a table of people that may have these `columns`."""
    read = partial(read_people, columns=columns)
    if args.graph is None and args.nodes is None:
        raise UsageError("give a GRAPH, or a table of people as --nodes")
    if args.graph is None or args.nodes is not None:
        return _network.load(args, *[read] * (args.graph is None))
    try:
        with warnings.catch_warnings(record=True) as doubts:
            return _network.load(args)
    except UserError:
        with contextlib.suppress(UserError):
            data = _network.load(args, read)
            doubts.clear()  # they were about the file as a network
            return data
        raise
    finally:
        for doubt in doubts:
            warnings.showwarning(doubt.message, doubt.category, "", 0)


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
