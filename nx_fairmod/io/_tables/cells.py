"""Compare what was typed in cells: values, numbers and the names of columns."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..._convert.messages import show, show_some
from .._errors import UserError
from .grid import clean

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d+)?|\.\d+)([eE][+-]\d+)?")


def cleaned(values: pd.Series) -> pd.Series:
    """Return every value as `clean` leaves it."""
    codes, distinct = pd.factorize(values.to_numpy())
    text = np.array(list(map(clean, distinct)), object)
    return pd.Series(text[codes], values.index, object)


def is_number(cell: str) -> bool:
    """Return whether `cell` is a plain number, which a column's name hardly is."""
    return _NUMBER.fullmatch(cell) is not None


def plain_name(name: str) -> str:
    """Return a name without its letter case, spacing or comment mark."""
    return re.sub(r"[\s_]+", "", clean(name).lstrip("#% ")).casefold()


def find_name(names: Iterable[str], wanted: str) -> str | None:
    """Return `wanted` as `names` spell it, or None."""
    plain = plain_name(wanted)
    alike = [name for name in names if plain_name(name) == plain]
    if len(alike) > 1:
        if alike.count(wanted) == 1:
            return wanted
        raise UserError(
            f"{show(wanted)} could be any of {show_some(alike)}; rename one"
        )
    return alike[0] if alike else None
