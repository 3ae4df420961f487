"""Read a roster's other columns as flags, numbers or categories."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from typing import Any

import pandas as pd

from ..._convert.messages import show
from .._errors import UserError
from .._formats.weights import as_numbers
from .._nodes.attributes import LIKE_MISSING
from .columns import Column, Sheet

#: Each way to mark "yes", with the "no" that goes with it.
_FLAGS = {"y": "n", "yes": "no", "true": "false", "1": "0"} | dict.fromkeys("x✓✔", "no")
_NO = {*_FLAGS.values(), "-"}
_UNIT = re.compile(r"[$£€%\s'\u2019]")
#: With a leading zero, or more digits than a float holds, it is a code.
_NUMBER = re.compile(r"[+-]?(?!0[0-9]|[0-9]{16})[0-9.,]*[0-9]([eE][+-]?[0-9]{1,2})?")


def read_attribute(
    sheet: Sheet, column: Column, blanks: Collection[str], decimal: str | None
) -> list[Any]:
    """Return each person's value, or None."""
    cells = sheet.cells(column)
    typed = [
        cell for cell, _ in Counter(cells).most_common() if cell and cell not in blanks
    ]
    grid = sheet.table.grid
    values = (
        _flags(typed) or _numbers(typed, decimal, grid.delimiter) or _categories(typed)
    )
    return list(map(values.get, cells))


def plain_value(text: str) -> str:
    """Return a value without its letter case or spacing."""
    return "".join(text.casefold().split())


def _categories(typed: list[str]) -> dict[str, Any]:
    """Give each value its commonest spelling, which comes first in `typed`."""
    spellings: dict[str, str] = {}
    return {text: spellings.setdefault(plain_value(text), text) for text in typed}


def _flags(typed: list[str]) -> dict[str, Any]:
    """Return one spelling of yes and one of no, if the column holds nothing else."""
    yes = [text for text in typed if text.casefold() in _FLAGS]
    no = [text for text in typed if text.casefold() in _NO]
    if not yes or len(yes) + len(no) < len(typed):
        return {}
    said = [text for text in no if text != "-"]
    opposite = _FLAGS[yes[0].casefold()]
    opposite = opposite.upper() if yes[0].isupper() else opposite
    opposite = opposite.title() if yes[0].istitle() else opposite
    # Where some say "no" outright, a blank is no answer at all.
    values = dict.fromkeys(no, said[0]) if said else dict.fromkeys(["", "-"], opposite)
    values |= dict.fromkeys(yes, yes[0])
    return {text: int(v) if v.isdigit() else v for text, v in values.items()}


def _numbers(typed: list[str], decimal: str | None, delimiter: str) -> dict[str, Any]:
    """Return the numbers if most values are; other text stays as it is."""
    # Among numbers such text stands for no value; among categories it may be one.
    given = [text for text in typed if text.casefold() not in LIKE_MISSING]
    bare = {text: _bare(text) for text in given if _NUMBER.fullmatch(_bare(text))}
    if 2 * len(bare) <= len(given):
        return {}
    try:
        found = as_numbers(pd.Series(bare, dtype=object), show, decimal, delimiter)
    except UserError:  # the mark is in doubt, which matters only to a mean
        return {}
    numbers = {t: int(x) if x.is_integer() else x for t, x in found.dropna().items()}
    return _categories(given) | numbers


def _bare(text: str) -> str:
    return _UNIT.sub("", unicodedata.normalize("NFKC", text)).replace("\u2212", "-")
