"""The one grammar of numbers in cells."""

import math
import re
import unicodedata
from collections.abc import Callable, Collection
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from ..._convert.messages import Message, show
from .._errors import UserError

#: For each decimal mark, the mark between thousands.
_THOUSANDS = {".": ",", ",": "."}
_NUMBER = {
    point: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+)(?:[{point}]\d*)?"
        rf"|[{point}]\d+)(?:[eE][+-]?\d+)?"
    )
    for point, group in _THOUSANDS.items()
}
_AS_PRINTED = re.compile(r"-?(?:0|[1-9][0-9]{0,17})(\.[0-9]+)?")
#: Before an exponent, either mark can only be the decimal one.
_SCIENTIFIC = re.compile(r"[+-]?\d[.,]\d+[eE][+-]?\d+")
#: As Python, R and NumPy print a float with an exponent. ``1e3`` may be a code.
EXPONENT = re.compile(r"-?[0-9](\.[0-9]+)?[eE][+-][0-9]{2}")
_SPACE = re.compile(r"(?<=\d)[ \u00a0\u2009\u202f'\u2019](?=\d{3}\b)")
_UNIT = re.compile(rf"\s*[$£€%]\s*|{_SPACE.pattern}")
#: A float holds this many digits, and spreadsheets show no more.
DIGITS = 15


def is_number(cell: str) -> bool:
    """Return whether `cell` is a number with either decimal mark."""
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def is_fractional(value: object) -> bool:
    """Return whether a file stores `value` as a number, and one that is not whole."""
    return isinstance(value, float) and not value.is_integer()


def counts_up(cells: list[str], starts: Collection[int] = (0, 1)) -> bool:
    """Return whether `cells` are consecutive whole numbers, from one of `starts`."""
    return any(cells == list(map(str, range(n, n + len(cells)))) for n in starts)


def parse_number(cell: str, decimal: str = ".") -> float:
    """Return the value of `cell`, or NaN if it is no number with this decimal mark."""
    if _SCIENTIFIC.fullmatch(cell):
        return float(cell.replace(",", "."))
    if not _NUMBER[decimal].fullmatch(cell):
        return math.nan
    return float(cell.replace(_THOUSANDS[decimal], "").replace(decimal, "."))


def exact_number(cell: str) -> int | float | None:
    """Return the number that prints as `cell`; None for ``007``, ``1e3`` or text."""
    if plain := _AS_PRINTED.fullmatch(cell):
        return float(cell) if plain[1] else int(cell)
    return None


def is_code(cell: str) -> bool:
    """Return whether digits are an id: with a leading zero, or too many for a float."""
    return re.match(rf"[+-]?(0\d|\d{{{DIGITS + 1}}})|.*[eE]\d{{3}}", cell) is not None


def without_point(cell: str) -> str:
    """Return ``7`` for ``7.0`` or ``7.00e+00``, as pandas and NumPy write integers."""
    if EXPONENT.fullmatch(cell) and (value := Decimal(cell)) == int(value):
        return str(int(value))
    whole, _, fraction = cell.partition(".")
    return whole if whole.lstrip("-").isdecimal() and set(fraction) == {"0"} else cell


def without_unit(cell: str) -> str:
    """Return a number without a percent or currency sign, or spaces in thousands."""
    return _UNIT.sub("", unicodedata.normalize("NFKC", cell)).replace("\u2212", "-")


def decimal_mark(cells: Collection[str], delimiter: str) -> str | None:
    """Return the mark that the first telling cell shows, or None if either fits."""
    doubtful = []
    for cell in cells:
        if ("," in cell or "." in cell) and not _SCIENTIFIC.fullmatch(cell):
            marks = [mark for mark, number in _NUMBER.items() if number.fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
            doubtful += [cell] * bool(marks)
    # Semicolons are the sign of a country where 1.234 is over a thousand.
    return None if any("," in cell or delimiter == ";" for cell in doubtful) else "."


def mark_of_whole_numbers(cells: Collection[str]) -> str | None:
    """Return the one decimal mark by which every cell is whole, if there is one."""
    plain = {_SPACE.sub("", cell) for cell in cells}
    if shown := decimal_mark(plain, ";"):
        return shown
    numbers = list(filter(is_number, plain))
    marks = [m for m in ".," if all(parse_number(c, m) % 1 == 0 for c in numbers)]
    # 4.000 is not 4 with three decimals if 950 has none.
    if len(marks) == 2 and any(re.fullmatch(r"[1-9]\d?\d?", cell) for cell in plain):
        marks = [mark for mark in marks if mark not in "".join(plain)]
    return marks[0] if len(marks) == 1 else None


def parse_numbers(
    typed: pd.Series, where: Callable[[Any], str], decimal: str | None, delimiter: str
) -> pd.Series:
    """Return cells as floats or NaN. `where` tells the place of a cell's index."""
    codes, distinct = pd.factorize(typed.to_numpy())
    distinct = [_SPACE.sub("", cell) for cell in distinct]
    if (mark := decimal or decimal_mark(distinct, delimiter)) is None:
        at = typed.str.contains("[.,]").idxmax()
        raise UserError(
            f"{where(at)}: {show(typed[at])} may have a decimal or a thousands mark; "
            + Message("pass `decimal=','` or `decimal='.'`")
        )
    values = np.array([parse_number(cell, mark) for cell in distinct], float)
    return pd.Series(values[codes], typed.index)
