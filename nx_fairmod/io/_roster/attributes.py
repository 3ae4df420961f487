"""Read a roster's other columns as flags, numbers or categories."""

import math
from collections import Counter
from typing import Any

from .._tables import numbers
from .._tables.categories import is_categorical, looks_missing, spellings
from .._tables.cells import ERROR
from .columns import RosterColumn, Sheet

#: Each way to mark "yes", with the "no" that goes with it.
YES = {"y": "n", "yes": "no", "true": "false", "1": "0"} | dict.fromkeys("x✓✔", "no")
NO = {*YES.values(), "-"}


def read_attribute(
    sheet: Sheet, column: RosterColumn, decimal: str | None, keep_case: bool
) -> list[Any]:
    """Return each person's value, or None."""
    filled = list(filter(None, sheet.cells(column)))
    typed = [cell for cell, _ in Counter(filled).most_common()]
    values = _flags(typed) or _numbers(typed, decimal, sheet.table.grid.delimiter)
    if not values:
        merge = is_categorical(filled) and not keep_case
        values = spellings(filled, column.header) if merge else {c: c for c in typed}
    return list(map(values.get, sheet.typed(column)))


def _flags(typed: list[str]) -> dict[str, Any]:
    """Return one spelling of yes and one of no, if the column holds nothing else."""
    yes = [text for text in typed if text.casefold() in YES]
    no = [text for text in typed if text.casefold() in NO]
    two_letters = {"x", "y"} <= set(map(str.casefold, yes))  # such as sets X and Y
    if not yes or len(yes) + len(no) < len(typed) or two_letters:
        return {}
    said = [text for text in no if text != "-"]
    opposite = YES[yes[0].casefold()]
    opposite = opposite.upper() if yes[0].isupper() else opposite
    opposite = opposite.title() if yes[0].istitle() else opposite
    # Where some say "no" outright, a blank is no answer at all.
    values = dict.fromkeys(no, said[0]) if said else dict.fromkeys(["", "-"], opposite)
    values |= dict.fromkeys(yes, yes[0])
    return {text: int(v) if v.isdigit() else v for text, v in values.items()}


def _numbers(typed: list[str], decimal: str | None, delimiter: str) -> dict[str, Any]:
    """Return the numbers if most values are; other text stays as it is."""
    # Among numbers "n/a" stands for no value, but an error hides one.
    given = [t for t in typed if ERROR.fullmatch(t) or not looks_missing(t)]
    bare = {text: numbers.without_unit(text) for text in given}
    bare = {t: number for t, number in bare.items() if numbers.is_number(number)}
    bare = {t: number for t, number in bare.items() if not numbers.is_code(number)}
    # A mark that is in doubt matters only to a mean, which then asks for it.
    mark = decimal or numbers.decimal_mark(bare.values(), delimiter)
    if 2 * len(bare) <= len(given) or mark is None:
        return {}
    found = {text: numbers.parse_number(number, mark) for text, number in bare.items()}
    values = {t: x if x % 1 else int(x) for t, x in found.items() if not math.isnan(x)}
    return {text: values.get(text, text) for text in given}
