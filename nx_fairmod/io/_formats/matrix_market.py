"""Read Matrix Market through SciPy, also where its banner is damaged or gone."""

import io
import re

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

from .._contents import Contents, numbers_to
from .._errors import UserError
from .._options import Options
from .._tables.grid import Grid, check_node_count
from .matrix import contents_of_entries
from .records import parse
from .weights import checked_weights

BANNER = re.compile(r"\A\s*%+ ?MatrixMarket\b(.*)", re.IGNORECASE)

_COMMENT = re.compile(r"^[ \t]*[%#].*", re.MULTILINE)
_COUNT = re.compile(r"[0-9]{1,18}")


def has_size_line(grid: Grid) -> bool:
    """Return whether the first row is ``n n m``, above `m` entries within `n` rows."""
    (number, first), below = next(iter(grid.head.items())), len(grid.numbers) - 1
    if not (len(first) == 3 and all(map(_COUNT.fullmatch, first))):
        return False
    if not (
        first[0] == first[1] and int(first[2]) == below and grid.delimiter in " \t"
    ):
        return False
    ends = pd.unique(grid.block(number + 1, [0, 1]).ravel())
    return bool(grid.delimiter) and all(
        _COUNT.fullmatch(end) and 1 <= int(end) <= int(first[0]) for end in ends
    )


def read(text: str, options: Options) -> Contents:
    """Return the network whose adjacency matrix is in `text`."""
    path, banner = options.path, BANNER.match(text)
    words = banner[1].lower().split() if banner else []
    if refused := {"complex", "skew-symmetric", "vector"}.intersection(words):
        raise UserError(f"{path} is {refused.pop()} Matrix Market, which is no network")
    body = _COMMENT.sub("", text)
    dense = "array" in words
    n, width = _check_size(body, dense, options)
    symmetric = not {"symmetric", "hermitian"}.isdisjoint(words)
    # Files mislabel their values, and "integer" would cut off a fraction. One triangle
    # of entries is read as it stands, so that each edge comes once.
    layout = "array" if dense else "coordinate"
    field = "pattern" if width == 2 and not dense else "real"
    symmetry = "symmetric" if symmetric and dense else "general"
    mended = f"%%MatrixMarket matrix {layout} {field} {symmetry}\n{body.strip()}\n"
    found = parse(path, "mtx", lambda: scipy.io.mmread(io.BytesIO(mended.encode())))
    entries = scipy.sparse.coo_array(found)
    rows, columns, values = entries.row, entries.col, pd.Series(entries.data)
    weights = np.ones(len(values))
    if not options.unweighted:
        weights = checked_weights(
            values, values, lambda i: f"{path}, entry {rows[i] + 1} {columns[i] + 1}"
        ).to_numpy()
    kept = entries.data != 0
    # Without a banner, pairs that come once are far likelier edges than arcs.
    halved = symmetric or not banner
    contents = contents_of_entries(
        numbers_to(n), rows[kept], columns[kept], weights[kept], halved, options
    )
    return contents._replace(format="mtx", numbered=True)


def _check_size(body: str, dense: bool, options: Options) -> tuple[int, int]:
    """Return the number of nodes, and of cells in the first entry."""
    path = options.path
    lines = (line[0].split() for line in re.finditer(r"\S.*", body))
    size, first = next(lines, []), next(lines, [])
    if len(size) != (2 if dense else 3) or not all(map(_COUNT.fullmatch, size)):
        raise UserError(f"{path} does not begin with the size line of Matrix Market")
    n, columns = int(size[0]), int(size[1])
    if n != columns:
        raise UserError(
            f"{path} has {n:,} rows and {columns:,} columns, so is not square"
        )
    check_node_count(path, n, body)
    # SciPy sets aside room for as many entries as the size line claims.
    if (n * n // 2 if dense else int(size[2])) > body.count("\n"):
        raise UserError(f"{path} has fewer entries than its size line says")
    return n, len(first)
