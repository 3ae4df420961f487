"""Read NetworkX's edge lists, whose lines end in a dictionary of attributes."""

import ast
import re
from functools import cache
from typing import Any

from ..._convert.messages import show
from .._contents import Contents
from .._errors import UserError
from .._options import Options
from .edge_table import settle_direction
from .records import Records, contents_of

#: The first line that is no comment has two ends and a dictionary.
START = re.compile(
    r"\A(?:[ \t]*+(?:#.*+)?\n)*+[^{}\n\"]*[\s,;|]\{(?:['\d].*)?\}[ \t]*$", re.MULTILINE
)

#: NumPy 2 prints its numbers as calls.
_NUMPY_SCALAR = re.compile(r"\bnp\.(?:float|u?int|str_)\d*\(([^()]*)\)")
_MAX_DICTIONARY = 100_000


def read(text: str, options: Options) -> Contents:
    """Return the network that ``networkx.write_edgelist`` wrote. Nothing is run."""
    edges, attributes = [], cache(_attributes)
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        start, brace, rest = line.partition("{")
        delimiter = start[-1:] if brace and start[-1:] in ",;|\t" else None
        ends = start[:-1].split(delimiter) if delimiter else start.split()
        data = attributes(brace + rest) if brace else {}
        if len(ends) != 2 or data is None:
            raise UserError(
                f"{options.path}, line {number} is not two nodes and a dictionary of "
                f"plain values: {show(line)}"
            )
        edges.append((ends[0].strip(), ends[1].strip(), data))
    ends = list(dict.fromkeys(end for edge in edges for end in edge[:2]))
    records = Records([(end, {}) for end in ends], edges, True)
    contents = contents_of(records, "edgelist", options)
    return settle_direction(contents._replace(declared=False), options)


def _attributes(text: str) -> dict[Any, Any] | None:
    if len(text) > _MAX_DICTIONARY:
        return None
    try:
        data = ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", text))
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        return None
    return data if isinstance(data, dict) else None
