"""Checks of numeric arguments."""

import math
import random
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from .messages import Message, show
from .values import as_float

Seed: TypeAlias = (
    int | random.Random | np.random.RandomState | np.random.Generator | None
)


class WrongType(TypeError, ValueError):
    """An argument of the wrong type. Callers have been able to catch it as either."""


def check_number(
    name: str, value: Any, low: float = 0.0, high: float = math.inf
) -> float:
    """Return `value` as a finite float from `low` to `high`."""
    limits = f"from {low:g} to {high:g}" if high < math.inf else f"of at least {low:g}"
    message = _named(name) + f" must be a finite number {limits}, not {show(value)}"
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise WrongType(message)
    number = as_float(value)
    if not (math.isfinite(number) and low <= number <= high):
        raise ValueError(message)
    return number


def check_count(name: str, value: Any, high: float = math.inf, low: int = 1) -> int:
    """Return `value` as an integer from `low` to `high`."""
    limits = f"between {low} and {high}" if high < math.inf else f"of at least {low}"
    message = _named(name) + f" must be a whole number {limits}, not {show(value)}"
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise WrongType(message)
    number = as_float(value)
    if not (number.is_integer() and low <= number <= high):
        raise ValueError(message)
    return int(number)


def check_flag(name: str, value: Any) -> bool:
    """Return `value` as True or False."""
    if not (isinstance(value, Integral | np.bool_) and value in (0, 1)):
        raise WrongType(_named(name) + f" must be True or False, not {show(value)}")
    return bool(value)


def _named(name: str) -> Message:
    """Return an argument's name, or a phrase that names it, as a message."""
    return name if isinstance(name, Message) else Message("`{}`", name)


def check_alpha(alpha: Any) -> float | None:
    """Return FairFN's stopping parameter as a float, or None for "auto"."""
    if not isinstance(alpha, str):
        return check_number("alpha", alpha)
    if alpha != "auto":
        raise ValueError(
            Message("`alpha` must be 'auto' or a number, not {}", show(alpha))
        )
    return None


def draw_seeds(seed: Seed, count: int) -> list[int]:
    """Return `count` integer seeds from anything NetworkX takes as a seed."""
    try:
        state = nx.utils.create_py_random_state(
            int(seed) if isinstance(seed, Integral) else seed
        )
    except ValueError:
        text = (
            "`seed` must be None, an integer, a random.Random, or a NumPy "
            "RandomState or Generator, not {}"
        )
        raise WrongType(Message(text, show(seed))) from None
    return [int(state.random() * 2**53) for _ in range(count)]
