"""The audit of several attributes, each on its own."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from .._display import captions
from ..measures import FairnessTestResult
from ..measures._chance import SHUFFLE_OVERHEAD, jointly_against_chance
from ._report import FairnessReport, jsonable

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class SeparateReport(FairnessReport):
    """A report whose measures combine those of one section for each attribute.

    It names each group by the pair of its attribute and its value.
    """

    _sections: tuple[FairnessReport, ...] = ()

    @property
    def _parts(self) -> tuple[FairnessReport, ...]:
        return self._sections

    @property
    def ties_kept(self) -> dict[Hashable, float | None]:
        """For each attribute and group, the share of its edge weight that is kept."""
        return {
            (section._census.label, group): share
            for section in self._sections
            for group, share in section.ties_kept.items()
        }

    @cached_property
    def chance(self) -> FairnessTestResult | None:
        """The result of `fairness_test`, with a fixed seed."""
        if self._optimised:
            return None
        labels, codes = self._census.labels, [s._census.codes for s in self._sections]
        return jointly_against_chance(labels, codes, self._shuffles, seed=0)

    def _as_optimised(self) -> Self:
        sections = tuple(section._as_optimised() for section in self._sections)
        return replace(self, _optimised=True, _sections=sections)

    @property
    def _shuffle_cost(self) -> int:
        return len(self._sections) * (len(self._census.labels) + SHUFFLE_OVERHEAD)

    def to_pandas(self) -> "pd.DataFrame":
        """Return a table with a column ``share_<attribute>_<group>`` for each group."""
        table = super().to_pandas().iloc[:, :3]
        labels = captions([s._census.label for s in self._sections], math.inf)
        for label, section in zip(labels, self._sections, strict=True):
            shares = section.to_pandas().iloc[:, 3:]
            names = [name.replace("_", f"_{label}_", 1) for name in shares.columns]
            table = table.assign(**dict(zip(names, shares.to_numpy().T, strict=True)))
        return table

    def to_dict(self) -> dict[str, Any]:
        """Return the combined report, with each section under ``attributes``."""
        whole = super().to_dict()
        sections = [
            {"name": jsonable(section._census.label)} | section.to_dict()
            for section in self._sections
        ]
        whole["groups"] = [
            group | {"name": [section["name"], group["name"]]}
            for section in sections
            for group in section["groups"]
        ]
        for i, row in enumerate(whole["by_community"]):
            parts = (section["by_community"][i]["counts"] for section in sections)
            row["counts"] = [count for part in parts for count in part]
        ignored = np.any([s._census.ignored for s in self._sections], axis=0)
        return whole | {"ignored_nodes": int(ignored.sum()), "attributes": sections}
