"""The one normaliser of categories, and warnings about values that may be mistakes."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from itertools import permutations

from ..._convert.messages import Message, show, warn
from .cells import ERROR
from .numbers import without_point

_LIKE_MISSING = {"na", "<na>", "n/a", "nan", "null", "none", "unknown", "?", "-", r"\n"}
#: A column with more values than this is of categories only if they repeat.
_FEW = 10
#: Values are compared in pairs only up to this many.
_MOST_COMPARED = 100


def category_key(value: str) -> str:
    """Return what the spellings of one category have in common."""
    return without_point(
        "".join(unicodedata.normalize("NFKC", value).casefold().split())
    )


def looks_missing(value: str) -> bool:
    """Return whether `value` is ``NA``, ``#REF!`` or the like."""
    return value.casefold() in _LIKE_MISSING or bool(ERROR.fullmatch(value))


def blank_test(blanks: Iterable[str]) -> Callable[[str], bool]:
    """Return the test for an empty cell or one of `blanks`, where -9.0 is -9."""
    keys = {"", *map(without_point, blanks)}
    return lambda cell: without_point(cell.strip()) in keys


def warn_of_missing(values: Iterable[str], meaning: str, more: str = "") -> None:
    """Warn of each value that may stand for none. `more` adds to the advice."""
    for value in filter(looks_missing, values):
        warn(
            f"{show(value)} counts as {meaning}; if it means no value, "
            + Message("pass `missing_value` {}", show(value))
            + more
        )


def is_categorical(values: Collection[object]) -> bool:
    """Return whether a column holds categories, and not names or free text."""
    return len(set(values)) <= max(_FEW, len(values) // 2)


def spellings(values: Iterable[str], name: str, merge: bool = True) -> dict[str, str]:
    """Return the commonest spelling of each value, and warn of those that differ.

    Without `merge`, the warning says that the caller leaves them as they are.
    """
    commonest: dict[str, str] = {}
    found = {
        value: commonest.setdefault(category_key(value), value)
        for value, _ in Counter(values).most_common()
    }
    # That 1.0 is 1 needs no warning.
    odd = [
        v for v in found if without_point(v) != without_point(found[v]) and v.strip()
    ]
    if odd:
        outcome = "are read as one value" if merge else "are kept as two values"
        advice = "if they are distinct" if merge else "to confirm that"
        warn(
            f"{show(name)} has both {show(found[odd[0]])} and {show(odd[0])}, which "
            f"differ only in case or spaces and {outcome}"
            + f" (as are {len(odd) - 1:,} more pairs)" * (len(odd) > 1)
            + Message("; pass `keep_case=True` {}", advice)
        )
    return {value: spelling.strip() for value, spelling in found.items()}


def warn_of_lookalikes(values: Collection[str], name: str) -> None:
    """Warn of distinct values, such as ``F`` and ``Female``, that may be one."""
    pairs = permutations(values, 2) if len(values) <= _MOST_COMPARED else ()
    alike = {frozenset(pair): pair for pair in pairs if _may_stand_for(*pair)}
    if shown := [f"{show(a)} and {show(b)}" for a, b in list(alike.values())[:3]]:
        warn(
            f"{show(name)} has values that look alike, and each counts on its own: "
            f"{'; '.join(shown)}. If they mean the same, spell them alike"
        )


def _may_stand_for(short: str, long: str) -> bool:
    """Return whether `short` is `long` abbreviated, mistyped or without its accents."""
    a, b = _letters(short), _letters(long)
    if not (a.isalpha() and b.isalpha()) or category_key(short) == category_key(long):
        return False
    if a == b or " " in long:
        return a == b
    one_dropped = (b[:i] + b[i + 1 :] for i in range(len(b)))
    mistyped = len(a) > 3 and (a in one_dropped or sorted(a) == sorted(b))
    # A grade such as "I" beside "II" or "A" beside "AB" abbreviates nothing.
    return mistyped or (b.startswith(a) and not (long.isupper() and len(b) < 4))


def _letters(value: str) -> str:
    plain = unicodedata.normalize("NFKD", value.casefold()).replace("-", "", 1)
    kept = "".join(c for c in plain if c not in ". _" and not unicodedata.combining(c))
    return kept + "-" * value.endswith("-")  # "A-" is not "A"
