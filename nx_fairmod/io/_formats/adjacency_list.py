"""Read a row for each node followed by its neighbours, and Cytoscape's SIF."""

import re
from collections import Counter
from collections.abc import Set

import pandas as pd

from ..._convert.messages import Message, show, warn
from .._contents import Contents, bare_nodes
from .._errors import UserError
from .._options import Options
from .._tables.grid import Grid
from .._tables.headers import has_names, note_doubtful_rows
from .edge_table import settle_direction
from .ends import END_NAMES
from .weights import choose_weight

_LINE = re.compile(r"(?m)^[ \t]*([^#%\s].*)")
_WITH_COLON = re.compile(r'([^:,;\t"]+):(\s[^:]*|)')


def tabbed(text: str) -> str | None:
    """Return lines like ``a: b c`` or ``a: b, c`` with tabs between their nodes."""
    lists = []
    for line in _LINE.finditer(text):
        if not (parts := _WITH_COLON.fullmatch(line[1])):
            return None
        lists.append((parts[1].strip(), parts[2]))
    mark = "," if any("," in rest or " " in head for head, rest in lists) else None
    rows = [[head, *map(str.strip, rest.split(mark))] for head, rest in lists]
    # If no head comes again as a neighbour, the colons may be a part of the ids.
    if {row[0] for row in rows}.isdisjoint(cell for row in rows for cell in row[1:]):
        return None
    return "\n".join(map("\t".join, rows))


def read(grid: Grid, ids: Set[str], options: Options) -> Contents:
    """Return the network of an adjacency list. `ids` are those of the node table."""
    start = _first_row(grid, ids)
    note_doubtful_rows(grid, start, True)
    heads, arcs, blanks = [], [], {"", *options.missing_value} - (ids - {""})
    for number, (head, *others) in grid.rows(start):
        if not head:
            raise UserError(f"{grid.path}, row {number} does not begin with a node")
        heads.append(head)
        arcs += [(head, other) for other in others if other not in blanks]
    times = Counter(arcs)
    if not options.directed and all(times[v, u] == k for (u, v), k in times.items()):
        # Each edge is listed at both of its ends.
        position = {head: i for i, head in enumerate(heads)}
        arcs = [(u, v) for u, v in arcs if position[u] <= position[v]]
    return _contents("adjlist", heads, arcs, options)


def _first_row(grid: Grid, ids: Set[str]) -> int:
    """Pass over a header, and over titles, which look like nodes without edges."""
    for number, row in grid.head.items():
        if has_names(row, END_NAMES):
            return number + 1
        is_title = row[0] not in ids if ids else " " in row[0]
        if len(row) > 1 or not is_title:
            break
        warn(f"{grid.path}: {show(row[0])} is skipped as a title")
    others = [cell for _, cells in grid.rows(number + 1) for cell in cells if cell]
    if len(row) < 2 or not others or not set(row).isdisjoint([*others, *ids]):
        return number
    # No other row has these words. They are a header if they are not like nodes.
    if ids or not set(map(_kind, row)).issubset(map(_kind, others)):
        return number + 1
    if len(row) == grid.widths.max() > 2:
        warn(
            f"{grid.path}, row {number} is read as nodes; if it is a header, delete it"
        )
    return number


def _kind(cell: str) -> tuple[bool, bool]:
    return cell.isdigit(), cell[-1:].isdigit()


def read_sif(grid: Grid, options: Options) -> Contents:
    """Return the network of rows that hold a node, a relation and other nodes."""
    heads, arcs, relations = [], [], []
    for number, (head, *rest) in grid.rows():
        if not head or len(rest) == 1:
            raise UserError(
                f"{grid.path}, row {number} is neither a node, nor a node with a "
                "relation "
                + Message("and other nodes; if it is not SIF, name its `format`")
            )
        heads.append(head)
        others = list(filter(None, rest[1:]))
        arcs += [(head, other) for other in others]
        relations += rest[:1] * len(others)
    edges = pd.DataFrame({"relation": relations}, dtype=object)
    return _contents("sif", heads, arcs, options)._replace(edges=edges)


def _contents(
    format: str, heads: list[str], arcs: list[tuple[str, str]], options: Options
) -> Contents:
    edges = pd.DataFrame(index=range(len(arcs)))
    choose_weight(edges, options)  # refuses a name, since there are none
    sources, targets = [u for u, _ in arcs], [v for _, v in arcs]
    nodes = bare_nodes(heads, targets)
    contents = Contents(format, nodes, edges, sources, targets, False, None)
    return settle_direction(contents, options)
