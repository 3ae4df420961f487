"""Read each node's community from a table or an attribute."""

from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ..._convert.messages import Message, show, show_count, show_some
from .._contents import Contents
from .._errors import UserError
from .._options import Options
from .._origins import Origin, parse_origin
from .._tables.categories import warn_of_missing
from .._tables.cells import find_name
from .._tables.grid import read_grid
from .._tables.numbers import exact_number, without_point
from .groups import categories
from .join import keys_for, matching_spellings
from .node_table import as_spreadsheet_text, find_communities


def find_origin(contents: Contents, source: str, argument: str) -> Origin:
    """Return the file or the attribute, as the nodes spell it, that `source` names."""
    columns = contents.nodes.columns
    origin = parse_origin(source, argument, partial(find_name, columns))
    if origin.is_file:
        return origin
    if (column := find_name(columns, origin.name)) is None:
        raise UserError(
            Message("`{}` {} is neither a file nor a node ", argument, show(source))
            + f"attribute; the nodes have {show_some(columns, 20)}"
        )
    return origin._replace(name=column)


def communities_of(
    contents: Contents,
    source: str,
    options: Options,
    argument: str = "communities",
    others: bool = False,
    leavers: list[str] | None = None,
) -> list[Any]:
    """Return each node's community, from the file or the attribute `source`.

    For any other `argument`, nodes may lack one, and get None. A table may list nodes
    that the network lacks if `others` is true. An earlier partition may do both; give
    a list of `leavers`, to which the latter are added.
    """
    nodes, origin = contents.nodes, find_origin(contents, source, argument)
    if origin.is_file:
        values = _listed(contents, origin, options, [] if others else leavers)
        # In a result of the command, 0 is a community even if it is no group.
        if set(values.dropna()) == set(map(str, range(values.nunique()))):
            options = options._replace(missing_value=())
    else:
        values = nodes[origin.name]
    labels = categories(values, origin.name, options)
    warn_of_missing(labels.unique(), f"a community in {origin.name}")
    left_out = nodes.index[labels == ""]
    if len(left_out) and argument == "communities" and leavers is None:
        raise UserError(
            f"{source} gives no community to {show_count(len(left_out), 'node')} "
            f"({show_some(left_out)})"
        )
    # As numbers, they are listed in order.
    whole = labels if options.keep_case else map(without_point, labels)
    numbers = list(map(exact_number, whole))
    if {type(x) for x, label in zip(numbers, labels, strict=True) if label} == {int}:
        return numbers
    return [label or None for label in labels]


def _listed(
    contents: Contents, origin: Origin, options: Options, leavers: list[str] | None
) -> pd.Series:
    """Return each node's community in a table; None for one that it leaves out."""
    namings, path = contents.namings(), Path(origin.name)
    known, grid = set().union(*namings), read_grid(path, encoding=options.encoding)
    table, column = find_communities(grid, namings, origin.columns)
    values = table.by_id(Options(path))[column]
    if not any(values.index.isin(ids).all() for ids in namings):
        values = values.rename({as_spreadsheet_text(node): node for node in known})
    values = values.rename(matching_spellings(values.index, known))
    keys = keys_for(contents, values.index, path)
    if len(strangers := values.index[~values.index.isin(keys)]) and leavers is None:
        raise UserError(
            f"{path} lists {show_count(len(strangers), 'node')} that the network "
            f"lacks ({show_some(strangers)})"
        )
    if leavers is not None:
        leavers.extend(strangers)
    return values.reindex(keys).set_axis(contents.nodes.index)
