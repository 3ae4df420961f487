"""Refuse XML, GML and JSON that could expand or nest without limit."""

import re
from collections.abc import Callable
from pathlib import Path
from xml.parsers import expat

import numpy as np

from ..._convert.messages import show
from .._errors import UserError

#: Of elements in XML, and of brackets in GML and JSON.
MAX_DEPTH = 100


def _too_deep(path: Path) -> UserError:
    return UserError(f"{path} nests more than {MAX_DEPTH} levels deep, the limit")


def check_brackets(path: Path, text: str) -> None:
    """Refuse brackets that nest past the limit; `text` has its strings taken out."""
    brackets = np.frombuffer(re.sub(r"[^][{}]+", "", text).encode(), np.uint8)
    steps = np.where(np.isin(brackets, list(b"[{")), 1, -1)
    if steps.cumsum().max(initial=0) > MAX_DEPTH:
        raise _too_deep(path)


def scan_xml(
    path: Path, xml: str | bytes, visit: Callable[[str, dict[str, str]], None]
) -> None:
    """Call `visit` with each element's name, without its prefix, and attributes."""
    depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise _too_deep(path)
        visit(name.rpartition(":")[2], attributes)

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse(name: str, *_: object) -> None:
        raise UserError(
            f"{path} declares the XML entity {show(name)}. Entities can expand "
            "without limit or read other files, so they are refused"
        )

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = refuse
    try:
        parser.Parse(xml, True)
    except expat.ExpatError as error:
        raise UserError(f"{path} is not well-formed XML: {error}") from None
