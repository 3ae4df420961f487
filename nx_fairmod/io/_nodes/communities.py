"""Read each node's community from a table or an attribute."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from ..._convert.messages import Message, show, show_count, show_some
from .._contents import Contents
from .._errors import UserError
from .._options import Options
from .._tables.cells import find_name
from .._tables.grid import read_grid
from .._tables.numbers import exact_number
from .groups import categories
from .join import keys_for, matching_spellings
from .node_table import as_spreadsheet_text, find_communities


def communities_of(
    contents: Contents,
    source: str,
    options: Options,
    argument: str = "communities",
    others: bool = False,
) -> list[Any]:
    """Return each node's community, from the file or the attribute `source`.

    For any other `argument`, nodes may lack one, and get None. A table may list nodes
    that the network lacks if `others` is true.
    """
    nodes = contents.nodes
    column = find_name(nodes.columns, source)
    is_file = os.path.exists(source) and not os.path.isdir(source)
    named = Message("`{}` {} is ", argument, show(source))
    if column is not None and is_file:
        raise UserError(
            named + f"both a file and a node attribute; write ./{source} for the file, "
            "or rename it"
        )
    if is_file:
        values = _listed(contents, Path(source), options, others)
    elif column is not None:
        values = nodes[column]
    else:
        fault = "neither a file nor a node attribute; the nodes have "
        raise UserError(named + fault + show_some(nodes.columns, 20))
    labels = categories(values, source, options._replace(missing_value=()))
    if len(left_out := nodes.index[labels == ""]) and argument == "communities":
        raise UserError(
            f"{source} gives no community to {show_count(len(left_out), 'node')} "
            f"({show_some(left_out)})"
        )
    # As numbers, they are listed in order.
    numbers = list(map(exact_number, labels))
    if {type(x) for x, label in zip(numbers, labels, strict=True) if label} == {int}:
        return numbers
    return [label or None for label in labels]


def _listed(
    contents: Contents, path: Path, options: Options, others: bool
) -> pd.Series:
    """Return each node's community in a table; None for one that it leaves out."""
    namings = contents.namings()
    known, grid = set().union(*namings), read_grid(path, encoding=options.encoding)
    table, column = find_communities(grid, namings)
    values = table.by_id(Options(path))[column]
    if not any(values.index.isin(ids).all() for ids in namings):
        values = values.rename({as_spreadsheet_text(node): node for node in known})
    values = values.rename(matching_spellings(values.index, known))
    keys = keys_for(contents, values.index, path)
    if len(strangers := values.index[~values.index.isin(keys)]) and not others:
        raise UserError(
            f"{path} lists {show_count(len(strangers), 'node')} that the network "
            f"lacks ({show_some(strangers)})"
        )
    return values.reindex(keys).set_axis(contents.nodes.index)
