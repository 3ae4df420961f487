"""Find the two columns of an edge table that hold the ends of its edges."""

from collections.abc import Set
from itertools import combinations
from typing import NamedTuple

import pandas as pd

from ..._convert.messages import Message, show_some
from .._errors import UserError
from .._options import Options
from .._tables.cells import plain_name
from .._tables.numbers import is_number
from .._tables.table import TextTable

END_NAMES = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("node1", "node2"),
    ("id1", "id2"),
    ("FromNodeId", "ToNodeId"),
    ("source_id", "target_id"),
]
#: The ends are looked for among this many columns.
_MOST_COLUMNS = 12
NAME_ENDS = Message("name two columns with `source` and `target`")


class Ends(NamedTuple):
    """The columns of ends, and a warning if the table also fits another reading."""

    source: str
    target: str
    doubt: str = ""


def named_ends(table: TextTable, options: Options) -> tuple[str, str] | None:
    """Return the names that the user gave, or else a pair of `END_NAMES`."""
    if options.source and options.target:
        return options.source, options.target
    names = set(map(plain_name, table.cells.columns))
    pairs = (pair for pair in END_NAMES if names.issuperset(map(plain_name, pair)))
    return next(pairs, None)


def with_cytoscape_ends(table: TextTable) -> TextTable:
    """Add the ends that Cytoscape writes as one name, ``Ann (knows) Bo``."""
    for prefix in "", "shared ":
        if {f"{prefix}name", f"{prefix}interaction"} <= set(table.cells.columns):
            names, kinds = (table.text(prefix + c) for c in ("name", "interaction"))
            ends = [n.split(f" ({k}) ") for n, k in zip(names, kinds, strict=True)]
            if set(map(len, ends)) == {2}:
                sources, targets = zip(*ends, strict=True)
                cells = table.cells.assign(source=sources, target=targets)
                return table._replace(cells=cells, positions=[*table.positions, -1, -1])
    return table


def find_ends(table: TextTable, ids: Set[str], options: Options) -> Ends:
    """Return the columns of ends. `ids` are those of the node table."""
    named = named_ends(table, options)
    # A first column without a name holds the row numbers of pandas or R.
    weight = plain_name(options.weight or "weight") * table.has_header
    free = (c for c in table.cells.columns if plain_name(c) not in ("", weight))
    names = list(named or dict.fromkeys(free))
    if len(set(map(plain_name, names[:2]))) < 2:
        raise UserError(
            f"{table.path} is in no known format; a table needs two columns for the "
            "ends of its edges, separated by commas, semicolons, tabs or spaces"
        )
    if not (named or table.has_header) and ids.isdisjoint(table.text(names[0])):
        # Such as the time of a contact, before the two people.
        of_ids = [c for c in names if table.text(c).isin(ids).mean() > 0.5]
        names = of_ids if len(of_ids) > 1 else names
    if named or not table.has_header:
        return Ends(table.column(names[0], "source"), table.column(names[1], "target"))
    columns = {name: table.text(name) for name in names[:_MOST_COLUMNS]}
    ends = _by_shared_values(table, columns, ids)
    # Only a number below it, or a node table, shows that a first row is no edge.
    shown = ids or any(is_number(cells.iloc[0]) for _, cells in table.cells.items())
    if ends.doubt or shown or ends.source == "0":  # `shapes` has judged pandas' header
        return ends
    numbers = (table.positions[list(table.cells).index(end)] + 1 for end in ends[:2])
    return ends._replace(
        doubt=f"{table.path}: {show_some(ends[:2])} are read as the names of columns, "
        + Message("and not as an edge; to confirm that, {}. ", NAME_ENDS)
        + Message("If there is no header, pass `source={}` `target={}`", *numbers)
    )


def _by_shared_values(
    table: TextTable, columns: dict[str, pd.Series], ids: Set[str]
) -> Ends:
    """Return the pair with most nodes in common, since a node is at either end."""
    values = {name: set(cells.unique()) - {""} for name, cells in columns.items()}
    numeric = {name for name in values if all(map(is_number, values[name]))}
    first, *rest = values
    counts_rows = columns[first].is_unique and all(map(str.isdigit, columns[first]))
    if plain_name(first) in ("id", "index") and counts_rows and len(rest) > 1:
        del values[first]
    of_ids = {name: v for name, v in values.items() if 2 * len(v & ids) > len(v)}
    if len(of_ids) > 1:
        values = of_ids
    if len(of_ids) > 2 and not numeric.issuperset(of_ids):
        raise _too_many(table, list(of_ids))
    shared = {
        (a, b): len(values[a] & values[b])
        for a, b in combinations(values, 2)
        # Such as the year of birth at both ends, or a name beside its copy.
        if 3 * (columns[a] == columns[b]).sum() <= len(columns[a]) or len(values) == 2
    }
    leading = next(combinations(values, 2))
    best = max(shared, key=shared.__getitem__, default=leading)
    most, own = shared.get(best, 0), len(values[leading[0]] & values[leading[1]])
    if most <= 2 * own:
        best, most = leading, own
    rivals = [p for p, count in shared.items() if p != best and 2 * count > most]
    involved = list(dict.fromkeys(name for pair in (best, *rivals) for name in pair))
    if rivals and len(involved) <= len(rivals) + 2 and numeric.isdisjoint(involved):
        raise _too_many(table, involved)
    passed_over = set(list(values)[: list(values).index(best[1])]) - set(best)
    # An id or a date may stand before the ends, but so may the nodes of two kinds.
    is_clear = not passed_over or (
        numeric.isdisjoint(best)
        and not any(v[0].isalpha() for n in passed_over for v in values[n])
    )
    if len(values) == 2 or (most and is_clear and not rivals):
        return Ends(*best)
    doubt = f"{table.path}: {show_some(best)} are read as the ends of the edges, but "
    return Ends(*best, doubt + Message("other columns could be; {}", NAME_ENDS))


def _too_many(table: TextTable, names: list[str]) -> UserError:
    return UserError(
        f"{table.path}: any of {show_some(names)} could hold the ends of the "
        + Message("edges; {}, or pass `format='nominations'` ", NAME_ENDS)
        + "if each row lists a person's choices"
    )
