"""The teams that `form_teams` returns."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from . import _views

if TYPE_CHECKING:
    import pandas as pd


class Teams(Sequence[set[Hashable]]):
    """A sequence of node sets in team order, and how well they keep the rules.

    It serves wherever ``communities`` does. Teams count from 0 as numbers, and from
    1 in whatever people read: ``teams[0]`` is printed as "Team 1".

    Attributes
    ----------
    membership : dict
        From each node to the number of its team.
    unmet : list of str
        A sentence for each person or team that misses a firm rule, with the most
        important first.
    wishes_made, wishes_kept : int
        The number of wishes, and of those within a team, whatever their weights. An
        undirected edge is two wishes.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import form_teams
    >>> teams = form_teams(nx.path_graph(4), size=2, pinned={0: 1}, seed=0)
    >>> list(teams), teams.membership[0]
    ([{2, 3}, {0, 1}], 1)
    >>> teams.wishes_kept, teams.wishes_made
    (4, 6)
    """

    def __init__(self, outcome: _views.Outcome) -> None:
        self._outcome = outcome
        self._sets = [set(members) for members in outcome.by_team(outcome.nodes)]
        self.membership: dict[Hashable, int] = dict(
            zip(outcome.nodes, outcome.teams.tolist(), strict=True)
        )
        self.unmet = [breach.text for breach in outcome.breaches]
        self.wishes_made = int(outcome.made.sum())
        self.wishes_kept = int(outcome.kept.sum())

    @property
    def names(self) -> list[str]:
        """What each team is called: its name, or else its number from 1."""
        return self._outcome.team_names

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no teams do better, by rules and then wishes."""
        return self._outcome.optimal

    @property
    def unused_columns(self) -> list[str]:
        """The headers of columns that may name people but were not used."""
        return list(self._outcome.unused_columns)

    def __len__(self) -> int:
        return len(self._sets)

    @overload
    def __getitem__(self, index: int) -> set[Hashable]: ...
    @overload
    def __getitem__(self, index: slice) -> list[set[Hashable]]: ...
    def __getitem__(self, index: int | slice) -> Any:
        return self._sets[index]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Teams | list):
            return NotImplemented
        return self._sets == list(other)

    def to_pandas(self) -> "pd.DataFrame":
        """Return a table with one row for each person.

        Returns
        -------
        pandas.DataFrame
            Indexed by node, with the columns ``team`` (from 0), ``wishes_made`` and
            ``wishes_kept``.
        """
        import pandas as pd

        outcome = self._outcome
        return pd.DataFrame(
            {
                "team": outcome.teams,
                "wishes_made": outcome.made,
                "wishes_kept": outcome.kept,
            },
            pd.Index(outcome.nodes, name="node", tupleize_cols=False),
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the teams and their figures in types that :func:`json.dumps` takes.

        Returns
        -------
        dict
            ``people``, ``wishes_made``, ``wishes_kept``, ``unmet``, ``optimal`` and
            ``unused_columns``; and ``teams``, each with its ``team`` (from 1, as in
            files), ``name``, ``size``, ``members``, ``wishes_made``, ``wishes_kept``,
            ``balance`` (the count of each value of each attribute) and ``means``.
        """
        outcome = self._outcome
        rules, names = outcome.rules, self.names
        nodes = [n if isinstance(n, str | int) else str(n) for n in outcome.nodes]
        made, kept = outcome.wishes_by_team()
        counts = [rule.counts(outcome.total).tolist() for rule in rules.balance]
        means = list(map(outcome.means, rules.means))
        records = [
            {
                "team": team + 1,
                "name": names[team],
                "size": len(members),
                "members": members,
                "wishes_made": made[team],
                "wishes_kept": kept[team],
                "balance": {
                    rule.label: dict(zip(rule.values, table[team], strict=True))
                    for rule, table in zip(rules.balance, counts, strict=True)
                },
                "means": {
                    rule.label: None if np.isnan(row[team]) else float(row[team])
                    for rule, row in zip(rules.means, means, strict=True)
                },
            }
            for team, members in enumerate(outcome.by_team(nodes))
        ]
        return {
            "people": len(nodes),
            "wishes_made": self.wishes_made,
            "wishes_kept": self.wishes_kept,
            "unmet": list(self.unmet),
            "optimal": self.optimal,
            "unused_columns": self.unused_columns,
            "teams": records,
        }

    def to_html(self, *, private: bool = False) -> str:
        """Return the teams as a page, to print or hand on.

        Parameters
        ----------
        private : bool, default False
            Make the organiser's copy, which adds each team's balance and means, and
            the names behind every rule. By default the page has the members and the
            rules in general terms, and reveals no one's wishes or attributes.

        Returns
        -------
        str
            An HTML document that needs no other file, to be saved as UTF-8.
        """
        return _views.as_page(self._outcome, private)

    def __str__(self) -> str:
        return _views.as_text(self._outcome)

    def __repr__(self) -> str:
        return _views.as_text(self._outcome, _views.GLANCE)

    def _repr_html_(self) -> str:
        return _views.as_page(self._outcome, private=True, notebook=True)
