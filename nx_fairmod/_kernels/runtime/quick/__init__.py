"""A quicker way to compile kernels, which relies on numba's internals.

`compiler` uses it only with the releases of numba that it is tested on.
"""

from .linking import Pipeline, register
from .references import by_reference

__all__ = ["Pipeline", "by_reference", "register"]
