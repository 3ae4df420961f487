"""The text of a cell, and the names of columns."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..._convert.messages import show, show_some
from ..._convert.values import is_missing
from .._errors import UserError

#: What a spreadsheet shows for a formula that failed.
ERROR = re.compile(
    r"#(REF!|N/A|NAME\?|VALUE!|DIV/0!|NUM!|NULL!|SPILL!|CALC!|ERROR!|BEZUG!|WERT!|NV\b)"
    r"|Err:5\d\d"
)


def as_text(value: object) -> str:
    """Return a value as it would be typed; empty if it is missing."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if is_missing(value) else str(value)


def clean(cell: str) -> str:
    """Return a cell without spaces around it, and with its accents composed."""
    # macOS stores an accent apart from its letter; the id is the same either way.
    return unicodedata.normalize("NFC", cell.strip())


def cleaned(values: pd.Series) -> pd.Series:
    """Return every value as `clean` leaves it."""
    codes, distinct = pd.factorize(values.to_numpy())
    text = np.array(list(map(clean, distinct)), object)
    return pd.Series(text[codes], values.index, object)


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
