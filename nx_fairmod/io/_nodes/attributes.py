"""From a network's attributes to groups, communities or a NetworkX graph."""

import os
import shlex
import unicodedata
from collections.abc import Hashable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd

from ..._convert.messages import Message, show, show_count, show_some
from .._contents import Contents
from .._errors import UserError, note
from .._formats.records import as_text
from .._options import Options
from .._tables.cells import cleaned, find_name, is_number
from .._tables.grid import read_grid
from .bands import Bands, in_bands
from .join import keys_for
from .node_table import as_spreadsheet_text, find_communities

LIKE_MISSING = {"na", "n/a", "#n/a", "nan", "null", "none", "unknown", "?", "-"}
#: This many distinct numbers are likelier a quantity than codes of groups; half as
#: many are too, if few nodes share each.
_MANY_NUMBERS = 10


def as_networkx(
    contents: Contents, bands: Mapping[str, Bands], options: Options
) -> nx.Graph:
    """Return the graph, with its weights and nothing else as "weight"."""
    nodes, edges = contents.nodes.copy(), contents.edges
    for name, rule in bands.items():
        column = _attribute(nodes, name, "bands", options)
        text = cleaned(_as_texts(nodes[column], column, options.missing_value))
        nodes[column] = in_bands(text, column, rule, options.decimal)
    edges = edges.drop(columns=["weight", contents.weight], errors="ignore")
    if contents.weight is not None:
        edges["weight"] = contents.edges[contents.weight]
    ends = contents.sources, contents.targets
    pairs = zip(*ends, strict=True)
    distinct = set(pairs if contents.directed else map(frozenset, pairs))
    if len(distinct) < len(edges):
        graph = nx.MultiDiGraph() if contents.directed else nx.MultiGraph()
    else:
        graph = nx.DiGraph() if contents.directed else nx.Graph()
    node_data = _present(nodes, options.missing_value)
    graph.add_nodes_from(zip(nodes.index, node_data, strict=True))
    graph.add_edges_from(zip(*ends, _present(edges, ()), strict=True))
    return graph


def _present(frame: pd.DataFrame, blanks: Sequence[str]) -> Iterator[dict[str, Any]]:
    """Yield each row's attributes, without those that it lacks."""
    names, absent = list(frame.columns), {"", *blanks}
    for name in frame.columns[frame.columns.duplicated()]:
        if name:
            raise UserError(f"several columns are named {show(name)}; rename one")
    for row in frame.to_numpy(object).tolist():
        pairs = zip(names, row, strict=True)
        yield {name: v for name, v in pairs if name and as_text(v) not in absent}


def groups_of(
    nodes: pd.DataFrame, bands: Mapping[str, Bands], missing: str, options: Options
) -> list[Hashable]:
    """Return each node's group by `options.attr`; None if it has none."""
    rules = {_attribute(nodes, k, "bands", options): v for k, v in bands.items()}
    names = [_attribute(nodes, name, "attr", options) for name in options.attr]
    if unused := [name for name in rules if name not in names]:
        raise UserError(Message("`bands` of {} need `attr={}`", *[show(unused[0])] * 2))
    columns = []
    for name in names:
        values = _categories(nodes[name], name, options.missing_value)
        if name in rules:
            values = in_bands(values, name, rules[name], options.decimal)
        _check_missing(values, show(name), missing)
        _offer_bands(values, name)
        columns.append(values.tolist())
    return [
        None if "" in row else row if len(row) > 1 else row[0]
        for row in zip(*columns, strict=True)
    ]


def _attribute(nodes: pd.DataFrame, name: str, argument: str, options: Options) -> str:
    column = find_name(nodes.columns, name)
    if column is None:
        known = show_some(nodes.columns, 20) or Message("none; give them with `nodes`")
        raise UserError(
            Message("`{}` {} is not a node attribute of ", argument, show(name))
            + f"{options.path}, which has "
            + known
        )
    return column


def _as_texts(values: pd.Series, name: str, blanks: Sequence[str]) -> pd.Series:
    """Return values as text, empty where missing."""
    for node, value in values.items():
        if isinstance(value, list | dict):
            raise UserError(
                f"{show(name)} changes over time, or has several values, for node "
                f"{show(node)}: {show(value)}. A node needs one"
            )
    texts = (unicodedata.normalize("NFC", as_text(value)) for value in values)
    typed = pd.Series(texts, values.index, object)
    return typed.mask(typed.str.strip().isin(blanks), "")


def _categories(values: pd.Series, name: str, blanks: Sequence[str]) -> pd.Series:
    """Return values as text, empty where missing, with one spelling for each."""
    typed = _as_texts(values, name, blanks)
    spellings: dict[str, str] = {}
    for value in typed.unique():
        plain = "".join(value.casefold().split())
        other = spellings.setdefault(plain, value)
        if other.strip() != value.strip():
            raise UserError(
                f"{show(name)} has both {show(other)} and {show(value)}, which differ "
                "only in case or spaces; spell them alike, or rename one if they are "
                "distinct"
            )
        if plain and other != value:
            note(
                f"{show(name)} has both {show(other)} and {show(value)}, read as the "
                "same"
            )
    return typed.str.strip()


def _check_missing(values: pd.Series, name: str, missing: str) -> None:
    absent = values.index[values == ""]
    if len(absent) == len(values):
        raise UserError(f"{name} is missing for every node")
    if len(absent) and missing == "raise":
        raise UserError(
            f"{name} is missing for {len(absent):,} of {len(values):,} nodes "
            f"({show_some(absent)}). "
            + Message(
                "Pass `missing='ignore'` to leave them out of the fairness counts, "
                "or `missing='group'` to make them a group of their own"
            )
        )
    for value in values.unique():
        if value.casefold() in LIKE_MISSING:
            note(
                f"{show(value)} counts as a group of {name}; if it means no value, "
                + Message("pass `missing_value` {} `missing='ignore'`", show(value))
            )


def _offer_bands(values: pd.Series, name: str) -> None:
    distinct = [value for value in values.unique() if value]
    many = _MANY_NUMBERS // 2 if 3 * len(distinct) > len(values) else _MANY_NUMBERS
    numbers = [value for value in distinct if value.casefold() not in LIKE_MISSING]
    if len(numbers) >= many and all(map(is_number, numbers)):
        note(
            f"{show(name)} has {len(numbers):,} different numbers, and each is a "
            "group. "
            + Message(
                "If it is a quantity, pass `bands` {} for three bands of equal size, "
                "or `bands` {} to cut at those points",
                shlex.quote(f"{name}=3"),
                shlex.quote(f"{name}=30,50"),
            )
        )


def communities_of(contents: Contents, source: str, options: Options) -> list[Any]:
    """Return each node's community, from the file or the attribute `source`."""
    nodes = contents.nodes
    column = find_name(nodes.columns, source)
    is_file = os.path.exists(source) and not os.path.isdir(source)
    named = Message("`communities` {} is ", show(source))
    if column is not None and is_file:
        raise UserError(
            named + f"both a file and a node attribute; write ./{source} for the file, "
            "or rename it"
        )
    if column is None and not is_file:
        raise UserError(
            named
            + "neither a file nor a node attribute; the nodes have "
            + show_some(nodes.columns, 20)
        )
    values = _listed(contents, Path(source), options) if is_file else nodes[column]
    labels = _categories(values, source, [])
    if len(left_out := nodes.index[labels == ""]):
        raise UserError(
            f"{source} gives no community to {show_count(len(left_out), 'node')} "
            f"({show_some(left_out)})"
        )
    # As numbers, they are listed in order.
    numbered = labels.str.fullmatch(r"0|-?[1-9][0-9]{0,17}").all()
    return list(map(int, labels) if numbered else labels)


def _listed(contents: Contents, path: Path, options: Options) -> pd.Series:
    """Return each node's community in a table; None for one that it leaves out."""
    namings = [set(ids) for ids in (contents.nodes.index, *contents.aliases.values())]
    grid = read_grid(path, encoding=options.encoding)
    table, column = find_communities(grid, namings)
    values = table.by_id(Options(path))[column]
    if not any(values.index.isin(ids).all() for ids in namings):
        values = values.rename(
            {as_spreadsheet_text(v): v for ids in namings for v in ids}
        )
    keys = keys_for(contents, values.index, path)
    if len(strangers := values.index[~values.index.isin(keys)]):
        raise UserError(
            f"{path} lists {show_count(len(strangers), 'node')} that the network "
            f"lacks ({show_some(strangers)})"
        )
    return values.reindex(keys).set_axis(contents.nodes.index)
