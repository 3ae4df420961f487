"""What sentences about a partition call its nodes, communities and groups."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from .._convert import Groups
from .._convert.names import captions
from .._kernels.structures.arrays import Ints

#: A sentence lists at most this many names.
_MOST_NAMES = 40


class Words(NamedTuple):
    """The caller's names for things, made safe to print."""

    #: From the number of a node, or of a community, to its name.
    node: Callable[[int], str] = str
    name: Callable[[int], str] = str
    #: What sizes count, and what a community is, in the singular and the plural.
    member: tuple[str, str] = "member", "members"
    kind: tuple[str, str] = "community", "communities"
    #: The attributes, each with its name if it has one.
    groups: tuple[Groups, ...] = ()
    #: Whether to leave out names, and values that could point to a person.
    anonymous: bool = False

    @property
    def noun(self) -> str:
        """The word for a community."""
        return self.kind[0]

    def community(self, c: int) -> str:
        """Return ``team 3`` or the like."""
        return f"{self.noun} {self.name(c)}"

    def subject(self, c: int) -> str:
        """Return the same for the start of a sentence."""
        return f"{self.noun.capitalize()} {self.name(c)}"

    def nodes(self, nodes: Ints) -> str:
        """Return the names of some nodes as a list, to start a sentence."""
        if self.anonymous:
            return "A member" if len(nodes) == 1 else f"{len(nodes):,} members"
        return listing(map(self.node, nodes.tolist()))

    def trait(self, label: str, value: str) -> str:
        """Return ``with gender f``, for a value that few people have."""
        return f"with a certain {label}" if self.anonymous else f"with {label} {value}"

    def group(self, groups: Groups, index: int) -> str:
        """Return ``with gender f``, or ``in group f`` if the attribute has no name."""
        name = captions(groups.names)[index]
        if groups.label is None:
            return f"in group {name.removeprefix('group ')}"
        return f"with {captions([groups.label], math.inf)[0]} {name}"


def listing(words: Iterable[str], limit: int = _MOST_NAMES) -> str:
    """Return ``a, b and c``, with semicolons if a word has a comma of its own."""
    shown = list(words)
    if len(shown) > limit:
        shown[limit - 1 :] = [f"{len(shown) - limit + 1:,} more"]
    comma = "; " if any("," in word for word in shown[:-1]) else ", "
    return " and ".join(filter(None, [comma.join(shown[:-1]), *shown[-1:]]))


def told_apart(one: float, other: float, digits: int = 0) -> tuple[str, str]:
    """Return two numbers with enough decimal places to differ."""
    while round(one, digits) == round(other, digits) and digits < 12:
        digits += 1
    return f"{round(one, digits):.12g}", f"{round(other, digits):.12g}"
