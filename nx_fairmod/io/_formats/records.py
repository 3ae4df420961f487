"""From the nodes and edges of a graph file, each with its attributes, to `Contents`."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

import pandas as pd

from ..._convert.messages import Message, show, show_some
from .._contents import Contents
from .._errors import UserError
from .._options import Options
from .._tables.cells import as_text, clean, find_name
from .._tables.grid import check_padding
from .weights import checked_weights, choose_weight

#: Attributes that may name the nodes.
_NAMES = "label", "name", "_nx_name"
#: Decimal or hexadecimal, or a word for infinity or NaN. "Nan" is left for a name.
_NUMBER = re.compile(
    r"[+-]?([0-9.]+([eE][+-]?[0-9]+)?|0[xX][0-9a-fA-F.]+([pP][+-]?[0-9]+)?"
    r"|inf|Inf|INF|Infinity|nan|NaN|NAN)"
)
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}

Attributes = Mapping[Any, Any]


class Records(NamedTuple):
    """A graph as its file lists it."""

    nodes: Sequence[tuple[Any, Attributes]]
    edges: Sequence[tuple[Any, Any, Attributes]]
    directed: bool
    node_defaults: Attributes = MappingProxyType({})
    edge_defaults: Attributes = MappingProxyType({})


def as_number(text: str) -> int | float | str:
    """Return the number that a program wrote as `text`; failing that, the text."""
    if not _NUMBER.fullmatch(word := text.strip()):
        return text
    for convert in int, float, float.fromhex:
        with suppress(ValueError, OverflowError):
            return convert(word)
    return text


def as_boolean(text: str) -> bool | str:
    """Return the truth value that `text` spells; failing that, the text."""
    return _BOOLEANS.get(text.strip().lower(), text)


def refuse_repeats(path: Path, ids: Iterable[str]) -> None:
    """Refuse ids that do not tell the nodes apart."""
    for node, times in Counter(ids).items():
        if not node:
            raise UserError(f"{path} has a node without an id")
        if times > 1:
            raise UserError(f"{path} has {times} nodes with the id {show(node)}")


def one_direction(kinds: Collection[bool], default: bool, options: Options) -> bool:
    """Return whether a graph is directed, given what each of its edges says."""
    if len(set(kinds)) < 2:
        return next(iter(kinds), default)
    if options.directed is not False:
        raise UserError(
            f"{options.path} has both directed and undirected edges; "
            + Message("pass `directed=False` to ignore direction")
        )
    return False


def contents_of(
    records: Records, format: str, options: Options, named_by: Sequence[str] = ()
) -> Contents:
    """Return the network, named by the first of `named_by` that tells nodes apart."""
    path = options.path
    if options.directed and not records.directed:
        raise UserError(
            Message("`directed=True` does not apply: {} is undirected", path)
        )
    ids = [clean(str(node)) for node, _ in records.nodes]
    refuse_repeats(path, ids)
    nodes = _frame(path, [data for _, data in records.nodes], records.node_defaults)
    nodes.index = pd.Index(ids, dtype=object)
    sources, targets = ([clean(str(e[end])) for e in records.edges] for end in (0, 1))
    if strangers := sorted({*sources, *targets}.difference(ids)):
        raise UserError(f"{path}: an edge ends at {show(strangers[0])}, not a node")
    edges = _frame(path, [edge[2] for edge in records.edges], records.edge_defaults)
    edges = edges.drop(columns="id", errors="ignore")  # writers number edges anew
    weight = choose_weight(edges, options)
    if weight is not None:
        # Gephi leaves out a weight of 1.
        values = edges[weight].where(edges[weight].map(lambda w: w is not None), 1)
        edges[weight] = checked_weights(
            values, values, lambda i: f"{path}, edge {sources[i], targets[i]}"
        )
    directed = records.directed and options.directed is not False
    contents = Contents(format, nodes, edges, sources, targets, directed, weight, True)
    return _named(contents, options, named_by)


def _frame(path: Path, rows: list[Attributes], defaults: Attributes) -> pd.DataFrame:
    """Return attributes as they are, with their default or None where absent."""
    names = dict.fromkeys(chain(*rows, defaults))
    check_padding(path, len(rows) * len(names), len(rows) + sum(map(len, rows)))
    columns = {str(k): [row.get(k, defaults.get(k)) for row in rows] for k in names}
    return pd.DataFrame(columns, range(len(rows)), dtype=object)


def _named(contents: Contents, options: Options, named_by: Sequence[str]) -> Contents:
    """Choose what names the nodes, and keep the other names for tables to use."""
    nodes = contents.nodes
    key = options.key and (find_name(nodes.columns, options.key) or options.key)
    columns = {name: _as_ids(nodes[name]) for name in (*_NAMES, key) if name in nodes}
    namings = {name: ids for name, ids in columns.items() if name and ids}
    namings["id"] = list(nodes.index)
    if key and key not in namings:
        raise UserError(
            Message("`key` {} does not give each node of ", show(key))
            + f"{options.path} a name of its own; these do: {show_some(namings)}"
        )
    chosen = key or next((name for name in named_by if name in namings), "id")
    ids = namings.pop(chosen)
    aliases = {} if key else {k: v for k, v in namings.items() if v != ids}
    return contents.renamed(ids)._replace(key=chosen, aliases=aliases)


def _as_ids(values: pd.Series) -> list[str] | None:
    """Return an attribute as text, if that tells all nodes apart."""
    ids = [clean(as_text(value)) for value in values]
    return ids if len(set(ids) - {""}) == len(ids) else None
