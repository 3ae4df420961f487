"""What a test or a benchmark may change about a search."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple


class Settings(NamedTuple):
    """They are passed in with the request, and so reach every thread and process."""

    #: Changes the preset that was chosen, say to see what one of its steps is worth.
    adapt: Callable[[Any], Any] | None = None
    #: A graph with more nodes than this is renumbered so that neighbours lie close.
    reorder_above: int = 100_000
    #: A shorter iteration than this is mostly Python, which threads would slow down.
    parallel_steps: int = 1_500_000


#: The settings that the public functions put into their requests.
DEFAULTS: ContextVar[Settings] = ContextVar("settings", default=Settings())  # noqa: B039
