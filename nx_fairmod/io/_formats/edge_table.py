"""Read a table with one row for each edge."""

import re
from collections.abc import Set
from itertools import chain

import numpy as np

from ..._convert.messages import Message, show, show_count, show_some, warn
from .._contents import Contents, bare_nodes, numbers_to
from .._errors import UserError
from .._options import Options
from .._tables.categories import blank_test, category_key
from .._tables.cells import find_name, plain_name
from .._tables.extra_rows import judge_rows, without_rows
from .._tables.table import TextTable
from .._tables.totals import LABEL
from .ends import find_ends
from .weights import choose_weight, parse_weights

#: Judging the rows of a larger table would double the time that reading takes.
_LARGE = 100_000
#: Two letters or more. Codes with digits often differ in case on purpose.
_NAME = re.compile(r"[^\W\d_]([^\W\d_]|[ .'-])+")
#: What R, pandas, Python, databases and people write for no value.
_NO_END = ["NA", "<NA>", "NaN", "nan", "None", "NULL", "null", r"\N", "N/A", "n/a", "-"]
_DIRECTION_COLUMNS = "direction", "directed", "is directed", "edge type", "type"
#: Gephi writes these in the language of its menus. Spaces and hyphens are left out.
_DIRECTED = (
    "(directed|orientée?|dirigée?|dirigid[oa]|direcionad[oa]|gericht(et)?|diretto"
    "|orientato|ориентированное|направленное|有向的?)"
)
_UNDIRECTED = f"(un|non|no|não|on|in|не){_DIRECTED}|无向的?|無向"
_DIRECTIONS = {_DIRECTED: True, _UNDIRECTED: False}
#: Understood only under a heading that says what they answer.
_YES_OR_NO = {"true|yes|1": True, "false|no|0": False}
_CHOOSE = Message("pass `directed=True` or `directed=False`")


def read(table: TextTable, ids: Set[str], options: Options) -> Contents:
    """Return the network of an edge table. `ids` are those of the node table."""
    *ends, doubt = find_ends(table, ids, options)
    if doubt:
        warn(doubt)
    table = _only_edges(table, ends, ids)
    sources, targets = (table.filled(name).tolist() for name in ends)
    nodes = bare_nodes(chain.from_iterable(zip(sources, targets, strict=True)))
    if blanks := set(filter(blank_test(options.missing_value), nodes.index)) - ids:
        absent = table.text(ends[0]).isin(blanks) | table.text(ends[1]).isin(blanks)
        rows = table.cells.index[absent]
        warn(f"{table.path}: row {show_some(rows)} lacks an end, and is no edge")
        table, nodes = table._replace(cells=table.cells[~absent]), nodes.drop(blanks)
        sources, targets = (table.filled(name).tolist() for name in ends)
    for end in nodes.index.intersection(_NO_END):
        if end not in ids and end not in sources:
            advice = Message("if it means none, pass `missing_value={}`", show(end))
            warn(f"{table.path}: {show(end)} is read as a node; " + advice)
    others = table.without(*ends)
    weight = _weight_column(others, options)
    edges = others.attributes(options.numbers, options.missing_value)
    if weight is not None:
        edges[weight] = parse_weights(
            table.text(weight),
            lambda row: f"{table.path}, row {row}",
            options.decimal,
            table.grid.delimiter,
        )
    contents = Contents("edges", nodes, edges, sources, targets, False, weight)
    if not options.keep_case:
        _note_spellings(table, [v for v in nodes.index if v not in ids])
    if options.n_nodes > len(contents.nodes):
        contents = _with_declared_nodes(contents, options)
    if options.directed is None:
        options = options._replace(directed=_declared_direction(others))
    return settle_direction(contents, options)


def _only_edges(table: TextTable, ends: list[str], ids: Set[str]) -> TextTable:
    """Leave out or report totals and notes, whose target is not known as a node."""
    if len(table.cells) > _LARGE:  # judged only if its first or last rows stand out
        sample = table.cells[ends].to_numpy()[[0, 1, 2, -3, -2, -1]]
        kinds = [tuple((not v, v.isdigit(), " " in v) for v in row) for row in sample]
        if len(set(kinds)) == 1 and not any(map(LABEL.search, sample.flat)):
            return table
    sources, targets = map(table.text, ends)
    unknown = ~targets.isin(ids or sources[sources != targets]).to_numpy()
    cells = np.column_stack([targets, table.without(*ends, "").cells])
    labels = (sources + " " + targets).str.strip().to_numpy()
    return without_rows(table, labels, judge_rows(cells, labels, unknown), "an edge")


def _with_declared_nodes(contents: Contents, options: Options) -> Contents:
    everyone = bare_nodes(contents.nodes.index, numbers_to(options.n_nodes))
    if len(everyone) == options.n_nodes:
        return contents._replace(nodes=everyone)
    warn(f"{options.path} declares {options.n_nodes:,} nodes, but has other ids")
    return contents


def _note_spellings(table: TextTable, names: list[str]) -> None:
    """Warn of ``Ada`` beside ``ADA``. Single letters are often meant to differ."""
    first: dict[str, str] = {}
    for name in filter(_NAME.fullmatch, names):
        key = category_key(name).rstrip(".")
        if (other := first.setdefault(key, name)) != name:
            warn(
                f"{table.path}: {show(other)} and {show(name)} are read as two nodes; "
                + Message("spell them alike, or pass `keep_case=True` to confirm")
            )
            return


def _weight_column(others: TextTable, options: Options) -> str | None:
    cells = others.cells
    if options.weight and options.weight.isdecimal():
        options = options._replace(weight=others.column(options.weight, "weight"))
    if others.has_header or options.weight or options.unweighted or not cells.shape[1]:
        return choose_weight(cells, options)
    if cells.columns[0] == "1":  # before the ends stands a time or an id
        return choose_weight(cells.iloc[:, 1:], options)
    if cells.shape[1] > 1:
        raise UserError(
            f"{others.path} has {cells.shape[1] + 2} columns and no header. If each "
            + Message("row is one edge, pass `weight=None`, or `weight` with a ")
            + Message("column's number; if not, name its `format`")
        )
    column = str(cells.columns[0])
    warn(
        f"{others.path} has no header, and column {column} is read as weights; "
        + Message("pass `weight={}` to confirm that, or `weight=None`", repr(column))
    )
    return column


def _declared_direction(table: TextTable) -> bool | None:
    """Return what a column such as Gephi's Type says, if there is one."""
    for name in _DIRECTION_COLUMNS:
        if (column := find_name(table.cells.columns, name)) is None:
            continue
        known = _DIRECTIONS | (_YES_OR_NO if name.endswith("directed") else {})
        said = [word for word in table.text(column).unique() if word]
        words = {plain_name(word).replace("-", "") for word in said}
        kinds = {_meaning(word, known) for word in words}
        if len(kinds) > 1:
            mixes = f"column {show(column)} mixes {show_some(said)}; "
            raise UserError(f"{table.path}: {mixes}" + _CHOOSE)
        if kinds - {None}:
            return kinds.pop()
        # Several types of tie, such as kin and work, say nothing of direction.
        if len(said) == 1 or (said and "direct" in name):
            warn(
                f"{table.path}: {show_some(said)} in column {show(column)} is not "
                "understood as a direction, so the edges are undirected; " + _CHOOSE
            )
    return None


def _meaning(word: str, known: dict[str, bool]) -> bool | None:
    return next((known[words] for words in known if re.fullmatch(words, word)), None)


def settle_direction(contents: Contents, options: Options) -> Contents:
    """Give the user's direction to edges whose file declares none."""
    if options.directed is None and (mutual := _count_mutual(contents)):
        warn(
            f"{options.path} lists {show_count(mutual, 'pair')} both ways round, "
            "and is read as undirected, where each counts; " + _CHOOSE
        )
    return contents._replace(directed=bool(options.directed))


def _count_mutual(contents: Contents) -> int:
    """Return the number of pairs that are listed both ways round."""
    tails, heads = contents.end_positions()
    forth = (tails * len(contents.nodes) + heads)[tails < heads]
    back = (heads * len(contents.nodes) + tails)[heads < tails]
    return len(np.intersect1d(forth, back))
