"""Users' names for groups, communities and people, made safe to print."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence

from .values import is_missing

#: Longer names are cut short in tables and legends.
MAX_NAME = 24


def captions(names: Sequence[Hashable], limit: float = MAX_NAME) -> list[str]:
    """Return a short printable text for each name, distinct if the names are."""
    texts = [_caption(name) for name in names]
    if len(set(texts)) < len(texts):  # such as 1 and "1"
        texts = [_printable(repr(name)) for name in names]
    short = [x if len(x) <= limit else f"{x[: int(limit) - 3]}..." for x in texts]
    return short if len(set(short)) == len(short) else texts


def node_captions(nodes: Iterable[Hashable], names: Iterable[object]) -> list[str]:
    """Return what to call each node: ``Ann (7)`` if it has a name and an id."""
    texts = (
        str(node)
        if is_missing(name) or str(name) in ("", str(node))
        else f"{name} ({node})"
        for node, name in zip(nodes, names, strict=True)
    )
    return list(map(_printable, texts))


def natural_key(name: str) -> tuple[str, str]:
    """Return what sorts names without regard to case or accents, and 2 before 10."""
    letters = re.sub(r"[^\w ]", "", unicodedata.normalize("NFKD", name.casefold()))
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), letters), name


def _caption(name: Hashable) -> str:
    if name is None:
        return "(missing)"
    if isinstance(name, tuple):
        return " & ".join(map(_caption, name))
    return _printable(str(name))


def _printable(text: str) -> str:
    """Quote text that would be invisible or that a terminal would act on."""
    return text if text and text.isprintable() and text == text.strip() else repr(text)
