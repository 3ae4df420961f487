"""Write communities as a table, or as an attribute of the graph."""

import csv
import re
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd

from ..._convert.messages import show, warn
from ..._convert.names import captions
from ..._convert.values import is_missing
from .._build import build_graph
from .._contents import Contents
from .._errors import UserError
from .._nodes.node_table import as_spreadsheet_text
from .._tables.cells import plain_name
from .._tables.workbooks import OWN_SHEETS
from .output import write_csv, write_whole
from .workbook import NOT_IN_XML, Rows, add_table, new_workbook

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_GRAPH_WRITERS: dict[str, Callable[..., None]] = {
    ".graphml": nx.write_graphml_xml,
    ".gexf": nx.write_gexf,
    ".gml": nx.write_gml,
}
TABLES = [*_DELIMITERS, ".xlsx"]
SUFFIXES = [*TABLES, *_GRAPH_WRITERS]

# Names to which a format, or NetworkX's writer of it, gives a meaning of its own.
_GEXF_TIME = "start", "end", "spells", "slices"
_RESERVED_FOR_NODES = {
    ".gexf": ("id", "pid", "parents", "viz", "key", *_GEXF_TIME),
    ".gml": ("id", "label"),
}
_RESERVED_FOR_EDGES = {
    ".graphml": ("key",),
    ".gexf": ("id", "type", "key", "viz", *_GEXF_TIME),
    ".gml": ("source", "target", "key", "directed"),
}
#: The layout and colours, which carry over to the format that they came from.
_DRAWING = {".gexf": "viz", ".gml": "graphics"}
#: Each community gets a sheet of its own, if there are no more than this many.
_MOST_SHEETS = 100
#: A sheet holds no more rows than this.
_MOST_ROWS = 2**20


def write_communities(
    path: Path,
    contents: Contents,
    table: pd.DataFrame,
    summary: pd.DataFrame,
    notes: list[str],
) -> None:
    """Write a row for each node, in the format that the path's suffix names.

    `table` begins with the columns ``node`` and ``community``. Only a workbook has the
    `summary` of the communities and the `notes`.
    """
    suffix = path.suffix.lower()
    if suffix in _GRAPH_WRITERS:
        graph = _as_networkx(contents, table.drop(columns="node"), suffix)
        write_whole(path, partial(_GRAPH_WRITERS[suffix], graph))
    elif suffix in _DELIMITERS:
        write_table(path, table)
    else:
        book, groups = _as_workbook(table), table.groupby("community")
        add_table(book, OWN_SHEETS[1], _rows(summary), notes=notes)
        for name, members in groups if len(groups) <= _MOST_SHEETS else ():
            add_table(book, f"Community {captions([name])[0]}", _rows(members))
        write_whole(path, book.save)


def write_table(path: Path, table: pd.DataFrame) -> None:
    """Write a table as text, or as a workbook."""
    if (suffix := path.suffix.lower()) in _DELIMITERS:
        write_csv(path, _as_csv(table, _DELIMITERS[suffix]))
    else:
        write_whole(path, _as_workbook(table).save)


def _as_workbook(table: pd.DataFrame) -> Any:
    if len(table) >= _MOST_ROWS:
        raise UserError(f"{len(table):,} rows do not fit a workbook; write a .csv file")
    add_table(book := new_workbook(), OWN_SHEETS[0], _rows(table))
    return book


def _rows(table: pd.DataFrame) -> Rows:
    return [list(table), *table.to_numpy(object, na_value="").tolist()]


def _as_csv(table: pd.DataFrame, sep: str) -> str:
    texts = list(table.select_dtypes(exclude="number"))
    table = table.astype(dict.fromkeys(texts, object))
    table[texts] = table[texts].map(
        lambda x: "" if is_missing(x) else as_spreadsheet_text(str(x))
    )
    # Bare, these would pass for a comment, or for another country's delimiter.
    risky = any(table[name].str.contains(r"^[#%]|[,;|\t]").any() for name in texts)
    quoting = csv.QUOTE_NONNUMERIC if risky else csv.QUOTE_MINIMAL
    return str(table.to_csv(sep=sep, index=False, quoting=quoting, lineterminator="\n"))


def _as_networkx(contents: Contents, added: pd.DataFrame, suffix: str) -> nx.Graph:
    nodes, edges = contents.nodes, contents.edges
    if contents.weight is not None:
        edges = _without_name(edges.drop(columns=contents.weight), "weight")
        edges["weight"] = contents.edges[contents.weight]
    elif suffix == ".gexf":  # where "weight" has to be a number
        edges = _without_name(edges, "weight")
    for name, column in added.items():
        nodes = _without_name(nodes, name).assign(**{name: column.to_numpy()})
    node_data = _records(nodes, suffix, _RESERVED_FOR_NODES.get(suffix, ()))
    edge_data = _records(edges, suffix, _RESERVED_FOR_EDGES.get(suffix, ()))
    for node in nodes.index:
        _storable(node, suffix)
    # GraphML takes the keys for the edges' ids.
    return build_graph(contents, node_data, edge_data, unique_keys=True)


def _without_name(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """Rename any column called `name`, so that a new one replaces nothing."""
    names = list(frame.columns)
    for i, old in enumerate(names):
        if plain_name(old) == plain_name(name):
            names[i] = unused_name(f"input_{old}", names)
            warn(f"the attribute {show(old)} is written as {show(names[i])}")
    return frame.set_axis(names, axis=1)


def unused_name(name: str, taken: Collection[str]) -> str:
    """Return `name`, with ``input_`` in front as often as it is `taken`."""
    return unused_name(f"input_{name}", taken) if name in taken else name


def _records(
    frame: pd.DataFrame, suffix: str, reserved: Collection[str]
) -> list[dict[str, Any]]:
    """Return each row's attributes, in names and types that the format can hold."""
    records: list[dict[str, Any]] = [{} for _ in range(len(frame))]
    taken = list(reserved)
    for name, column in frame.items():
        cells = enumerate(column.tolist())
        values = {row: v for row, v in cells if not is_missing(v) and v != ""}
        kinds = set(map(type, values.values()))
        if kinds == {dict} and name == _DRAWING.get(suffix):
            key = name
        elif kinds == {dict}:
            warn(f"{show(name)} is left out, because {suffix} files cannot hold it")
            continue
        else:
            key = unused_name(_attribute_name(name, suffix), taken)
            kind = _common_type(kinds)
            values = {row: _storable(kind(v), suffix) for row, v in values.items()}
        taken.append(key)
        for row, value in values.items():
            records[row][key] = value
    return records


def _common_type(kinds: set[type]) -> type:
    """Return one type for a whole attribute, since the XML formats declare it."""
    if kinds in ({int}, {bool}):
        return next(iter(kinds))
    return float if kinds <= {int, float} else str


def _attribute_name(name: str, suffix: str) -> str:
    if suffix != ".gml":
        return str(_storable(name, suffix)) or "input_column"
    name = re.sub(r"\W", "_", name, flags=re.ASCII)
    return name if name[:1].isalpha() else f"input_{name}"


def _storable(value: Any, suffix: str) -> Any:
    if isinstance(value, str) and suffix != ".gml" and NOT_IN_XML.search(value):
        raise UserError(
            f"{show(value)} has a control character, which {suffix} files cannot "
            "hold; remove it, or write a .csv file"
        )
    return value
