"""Helpers for errors and warnings."""

import inspect
import string
import warnings
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple, Self

import numpy as np


class FairnessWarning(UserWarning):
    """A result may not be as fair, or as useful, as it looks.

    It is issued when a small group limits the number of communities, when isolates
    supply the fairness, when FairFN leaves a community without some group, when a team
    rule is unmet, and when values can be matched to the nodes in two ways that give
    different results.

    Examples
    --------
    >>> import warnings
    >>> from nx_fairmod import FairnessWarning
    >>> warnings.simplefilter("ignore", FairnessWarning)
    """


class Argument(NamedTuple):
    """An argument that a message names, and any value as it is typed in Python."""

    name: str
    value: str = ""

    def __str__(self) -> str:
        return f"{self.name}={self.value}" if self.value else self.name


class Either(NamedTuple):
    """Advice that differs between Python and the command line by more than a name."""

    python: str
    shell: str

    def __str__(self) -> str:
        return self.python


class Message(str):
    """The text of an error or warning, which knows the arguments that it names.

    Give it to any exception or to `warn`; the command line prints flags in their place.
    Backticks in the template mark the arguments, and each ``{}`` takes one of `values`,
    which may be a `Message` or an `Either`. Users' text belongs in `values`, where
    nothing is parsed. ``+`` and `join` keep the arguments; an f-string loses them.

    >>> message = Message("`min_size={}` is above `max_size`", 5)
    >>> message, message.arguments
    ('min_size=5 is above max_size', ['min_size', 'max_size'])
    """

    parts: tuple[str | Argument | Either, ...]

    def __new__(cls, template: str = "", *values: object) -> Self:
        remaining = iter(values)
        parts: list[str | Argument | Either] = []
        for i, piece in enumerate(template.split("`")):
            filled = list(_fill(piece, remaining))
            if i % 2:
                name, _, value = "".join(map(str, filled)).partition("=")
                filled = [Argument(name, value)]
            parts += filled
        return cls.of(parts)

    @classmethod
    def of(cls, parts: Iterable[str | Argument | Either]) -> Self:
        """Return the message made of `parts`, none of which is parsed."""
        flat = tuple(p for part in parts for p in getattr(part, "parts", [part]))
        message = str.__new__(cls, "".join(map(str, flat)))
        message.parts = flat
        return message

    @property
    def arguments(self) -> list[str]:
        """The names of the arguments, in order."""
        return [part.name for part in self.parts if isinstance(part, Argument)]

    def join(self, texts: Iterable[str], /) -> Self:
        return self.of([part for text in texts for part in (self, text)][1:])

    def __add__(self, other: str) -> Self:
        return self.of([self, other])

    def __radd__(self, other: str) -> Self:
        return self.of([other, self])

    def __reduce__(self) -> tuple[Any, ...]:
        return self.of, (self.parts,)


def _fill(piece: str, values: Iterator[object]) -> Iterator[str | Argument | Either]:
    for text, field, spec, _ in string.Formatter().parse(piece):
        yield text
        if field is not None:
            value = next(values)
            if isinstance(value, Message | Either):
                yield value
            else:
                yield format(value, spec or "")


def show(value: object) -> str:
    """Return `value` as its owner would type it, without NumPy's wrapping."""
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def show_some(values: Iterable[object], limit: int = 5) -> str:
    """Return the first few `values`, with an ellipsis if there are more."""
    shown = [show(value) for value in islice(values, limit + 1)]
    return ", ".join(shown if len(shown) <= limit else [*shown[:limit], "..."])


def show_count(count: int, one: str, many: str = "") -> str:
    """Return ``1 node`` or ``2 nodes``; `many` is for an irregular plural."""
    return f"{count:,} {one if count == 1 else many or f'{one}s'}"


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Issue a warning that points at the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("nx_fairmod."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
