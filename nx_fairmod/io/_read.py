"""Read a network in any format and join its node table, or read only people."""

import warnings
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from .._convert.messages import Message, show, show_count, show_some, warn
from ._contents import Contents, bare_nodes, numbers_to
from ._errors import UserError
from ._formats import adjacency_list, matrix, matrix_market, registry, shapes
from ._formats.ends import END_NAMES
from ._nodes.join import join, with_whole_numbers
from ._nodes.node_table import ID_NAMES, NodeTable, find_nodes
from ._options import FORMATS, SHAPES, Options
from ._tables import workbooks
from ._tables.cells import plain_name
from ._tables.grid import Grid, grid_of_sheet, grid_of_text, read_grid
from ._tables.headers import has_names
from ._tables.text import decode, read_bytes

#: Sheets that are taken without asking, as Gephi, NodeXL and Kumu name them.
_EDGE_SHEETS = "edges", "edgelist", "links", "ties", "connections"
_NODE_SHEETS = "nodes", "nodelist", "vertices", "elements", "attributes"
#: Options that only some formats have a use for.
_ONLY_FOR = {
    "source": (["edges"], "edge tables"),
    "friends": (["nominations"], "tables of nominations"),
    "key": (["graphml", "gexf", "gml", "json", "pajek"], "graph files"),
}


def read_contents(options: Options) -> Contents:
    """Return the network that `options` describe."""
    _check(options)
    path, data = options.path, read_bytes(options.path)
    if workbooks.is_workbook(data):
        contents = _read_workbook(workbooks.Workbook(path, data), options)
    else:
        workbooks.refuse_sheet(path, options.sheet)
        contents = _read_text(decode(path, data, options.encoding), options)
    if contents.nodes.index.empty:
        raise UserError(f"{path} has no nodes")
    for name, (formats, users) in _ONLY_FOR.items():
        if getattr(options, name) and contents.format not in formats:
            raise UserError(
                Message("`{}` is for {}, and {} is ", name, users, path)
                + FORMATS[contents.format]
            )
    if options.format is None:
        registry.check_suffix(path, contents.format)
    _warn_of_repeats(contents, options)
    return contents


def _warn_of_repeats(contents: Contents, options: Options) -> None:
    tails, heads = contents.end_positions()
    # A table's reader speaks of reversed pairs itself, and `directed=False` joins them.
    if contents.declared and not contents.directed and options.directed is None:
        tails, heads = np.sort([tails, heads], axis=0)
    if (again := pd.Index(tails * len(contents.nodes) + heads).duplicated()).any():
        first = again.argmax()
        source, target = contents.sources[first], contents.targets[first]
        warn(
            f"{options.path} has {show_count(again.sum(), 'repeated edge')}, the first "
            f"from {show(source)} to {show(target)}; each one counts"
        )


def _check(options: Options) -> None:
    if options.format not in (None, *FORMATS):
        raise UserError(
            Message("`format` must be one of ")
            + f"{show_some(FORMATS, 20)}, not {show(options.format)}"
        )
    if options.decimal not in (None, ".", ","):
        raise UserError(Message("`decimal` must be '.' or ','"))
    if (options.source is None) != (options.target is None):
        raise UserError(Message("`source` and `target` go together"))


def _read_text(text: str, options: Options) -> Contents:
    format = options.format or registry.recognise(options.path, text)
    people = _node_grid(options)
    if format not in registry.READERS:
        table = registry.as_table(text)
        # SIF has spaces in its names only if it has tabs between them.
        tabbed = format == "sif" and "\t" in text
        if format in (None, "adjlist") and (lists := adjacency_list.tabbed(table)):
            format, table, tabbed = "adjlist", lists, True
        grid = grid_of_text(options.path, table, *["\t"] * tabbed)
        options = registry.as_declared(text, grid, options._replace(format=format))
        if options.format or options.source or not matrix_market.has_size_line(grid):
            return _read_table(grid, people, options)
    return _joined(registry.READERS[format or "mtx"](text, options), people, options)


def _read_workbook(book: workbooks.Workbook, options: Options) -> Contents:
    if options.format is not None and options.format not in SHAPES:
        raise UserError(f"{book.path} is a workbook, not {FORMATS[options.format]}")
    sheet = options.sheet or _sheet_named(book, _EDGE_SHEETS)
    if options.nodes in (None, book.path):
        node_sheet = options.node_sheet or _sheet_named(book, _NODE_SHEETS)
        if node_sheet not in (None, sheet):
            options = options._replace(nodes=book.path, node_sheet=node_sheet)
            others = (name for name in book.names if name != node_sheet)
            sheet = sheet or next(others, None)
    grid = grid_of_sheet(book, book.choose(sheet))
    if options.nodes != book.path:
        return _read_table(grid, _node_grid(options), options)
    people = grid_of_sheet(book, book.choose(options.node_sheet, "node_sheet"))
    return _read_table(grid, people, options)


def _sheet_named(book: workbooks.Workbook, names: tuple[str, ...]) -> str | None:
    return next((name for name in book.names if plain_name(name) in names), None)


def _node_grid(options: Options) -> Grid | None:
    if options.nodes is not None:
        return read_grid(
            options.nodes,
            encoding=options.encoding,
            sheet=options.node_sheet,
            argument="node_sheet",
        )
    if options.node_sheet is not None:
        raise UserError(
            Message("`node_sheet` is a sheet of `nodes`, which is not given")
        )
    return None


def _read_table(grid: Grid, people: Grid | None, options: Options) -> Contents:
    grid = matrix.without_margins(grid, options)
    if shapes.is_matrix(grid, options):
        return _joined(matrix.read(grid, options), people, options)
    if people is None:
        return _joined(shapes.read(grid, set(), options), None, options)
    # Each of the two tables shows where the other's data begins.
    nodes = find_nodes(people, [shapes.mentioned(grid, options)], options)
    return join(shapes.read(grid, nodes.ids(), options), nodes, options)


def _joined(contents: Contents, people: Grid | None, options: Options) -> Contents:
    if people is not None:
        return join(contents, find_nodes(people, contents.namings(), options), options)
    if options.id is not None and contents.format != "nominations":
        raise UserError(Message("`id` names a column of `nodes`, which is not given"))
    return with_whole_numbers(contents, set(), options)


def read_people(options: Options, columns: Sequence[str]) -> Contents:
    """Return the people as a network without edges. No `columns` are their ids."""
    taken = options._replace(attr=[*options.attr, *columns])
    nobody = Contents("people", bare_nodes(), pd.DataFrame(), [], [], False, None)
    people = find_nodes(_people_grid(options), [set()], taken).only_nodes(nobody)
    table, column = people[:2]
    is_id = options.id or plain_name(column or "") in ID_NAMES
    if column is None or not (is_id or table.text(column).is_unique):
        cells = table.cells.assign(**{"#": numbers_to(len(table.cells))})
        people = NodeTable(table._replace(cells=cells), "#")
    nodes = people.by_id(options)
    return nobody._replace(nodes=nodes, from_tables=set(nodes.columns))


def lists_people(options: Options, columns: Sequence[str]) -> bool:
    """Return whether a file has a column that is asked for, and is no network.

    A table of nominations has such columns too, but they are its nodes' attributes.
    """
    wanted, found = [[name] for name in (*options.attr, *columns)], False
    with suppress(UserError), warnings.catch_warnings(action="ignore"):
        head = _people_grid(options).head.values()
        rows = [row for row in head if has_names(row, wanted)]
        found = bool(rows) and not has_names(rows[0], END_NAMES)
        found = found and read_contents(options).nodes.columns.empty
    return found


def _people_grid(options: Options) -> Grid:
    sheet = options.node_sheet or options.sheet
    return read_grid(options.path, encoding=options.encoding, sheet=sheet)
