"""Tell from its cells whether a column may name people."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain

from .._tables.numbers import exact_number, is_number
from .columns import RosterColumn
from .names import Directory
from .phrases import Meaning

#: A time of day, or a date with its year.
DATE_OR_TIME = re.compile(r"\d+:\d\d|\b(\d{4}|[0-3]?\d)([-/.])[0-3]?\d\2(\d\d){1,2}\b")
#: Ages, marks and the numbers of groups are below this, and so may match ids by chance.
_SMALL = 200
#: So many different cells are enough to look for misspelt names in.
_SAMPLE = 20


def names_people(cells: Sequence[str], directory: Directory) -> bool:
    """Return whether a column may name people other than those of its own rows.

    A wrong "no" can lose a rule in silence, so a single full name is enough.
    """
    rows = {cell: person for person, cell in enumerate(cells) if cell}
    filled = len(cells) - cells.count("")
    mentions = zip(rows.values(), directory.mentions(rows), strict=True)
    found = [(person, mention) for person, some in mentions for mention in some]
    if not found or all(map(DATE_OR_TIME.match, rows)):
        return False
    if all(is_number(mention.text) for _, mention in found):
        fitting = sum(m.people not in ([], [p]) for p, m in found)
        return 4 * fitting >= 3 * len(found) and not _is_quantity(cells, directory)
    if any(directory.named_within(cell) - {person} for cell, person in rows.items()):
        return True
    others = [(p, m) for p, m in found if p not in m.people]
    fitting = sum(bool(mention.people) for _, mention in others)
    sample = [(p, m) for p, m in others if not m.people][:_SAMPLE]
    nearest = ((p, directory.nearest(m.text, close=True)) for p, m in sample)
    misspelt = sum(person not in near for person, near in nearest if near)
    # A house called Green may share its name with a pupil.
    is_category = 4 * len(rows) <= filled == len(cells)
    return (fitting + misspelt) * (1.9 if is_category else 3) >= len(found)


def small_numbers(*columns: Sequence[str]) -> list[float]:
    """Return the cells' values if each is one small number, and else none."""
    filled = [c.replace(",", ".") for c in chain(*columns) if c not in ("", "-", "0")]
    if None in map(exact_number, filled):
        return []
    values = list(map(float, filled))
    return values if max(values, default=0) < _SMALL else []


def _is_labels(values: list[float]) -> bool:
    """Return whether the values count from 1 and come again, as teams' numbers do."""
    k = len(set(values))
    return set(values) == set(range(1, k + 1)) and (2 * k <= len(values) or k == 1)


def _names_oneself(cells: Sequence[str], directory: Directory) -> bool:
    return any(person in directory.whole(cell) for person, cell in enumerate(cells))


def _is_quantity(cells: Sequence[str], directory: Directory) -> bool:
    """Return whether numbers that all fit ids are far likelier to be something else."""
    if not (values := small_numbers(cells)):
        return False
    narrow = 2 * (max(values) - min(values)) < len(cells)
    full = 4 * len(values) > 3 * len(cells)
    return _is_labels(values) or (full and (narrow or _names_oneself(cells, directory)))


def may_be_other_numbers(
    columns: Sequence[Sequence[str]], header: Meaning, directory: Directory
) -> bool:
    """Return whether numbers below this header may be of groups, or of projects."""
    if not (values := small_numbers(*columns)):
        return False
    if header.role != "friends":  # a group needs two members
        shared = sum(times for times in Counter(values).values() if times > 1)
        if header.needs_evidence:
            return 2 * shared > len(values)
        return shared == len(values) and max(values) > 1 and _is_labels(values)
    reach = max(values) / len(columns[0])
    if not header.needs_evidence:
        return reach <= 0.5 and 2 * len(set(values)) <= len(values)
    return reach <= 0.75 or any(_names_oneself(cells, directory) for cells in columns)


def may_be_ids(cells: Sequence[str], column: RosterColumn) -> bool:
    """Return whether the cells are distinct codes. Small numbers must be in order."""
    small = small_numbers(cells)
    is_code = all(re.fullmatch(r"[^\s.,]*\d[^\s.,]*|\S+@\S+", cell) for cell in cells)
    is_sorted = column.at == 0 or small == sorted(small)
    return not column.role and is_code and is_sorted and len(set(cells)) == len(cells)
