"""The figures of an audit, from which its text, tables and page are made."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean
from typing import Any, Self

import numpy as np

from .._convert import Communities, Source
from .._kernels.structures.arrays import Bools, Floats, Ints
from .._kernels.structures.network import Network
from ..measures import FairnessTestResult
from ..measures._chance import against_chance, shuffle_cost
from ._composition import Composition
from ._ties import Subset, Ties

#: The test against chance takes the most shuffles that the work allows, or the last.
_SHUFFLES = 9999, 999, 99, 19
_SHUFFLE_WORK = 5_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """What `FairnessReport` knows. Pickles store the fields under these names."""

    modularity: float
    fairness_modularity: float
    fairness_ratio: float
    awd: float
    _census: Composition
    _edges: int
    _ratios: Floats
    _pieces: Ints
    # A report that 0.1.0 pickled has neither of these, and reads the defaults.
    _ties: Ties | None = None
    _made_with: str | None = None
    #: For a verdict on promises about nodes or edges. A pickle leaves it out.
    _graph: tuple[Source, Network] | None = None
    #: Whether a search is known to have used the attribute.
    _optimised: bool = False
    #: These need the graph too, and make `communities` and `subcommunities`.
    _package: Callable[[], Communities] | None = None
    _subdivide: Callable[[], Any] | None = None
    #: Returns what to call the nodes.
    _name_nodes: Callable[[], Sequence[str]] | None = None
    #: The reports on any nested levels below, each with its limit on size.
    _finer: tuple[tuple["Findings", int | None], ...] = ()

    def __getstate__(self) -> dict[str, Any]:
        left_out = "_graph", "_package", "_subdivide", "_name_nodes", "_node_names"
        return {name: x for name, x in vars(self).items() if name not in left_out}

    @property
    def communities(self) -> Communities | None:
        """The partition, in the kind that suits the graph. None once it is pickled."""
        return self._package() if self._package else None

    @cached_property
    def subcommunities(self) -> Self | None:
        """The report on what a plain search finds within each community.

        The search runs on first use, from a fixed seed, under the whole graph's null
        model and this report's weights and resolution. Each subcommunity is connected,
        and is named ``(community, rank)``, from 0 for the largest. None if the report
        was pickled before that.
        """
        if self._subdivide is None:
            return None
        found: Self = self._subdivide()
        return found._as_optimised() if self._optimised else found

    @property
    def alone(self) -> int | None:
        """How many nodes have neighbours, but none in their own community.

        With `Counts`, the people in those nodes. None in a report that was pickled by
        version 0.1.0.
        """
        return None if self._ties is None else self._ties.alone

    @property
    def ties_kept(self) -> dict[Hashable, float | None]:
        """For each group, the share of its edge weight that stays in communities.

        None for a group without edges, and in a report pickled by version 0.1.0.
        """
        groups = self._census.groups
        if self._ties is None:
            return dict.fromkeys(groups)
        shares = [None if math.isnan(x) else x for x in self._ties.kept.tolist()]
        return dict(zip(groups, shares, strict=True))

    @cached_property
    def chance(self) -> FairnessTestResult | None:
        """The result of `fairness_test`, with a fixed seed.

        With very many communities or groups, it takes fewer than 9,999 shuffles. It is
        None for `Counts`, whose people cannot be shuffled.
        """
        if self._census.of_people or self._optimised:
            return None
        return against_chance(self._census.table, self._shuffles, seed=0)

    @property
    def _parts(self) -> Sequence["Findings"]:
        """The findings for each attribute."""
        return (self,)

    @property
    def _judged(self) -> Bools:
        """Which communities hold anyone with a group. The others have no mix."""
        sizes = [part._census.table.community_sizes for part in self._parts]
        return np.asarray(np.any(sizes, axis=0))

    @property
    def _singletons(self) -> int:
        return int((np.bincount(self._census.labels) == 1).sum())

    @cached_property
    def _node_names(self) -> Sequence[str]:
        if self._name_nodes is None:
            return list(map(str, range(len(self._census.labels))))
        return self._name_nodes()

    @property
    def _subsets(self) -> list[Subset]:
        """`Ties.subsets`, with the attributes combined as in the other measures."""
        known = [part._ties.subsets for part in self._parts if part._ties]
        fields = (zip(*each, strict=True) for each in zip(*known, strict=True))
        return [Subset(n[0], sum(g), min(r), fmean(a)) for n, g, r, a in fields]

    def _as_optimised(self) -> Self:
        """Return the report without the test against chance, which does not hold."""
        return replace(self, _optimised=True)

    @property
    def _shuffle_cost(self) -> int:
        return shuffle_cost(self._census.table)

    @property
    def _shuffles(self) -> int:
        most = _SHUFFLE_WORK / max(self._shuffle_cost, 1)
        return next((count for count in _SHUFFLES if count <= most), _SHUFFLES[-1])
