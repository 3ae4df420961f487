"""Choose the edge weights, and read numbers however their decimals were typed."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..._convert.messages import Message, show, show_some
from ..._convert.values import as_float
from .._errors import UserError, note
from .._options import Options
from .._tables.cells import find_name, is_number, plain_name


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
            if plain_name(name) not in ("", "id", "key", "label", "relation")
            and any(is_number(str(value).strip()) for value in values.head(100))
        ]
        if numeric:
            note(
                f"every edge counts 1, although {options.path} has numbers in "
                + Message("{}; pass `weight=NAME` or `weight=None`", show_some(numeric))
            )
    return column


def parse_weights(
    typed: pd.Series, where: Callable[[Any], str], decimal: str | None, delimiter: str
) -> pd.Series:
    """Return a table's cells as weights. `where` tells the place of a cell's index."""
    return checked_weights(as_numbers(typed, where, decimal, delimiter), typed, where)


def as_numbers(
    typed: pd.Series, where: Callable[[Any], str], decimal: str | None, delimiter: str
) -> pd.Series:
    """Return cells as floats, with NaN for any that is no number."""
    codes, distinct = pd.factorize(typed.to_numpy())
    first = typed.index[np.unique(codes, return_index=True)[1]]
    typed, index = pd.Series(distinct, first, object), typed.index
    decimal = decimal or _decimal_mark(typed, where, delimiter)
    thousands = "," if decimal == "." else "."
    text = typed
    if typed.str.contains(thousands, regex=False).any():
        grouped = typed.str.fullmatch(rf"{_grouped(thousands)}([{decimal}]\d*)?")
        text = typed.mask(grouped, typed.str.replace(thousands, "", regex=False))
        # Any other use of that mark is a mistake, and must not pass for a number.
        text = text.str.replace(thousands, "?", regex=False)
    if decimal == ",":
        text = text.str.replace(",", ".", regex=False)
    return pd.Series(text.map(as_float).to_numpy(float)[codes], index)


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


def _grouped(mark: str) -> str:
    return rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+"


def _decimal_mark(typed: pd.Series, where: Callable[[Any], str], delimiter: str) -> str:
    marked = typed[typed.str.contains("[.,]")]
    # Each of these could be a whole number, with its thousands set apart.
    doubtful = marked.str.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}")
    if not doubtful.all():
        telling = marked[~doubtful].iloc[0]
        last = max(".,", key=telling.rfind)
        return str(last if telling.count(last) == 1 else ".,".replace(last, ""))
    # Semicolons are the sign of a country where 1.234 is over a thousand.
    if marked.empty or not (delimiter == ";" or marked.str.contains(",").any()):
        return "."
    raise UserError(
        f"{where(marked.index[0])}: {show(marked.iloc[0])} may have a decimal or a "
        + Message("thousands mark; pass `decimal=','` or `decimal='.'`")
    )
