"""Give each node of a network its own row of a table."""

from collections.abc import Set
from pathlib import Path

import pandas as pd

from ..._convert.messages import Message, show, show_count, show_some, warn
from .._contents import Contents
from .._errors import UserError
from .._options import Options
from .._tables.cells import find_name
from .._tables.numbers import is_number, without_point
from .node_table import NodeTable

#: The share of the nodes' numbers that makes a column one of ids.
_MOSTLY = 0.8


def join(contents: Contents, people: NodeTable, options: Options) -> Contents:
    """Add the node table's columns to the network's own attributes."""
    for name in options.attr:
        if find_name(contents.nodes.columns, name) is None:
            people.table.column(name, "count" if options.counted else "attr")
    people = people.only_nodes(contents)
    if contents.numbered and options.id is None and _goes_by_row(contents, people):
        contents, table = _by_row(contents, people, options)
    else:
        table = people.by_id(options)
    contents = with_whole_numbers(contents, set(table.index), options)
    known = set().union(*contents.namings())
    table = table.rename(matching_spellings(table.index, known))
    n = len(contents.nodes)
    if contents.numbered and "0" in table.index and str(n) not in table.index:
        from_0 = list(map(str, range(n)))
        contents = contents.renamed(from_0)._replace(numbered=True)
    if contents.numbered and options.id is None:
        _note_other_order(contents, table, options)
    if contents.declared:
        table = _for_declared_nodes(contents, table, options)
    else:
        table = _with_every_end(contents, table, options)
    nodes = contents.nodes.reindex(table.index, fill_value="")
    replaced = [name for name in nodes.columns if find_name(table.columns, name)]
    if replaced:
        warn(f"{options.nodes} replaces {show_some(replaced)} of {options.path}")
    return contents._replace(
        nodes=pd.concat([nodes.drop(columns=replaced), table], axis=1),
        from_tables={*contents.from_tables, *table.columns},
    )


def with_whole_numbers(contents: Contents, ids: Set[str], options: Options) -> Contents:
    """Read an end 7.0 as the 7 of the table's `ids` or of another end; so too 7e+00."""
    if contents.declared or not contents.nodes.columns.empty:
        return contents
    nodes = contents.nodes.index
    wholes = {v: w for v in nodes if v not in ids and (w := without_point(v)) != v}
    new = {v: w for v, w in wholes.items() if w in ids}
    if not options.keep_case:
        new |= {v: w for v, w in wholes.items() if w in nodes or "e" in v.lower()}
    if twin := next((v for v, w in new.items() if w in nodes and w not in ids), None):
        warn(
            f"{options.path}: {show(new[twin])} and {show(twin)} are read as one node; "
            + Message("pass `keep_case=True` if they are two")
        )
    return contents.renamed([new.get(v, v) for v in nodes]) if new else contents


def matching_spellings(ids: pd.Index, others: Set[str]) -> dict[str, str]:
    """Map each id that matches one of `others` only as a number, such as 1.0, to it."""
    spare = {without_point(node): node for node in others if node not in ids}
    unmatched = (node for node in ids if node not in others)
    return {v: spare.pop(w) for v in unmatched if (w := without_point(v)) in spare}


def keys_for(contents: Contents, keys: pd.Index, path: Path) -> pd.Index:
    """Return every node, in order, named the way that the table `path` names them."""
    own = {contents.key: contents.nodes.index}
    namings = own | {k: pd.Index(v, dtype=object) for k, v in contents.aliases.items()}
    counts = {kind: int(ids.isin(keys).sum()) for kind, ids in namings.items()}
    best = max(counts, key=counts.__getitem__)
    for kind, count in counts.items():
        # Two namings are rivals if both fit, or if the nodes' own is passed over.
        if count and kind != best and (count == counts[best] or kind in own):
            warn(
                f"the ids in {path} are matched to the nodes' {show(best)}, but also "
                f"fit their {show(kind)}; "
                + Message("choose with `key={}` or `key={}`", repr(best), repr(kind))
            )
    return namings[best]


def _goes_by_row(contents: Contents, people: NodeTable) -> bool:
    """Return whether a table has a row for each numbered node, but not its number."""
    n = len(contents.nodes)
    if len(people.table.cells) != n:
        return False
    ids = set(map(without_point, people.ids()))
    # A column that mostly has the numbers is meant as ids, whatever its faults.
    return len(ids & {"0", *contents.nodes.index}) < _MOSTLY * n


def _by_row(
    contents: Contents, people: NodeTable, options: Options
) -> tuple[Contents, pd.DataFrame]:
    warn(
        f"the nodes of {options.path} have only numbers, and {options.nodes} does not "
        "list them, so its rows are matched to the nodes in order"
    )
    ids = people.ids() - {""}
    has_fractions = any(is_number(cell) and not cell.isdigit() for cell in ids)
    if len(ids) == len(contents.nodes) and not has_fractions:
        table = people.by_id(options)
        return contents.renamed(list(table.index)), table
    table = people.table.attributes(options.numbers, options.missing_value)
    return contents, table.set_axis(contents.nodes.index)


def _note_other_order(
    contents: Contents, table: pd.DataFrame, options: Options
) -> None:
    """Warn if the table's order and its ids would each give every node a row."""
    numbers = contents.nodes.index
    if len(table) == len(numbers) and not table.index.equals(numbers):
        warn(
            f"the nodes of {options.path} have only numbers, which are matched to the "
            f"ids in {options.nodes} and not to the order of its rows; "
            + Message("name the column with `id` to confirm that, or delete it")
        )


def _for_declared_nodes(
    contents: Contents, table: pd.DataFrame, options: Options
) -> pd.DataFrame:
    """Return the table's row for each node of a file that lists them all."""
    graph, path = options.path, options.nodes or options.path
    keys = keys_for(contents, table.index, path)
    strangers = table.index[~table.index.isin(keys)]
    if len(strangers) == len(table):
        raise UserError(
            f"no id in {path} ({show_some(strangers)}) is a node of {graph} "
            + Message("({}); name the column of ids with `id`", show_some(keys))
        )
    if len(strangers):
        warn(
            f"{path}: skipped {show_count(len(strangers), 'node')} that {graph} lacks "
            f"({show_some(strangers)})"
        )
    if len(absent := keys[~keys.isin(table.index)]):
        warn(_lacks(absent, options))
    return table.reindex(keys, fill_value="").set_axis(contents.nodes.index)


def _with_every_end(
    contents: Contents, table: pd.DataFrame, options: Options
) -> pd.DataFrame:
    """Return the table's rows, and an empty one for each other node of the network."""
    ends = contents.nodes.index
    absent = ends[~ends.isin(table.index)]
    if absent.empty:
        return table
    fault = _lacks(absent, options)
    if len(absent) == len(ends):
        raise UserError(
            f"{fault}, which is all of them; its ids are {show_some(table.index)}. "
            + Message("Name the columns with `id`, `source` and `target`")
        )
    if not options.allow_absent and contents.nodes.columns.empty:
        raise UserError(
            f"{fault}. Correct the ids, or keep them as nodes without a group with "
            + Message("`missing='ignore'` or `missing='group'`")
        )
    warn(f"{fault}; they are kept, without its attributes")
    return table.reindex(table.index.append(absent), fill_value="")


def _lacks(absent: pd.Index, options: Options) -> str:
    return (
        f"{options.nodes} lacks {show_count(len(absent), 'node')} that {options.path} "
        f"has ({show_some(absent)})"
    )
