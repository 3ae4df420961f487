"""Lay paths for the links that annealing has left broken."""

from ..iteration import Iteration
from ..routing import mend_links


def route(iteration: Iteration) -> None:
    """Mend the links between named nodes, if communities must be connected."""
    mend_links(iteration)
