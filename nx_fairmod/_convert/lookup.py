"""Helpers for arguments that name things."""

import difflib
from collections.abc import Iterable

import numpy as np

from .messages import show_some


def is_collection(value: object) -> bool:
    """Return whether `value` holds items, and is no mere text."""
    return np.iterable(value) and not isinstance(value, str | bytes)


def suggest(wanted: object, known: Iterable[object]) -> str:
    """Return a clause that names those `known` that are most like `wanted`."""
    by_text = {str(item).casefold(): item for item in known}
    near = difflib.get_close_matches(str(wanted).casefold(), by_text)
    if near:
        return f"the nearest: {show_some(by_text[text] for text in near)}"
    return f"the choices are {show_some(by_text.values(), 20)}"
