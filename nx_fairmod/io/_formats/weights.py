"""Choose the edge weights, and check them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..._convert.messages import Message, show, show_some, warn
from ..._convert.values import as_float
from .._errors import UserError
from .._options import Options
from .._tables.cells import find_name, plain_name
from .._tables.numbers import is_number, parse_numbers


def choose_weight(edges: pd.DataFrame, options: Options) -> str | None:
    """Return the column of weights. Say so if a likely one goes unused."""
    if options.unweighted:
        return None
    column = find_name(edges.columns, options.weight or "weight")
    if column is None and options.weight:
        raise UserError(
            Message("`weight` {} is not an edge attribute of ", show(options.weight))
            + f"{options.path}, which has {show_some(edges.columns, 20) or 'none'}"
        )
    if column is None:
        numeric = [
            name
            for name, values in edges.items()
            if plain_name(name) not in ("", "id", "suid", "key", "label", "relation")
            and any(is_number(str(value).strip()) for value in values.head(100))
        ]
        if numeric:
            warn(
                f"every edge counts 1, although {options.path} has numbers in "
                + Message("{}; pass `weight=NAME` or `weight=None`", show_some(numeric))
            )
    return column


def parse_weights(
    typed: pd.Series, where: Callable[[Any], str], decimal: str | None, delimiter: str
) -> pd.Series:
    """Return a table's cells as weights. `where` tells the place of a cell's index."""
    return checked_weights(
        parse_numbers(typed, where, decimal, delimiter), typed, where
    )


def checked_weights(
    values: pd.Series, typed: pd.Series, where: Callable[[Any], str]
) -> pd.Series:
    """Return `values` as floats; an error quotes the one at fault as `typed`."""
    # Not pandas.to_numeric, which may be off in the last digit.
    weights = values.map(as_float).astype(float)
    bad = ~(np.isfinite(weights) & (weights >= 0))
    if bad.any():
        at = bad.idxmax()
        raise UserError(
            f"{where(at)}: the weight {show(typed[at])} is not a finite, non-negative "
            + Message("number; correct it, or pass `weight=None`")
        )
    return weights
