"""Turn a numeric attribute into a few groups."""

import shlex
from collections.abc import Iterable
from itertools import pairwise
from numbers import Integral
from typing import TypeAlias

import numpy as np
import pandas as pd

from ..._convert.messages import Either, Message, show, warn
from ..._convert.values import as_float
from ..._kernels.structures.arrays import Floats
from .._errors import UserError
from .._tables.categories import looks_missing
from .._tables.numbers import is_number, parse_number, parse_numbers

#: A number of bands of about equal size, or the values at which new bands begin.
Bands: TypeAlias = int | Iterable[float]
#: This many distinct numbers are likelier a quantity than codes of groups; half as
#: many are too, if few nodes share each.
_MANY_NUMBERS = 10


def in_bands(
    text: pd.Series, name: str, bands: Bands, decimal: str | None
) -> pd.Series:
    """Return the name of each value's band. An empty value stays empty."""

    def where(node: str) -> str:
        return f"{show(name)} of node {show(node)}"

    given = text[text != ""]
    values = parse_numbers(given, where, decimal, "")
    if not (finite := np.isfinite(values)).all():
        node = finite.idxmin()
        raise UserError(
            f"{where(node)} is {show(given[node])}, which is not a number, so it has "
            + Message("no band; if it means no value, name it with `missing_value`")
        )
    if isinstance(bands, Integral) and not isinstance(bands, bool):
        cuts = _quantiles(values.to_numpy(), int(bands), name)
    else:
        cuts = _checked_cuts(bands, name)
    shown = [f"{cut:.15g}" for cut in cuts]
    names = [f"{low} to under {high}" for low, high in pairwise(shown)]
    names = [f"under {shown[0]}", *names, f"{shown[-1]} and over"]
    band = np.array(names, object)[np.searchsorted(cuts, values, side="right")]
    return pd.Series(band, given.index, object).reindex(text.index, fill_value="")


def _quantiles(values: Floats, count: int, name: str) -> list[float]:
    """Return the cuts that come nearest to equal bands without parting equal values."""
    distinct, times = np.unique(values, return_counts=True)
    if not 2 <= count <= len(distinct):
        one_cut = Either(f"[{count}]", f"{name}={count},")
        raise UserError(
            Message("`bands` asks for {} bands of {}, ", count, show(name))
            + f"but there can be from 2 to as many as its {len(distinct):,} values. "
            + Message("For one cut point, pass {}", one_cut)
        )
    below = times.cumsum()[:-1]
    wanted = np.arange(1, count) * len(values) / count
    nearest = np.searchsorted((below[:-1] + below[1:]) / 2, wanted)
    cuts: list[float] = np.unique(distinct[1:][nearest]).tolist()
    if len(cuts) + 1 < count:
        made = len(cuts) + 1
        warn(f"{show(name)} has so many equal values that it makes {made} bands")
    return cuts


def _checked_cuts(bands: object, name: str) -> list[float]:
    cuts = []
    if isinstance(bands, Iterable) and not isinstance(bands, str | bytes):
        cuts = list(map(as_float, bands))
    if not (cuts and np.isfinite(cuts).all() and all(a < b for a, b in pairwise(cuts))):
        raise UserError(
            Message("`bands` of {} must be a whole number of bands, ", show(name))
            + f"or cut points in rising order, not {show(bands)}"
        )
    return cuts


def offer_bands(values: pd.Series, name: str) -> None:
    """Warn if the groups look like the values of a quantity."""
    distinct = [value for value in values.unique() if value]
    typed = [value for value in distinct if not looks_missing(value)]
    numbers = [parse_number(value.replace(",", ".")) for value in typed]
    if len(numbers) < _MANY_NUMBERS // 2 or not all(map(is_number, typed)):
        return
    # Whole numbers that many share are codes or years, unless they may be ages.
    is_measured = len(numbers) >= _MANY_NUMBERS and any(x % 1 for x in numbers)
    are_ages = len(numbers) >= 2 * _MANY_NUMBERS and all(1 < x < 120 for x in numbers)
    if is_measured or are_ages or 3 * len(distinct) > len(values):
        three = shlex.quote(f"{name}=3")
        warn(
            f"{show(name)} has {len(numbers):,} different numbers, and each is a "
            + Message("group. If it is a quantity, pass `bands` {} for three ", three)
            + "bands of equal size"
        )
