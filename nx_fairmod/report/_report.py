"""The result of an audit."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .._convert.messages import Message
from .._convert.options import check_flag
from .._display import captions
from .._kernels.structures.arrays import NONE
from .._promises.base import Violation
from . import _page, _sentences, _text
from ._comparison import CommunityComparison, check_result
from ._findings import Findings
from ._ties import Subset
from ._verdict import Verdict, judge

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class FairnessReport(Findings):
    """The result of :func:`fairness_report`. Print it, or show it in a notebook.

    Attributes
    ----------
    modularity : float
        NetworkX's modularity of the partition, Q.
    fairness_modularity : float
        See :func:`fairness_modularity`.
    fairness_ratio : float
        See :func:`fairness_ratio`.
    awd : float
        See :func:`average_wasserstein_distance`.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fairness_report
    >>> report = fairness_report(nx.path_graph(8), [0] * 4 + [1] * 4, list("fffmfmmm"))
    >>> report.fairness_ratio
    0.5
    >>> report.to_dict()["by_community"][0]["counts"]
    [3, 1]
    """

    @property
    def summary(self) -> str:
        """One sentence on the community and group furthest out of proportion.

        With `Separately`, it names the attribute too.
        """
        return _sentences.least_fair_attribute(self)

    def to_pandas(self) -> "pd.DataFrame":
        """Return a table with one row for each community.

        Returns
        -------
        pandas.DataFrame
            Indexed by community, with the columns ``size``, ``fairness_ratio``,
            ``pieces`` and, for each group from the largest down, ``share_<group>``.
        """
        import pandas as pd

        composition = self._census
        index = pd.Index(composition.communities, name="community", tupleize_cols=False)
        facts = {
            "size": composition.sizes,
            "fairness_ratio": self._ratios,
            "pieces": self._pieces,
        }
        columns = [f"share_{name}" for name in captions(composition.groups, math.inf)]
        shares = pd.DataFrame(composition.shares(), columns=columns)
        return pd.concat([pd.DataFrame(facts), shares], axis=1).set_axis(index)

    def to_dict(self) -> dict[str, Any]:
        """Return the whole report in types that :func:`json.dumps` takes.

        Returns
        -------
        dict
            The counts ``nodes``, ``edges``, ``communities``, ``singletons``,
            ``ignored_nodes``, ``ignored_communities`` (which hold nobody with a group)
            and ``alone``; the four measures and the ``summary``; ``without_isolates``
            and ``with_inner_tie`` (the nodes with a neighbour in their community), each
            with ``left_out``, ``fairness_ratio`` and ``awd``; ``chance``, with
            ``expected``, ``pvalue`` and ``n_resamples``; ``groups``, each with its
            ``name``, ``size``, ``share``, ``alone`` and ``ties_kept``; and
            ``by_community``, each with its ``name``, ``size``, ``fairness_ratio``,
            ``pieces`` and ``counts``, the last in the order of ``groups``.
            A tuple becomes a list, a name that JSON cannot hold a string, and the
            group that ``missing="group"`` makes None. A figure is None if it does not
            apply, or if the release that pickled the report did not have it.
        """
        composition, ties = self._census, self._ties
        unknown = np.full(len(composition.groups), None)
        linked, inside = map(_figures, self._subsets) if self._subsets else (None, None)
        return {
            "nodes": len(composition.labels),
            "edges": self._edges,
            "communities": len(composition.communities),
            "singletons": self._singletons,
            "ignored_nodes": int(composition.ignored.sum()),
            "ignored_communities": int((~self._judged).sum()),
            "alone": self.alone,
            "modularity": self.modularity,
            "fairness_modularity": self.fairness_modularity,
            "fairness_ratio": self.fairness_ratio,
            "awd": self.awd,
            "summary": self.summary,
            "without_isolates": linked,
            "with_inner_tie": inside,
            "chance": self.chance
            and {
                "expected": self.chance.expected,
                "pvalue": self.chance.pvalue,
                "n_resamples": self._shuffles,
            },
            "groups": _records(
                composition.groups,
                size=composition.table.group_sizes,
                share=composition.overall_shares,
                alone=unknown if ties is None else ties.alone_by_group,
                ties_kept=np.array(list(self._parts[0].ties_kept.values())),
            ),
            "by_community": _records(
                composition.communities,
                size=composition.sizes,
                fairness_ratio=self._ratios,
                pieces=self._pieces,
                counts=composition.counts(),
            ),
        }

    def to_string(self, *, plain: "FairnessReport | None" = None) -> str:
        """Return the report as `print` shows it.

        Parameters
        ----------
        plain : FairnessReport, optional
            As in `to_html`. Its ties kept stand beside this report's.

        Returns
        -------
        str
        """
        return _text.as_text(self, self._comparable(plain))

    def violations(self, **promises: Any) -> list[Violation]:
        """Return every place where the partition breaks a promise.

        Parameters
        ----------
        **promises
            Any promises of :func:`fair_leiden_communities`, with the same meaning and
            defaults. So a ratio of 0.8 applies unless you say otherwise.

        Returns
        -------
        list of Violation
            Empty if every promise is kept.

        Examples
        --------
        >>> import networkx as nx
        >>> from nx_fairmod import fairness_report
        >>> report = fairness_report(nx.path_graph(5), list("aaabb"), list("fmmfm"))
        >>> report.violations(shares={"f": (0.4, 0.6)})[0].text
        'Community a has 1 of 3 members in group f (33%), below the 40% asked.'
        """
        return self._verdict(promises).named(
            self._graph[0].nodes if self._graph else ()
        )

    def to_html(
        self,
        *,
        plain: "FairnessReport | None" = None,
        settings: Mapping[str, object] | None = None,
        min_ratio: float | Literal["auto"] | None = "auto",
        slack: float = 0,
        title: str = "Fairness audit",
        change: CommunityComparison | None = None,
        second_seed: CommunityComparison | None = None,
        earlier: CommunityComparison | None = None,
        members: bool = False,
        anonymous: bool = False,
        **promises: Any,
    ) -> str:
        """Return the report as one page, which needs no other file and no network.

        Parameters
        ----------
        plain : FairnessReport, optional
            The report on communities that were found without regard to the groups,
            for the same graph, groups and weights. The page then shows what
            fairness costs, and which group pays.
        settings : mapping, optional
            What a reader needs to repeat the run, such as the data, the method and
            the seed. Each name and value is shown as text.
        min_ratio : float or "auto", default "auto"
            The fairness ratio against which the verdict holds each community. As in a
            search, "auto" means 0.8 unless `shares` or an average is bounded.
        slack : float, default 0
            The nodes by which each count may miss that ratio, as in a search.
        title : str, default "Fairness audit"
            The page's heading.
        change : CommunityComparison, optional
            The comparison of the plain communities with these. The page then counts
            who moved.
        second_seed : CommunityComparison, optional
            The comparison of these communities with those of the same search from
            another seed. The page then says how far membership is arbitrary.
        earlier : CommunityComparison, optional
            The comparison of earlier communities with these. The page then names who
            moved or joined.
        members : bool, default False
            List the members of each community.
        anonymous : bool, default False
            Name nobody. Otherwise a broken promise names the nodes concerned.
        **promises
            Any other promises of :func:`fair_leiden_communities`, such as `max_awd` or
            `connected`. The verdict says in words whether each is kept, and where not.

        Returns
        -------
        str
            An HTML document, to be saved as UTF-8.

        Examples
        --------
        >>> import networkx as nx
        >>> from nx_fairmod import fair_leiden_communities, fairness_report
        >>> G = nx.karate_club_graph()
        >>> plain = fairness_report(G, nx.community.louvain_communities(G), "club")
        >>> fair = fairness_report(G, fair_leiden_communities(G, "club"), "club")
        >>> html = fair.to_html(plain=plain, settings={"method": "fair Leiden"})
        >>> "Who pays" in html
        True
        """
        if check_flag("members", members) & check_flag("anonymous", anonymous):
            raise ValueError(Message("an `anonymous` page cannot list `members`"))
        promises |= {"min_ratio": min_ratio, "slack": slack}
        verdict = judge(self, promises, anonymous)
        if not isinstance(settings, Mapping | None):
            raise TypeError(
                f"settings must map names to values, not be a {type(settings).__name__}"
            )
        plain = self._comparable(plain)
        self._check_comparison("change", change)
        self._check_comparison("second_seed", second_seed)
        self._check_comparison("earlier", earlier)
        return _page.as_html(
            self, plain, settings, verdict, title, change, second_seed, earlier, members
        )

    def _verdict(self, promises: Mapping[str, Any]) -> Verdict:
        return judge(self, promises)

    def __repr__(self) -> str:
        return self.to_string()

    def _repr_html_(self) -> str:
        return _page.as_html(self)

    def _comparable(self, plain: "FairnessReport | None") -> "FairnessReport | None":
        """Return `plain`, unless its figures would mean something else than ours."""
        if plain is None:
            return None
        check_result("plain", plain, FairnessReport, "fairness_report")
        if list(map(_population, self._parts)) != list(map(_population, plain._parts)):
            raise ValueError("plain is a report on other nodes or other groups")
        if self._ties and plain._ties:
            order = list(map(plain._census.groups.index, self._census.groups))
            if not np.allclose(self._ties.held, plain._ties.held[order], atol=0):
                raise ValueError("plain is a report on other edges or other weights")
        return plain

    def _check_comparison(self, name: str, given: Any) -> None:
        if given is None:
            return
        check_result(name, given, CommunityComparison, "compare_communities")
        # The nodes may stand in another order, so only the sizes can be compared.
        ours, *sides = (
            sorted(np.unique(labels[labels != NONE], return_counts=True)[1])
            for labels in (self._census.labels, given._before, given._after)
        )
        if ours not in sides:
            raise ValueError(f"{name} compares other communities than this report's")


def _figures(subset: Subset) -> dict[str, Any]:
    names = "fairness_ratio", "awd"
    figures = {name: getattr(subset, name) if subset.groups else None for name in names}
    return {"left_out": subset.left_out} | figures


def _population(report: Findings) -> tuple[int, dict[Hashable, int]]:
    composition = report._census
    sizes = zip(composition.groups, composition.table.group_sizes.tolist(), strict=True)
    return len(composition.labels), dict(sizes)


def _records(names: list[Hashable], **columns: Any) -> list[dict[str, Any]]:
    rows = zip(names, *(column.tolist() for column in columns.values()), strict=True)
    return [
        {"name": jsonable(name), **dict(zip(columns, values, strict=True))}
        for name, *values in rows
    ]


def jsonable(name: object) -> Any:
    """Return a user's name for something in a type that JSON can hold."""
    if isinstance(name, np.number | np.bool_ | np.str_):
        name = name.item()
    if isinstance(name, tuple):
        return list(map(jsonable, name))
    if isinstance(name, float) and math.isfinite(name):
        return name
    return name if name is None or isinstance(name, str | int) else str(name)
