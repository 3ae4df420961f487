"""Read Matrix Market through SciPy, also where its banner is damaged or gone."""

import io
import re

import pandas as pd
import scipy.io
import scipy.sparse

from ..._convert.messages import show
from .._contents import Contents, numbers_to
from .._errors import UserError, reading_as
from .._options import Options
from .._tables.grid import Grid, check_node_count
from .matrix import contents_of_entries
from .weights import checked_weights

BANNER = re.compile(r"\A\s*%+ ?MatrixMarket\b(.*)", re.IGNORECASE)

_COMMENT = re.compile(r"[%#].*")
_COUNT = re.compile(r"[0-9]{1,18}")
_INDEX = r"[0-9]++[ \t]*+"
_VALUE = r"-?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:e[+-]?[0-9]++)?|inf|nan)[ \t]*"
#: What each line below the size line must be, and the words for that. SciPy would read
#: as much of a line as it understands, and drop the rest.
_ENTRIES = {
    "array real": (_VALUE, "a number"),
    "coordinate real": (rf"{_INDEX * 2}(?<=\s){_VALUE}", "two indices and a number"),
    "coordinate pattern": (_INDEX * 2, "two indices, as the first entry is"),
}


def has_size_line(grid: Grid) -> bool:
    """Return whether the first row is ``n n m``, above `m` entries within `n` rows."""
    (number, first), below = next(iter(grid.head.items())), len(grid.numbers) - 1
    is_square = len(first) == 3 and first[0] == first[1]
    is_sizes = is_square and all(map(_COUNT.fullmatch, first))
    if not (is_sizes and int(first[2]) == below and grid.delimiter in (" ", "\t")):
        return False
    ends = pd.unique(grid.block(number + 1, [0, 1]).ravel())
    return all(_COUNT.fullmatch(end) and 1 <= int(end) <= int(first[0]) for end in ends)


def read(text: str, options: Options) -> Contents:
    """Return the network whose adjacency matrix is in `text`."""
    path, banner = options.path, BANNER.match(text)
    words = banner[1].lower().split() if banner else []
    if refused := {"complex", "skew-symmetric", "vector"}.intersection(words):
        raise UserError(f"{path} is {refused.pop()} Matrix Market, which is no network")
    # Fortran writes D before an exponent, and may sign a positive number.
    body = _COMMENT.sub("", text).lower().replace("d", "e")
    body = re.sub(r"\+(?<=\s\+)(?=[0-9.])", "", body)
    dense = "array" in words
    n, width = _check_size(body, dense, options)
    symmetric = not {"symmetric", "hermitian"}.isdisjoint(words)
    # Files mislabel their values, and "integer" would cut off a fraction. One triangle
    # of entries is read as it stands, so that each edge comes once, unless as two arcs.
    field = "pattern" if width == 2 else "real"
    kind = "array real" if dense else f"coordinate {field}"
    _check_entries(text, body, kind, options)
    symmetry = "symmetric" if symmetric and (dense or options.directed) else "general"
    mended = f"%%MatrixMarket matrix {kind} {symmetry}\n{body.strip()}\n"
    with reading_as(path, "Matrix Market"):
        found = scipy.io.mmread(io.BytesIO(mended.encode()), spmatrix=False)
    entries = scipy.sparse.coo_array(found)
    rows, columns, values = entries.row, entries.col, pd.Series(entries.data)
    if options.unweighted:
        entries.data = (entries.data != 0).astype(float)
    else:
        checked_weights(
            values, values, lambda i: f"{path}, entry {rows[i] + 1} {columns[i] + 1}"
        )
    entries.eliminate_zeros()
    # Without a banner, pairs that come once are far likelier edges than arcs.
    halved = symmetric or not banner
    contents = contents_of_entries(numbers_to(n), entries, halved, options)
    if symmetric and contents.directed and not options.directed:
        raise UserError(f"{path} is declared symmetric, but its two triangles differ")
    return contents._replace(format="mtx", numbered=True)


def _check_entries(text: str, body: str, kind: str, options: Options) -> None:
    entry, meaning = _ENTRIES[kind]
    faulty = re.compile(rf"\n[ \t]*+(?!{entry}$)\S", re.MULTILINE)
    if fault := faulty.search(body, len(body) - len(body.lstrip())):
        at = body.count("\n", 0, fault.end())
        line = show(text.split("\n")[at].strip())
        raise UserError(f"{options.path}, line {at + 1}: {line} is not {meaning}")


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
