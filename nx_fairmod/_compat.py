"""The old names of modules and classes, which stored pickles refer to."""

import sys
from types import ModuleType

from ._convert.rules import Minority, Score
from ._promises.base import Violation
from .measures._scores import CountTable
from .report._composition import Composition


def _add_alias(module: str, name: str, current: type) -> None:
    full_name = f"{__package__}.{module}"
    setattr(sys.modules.setdefault(full_name, ModuleType(full_name)), name, current)


def register_aliases() -> None:
    """Let `pickle` find each class under the names that earlier releases gave it."""
    _add_alias("_census", "Census", Composition)
    _add_alias("report._census", "Census", Composition)
    _add_alias("_kernels.scores", "CountTable", CountTable)
    # Of these, teams read only `text`, which is still the third field.
    _add_alias("teams._check", "Breach", Violation)
    _add_alias("teams._check", "Violation", Violation)
    _add_alias("teams._firm", "Minority", Minority)
    _add_alias("teams._firm", "Score", Score)
