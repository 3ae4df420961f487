"""Form teams: read the rules, find a start, search, and check the outcome."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse

from .._constraints.neighbours import must_link_sets
from .._constraints.units import unit_places
from .._convert import Graph, Source, wrap
from .._convert.edges import checked_weights
from .._convert.messages import FairnessWarning, Message, warn
from .._convert.names import node_captions
from .._convert.options import Seed, draw_seeds
from .._exact.teams.set_partitioning import Exact, TeamProblem, solve_exactly
from .._kernels.structures.arrays import NONE
from .._promises.base import Candidate
from .._promises.registry import Promises
from .._promises.tallies import inner_links
from .._search.objective import Cut
from .._search.parallel import check_n_jobs
from .._solve.request import read_request
from .._solve.run import solve
from .._solve.teams import search_teams
from ._firm import read_firm_rules
from ._hard import as_promises, read_hard_rules, read_sizes, read_team_names
from ._result import Teams
from ._start import first_teams
from ._views import Outcome, unused_sentence
from ._words import name_teams, team_words

#: A warning or an error quotes this many unmet rules; `Teams.unmet` has them all.
_MOST_QUOTED = 5


def form_teams(
    G: Graph,
    n_teams: int | None = None,
    *,
    size: int | Sequence[int] | None = None,
    balance: Any = (),
    means: Any = (),
    never_alone: Any = (),
    together: Iterable[Iterable[Hashable]] = (),
    apart: Iterable[Iterable[Hashable]] = (),
    pinned: Mapping[Any, int] | None = None,
    team_names: Sequence[str] | Mapping[int, str] | None = None,
    min_friends: int = 1,
    weight: Any = "weight",
    strict: bool = False,
    effort: float = 1,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Teams:
    """Split people into teams that keep your rules, and then the most wishes.

    The sizes, `pinned`, `together` and `apart` are hard rules, and always hold.
    `min_friends`, `never_alone`, `balance` and `means` are firm: they take priority
    over any number of wishes. If they cannot all be met, the last is given up first.

    Small teams are solved exactly where the valid teams can be listed, and
    ``Teams.optimal`` then says that the result is proved to be the best.

    Parameters
    ----------
    G : NetworkX graph, igraph.Graph or SciPy sparse matrix
        An edge from u to v is u's wish to be with v, and an undirected edge is a
        wish both ways. Self-loops and edges of weight 0 are no wishes. Without
        edges, only the rules count.
    n_teams : int, optional
        Form this many teams, whose sizes differ by at most 1.
    size : int or list of int, optional
        Instead, form the fewest such teams of at most this many, or give the size
        of each team.
    balance : list of attributes
        Balance each on its own: in every team, the count of each value is less
        than 1 from its share, ``total * team size / people``.
    means : list of attributes or of (attribute, tolerance) pairs, or a dict of them
        Keep each team's mean within the tolerance of everyone's. By default that is
        half a standard deviation over the square root of the mean team size.
    never_alone : list of (attribute, value) pairs
        A team has none of the people with that value, or at least two.
    together, apart : list of collections of nodes
        Each collection is all in one team, or has no two in one team.
    pinned : mapping, optional
        From a node to the number of its team, counting from 0.
    team_names : list of str or mapping, optional
        What to call the teams in text, pages and files, in order or by team number.
        By default they are numbered from 1.
    min_friends : int, default 1
        Everyone gets at least this many of their wishes, or all if they made fewer.
    weight : hashable or None, default "weight"
        The edge attribute that says how much a wish counts; 1 on an edge without it.
    strict : bool, default False
        Raise an error instead of returning teams that miss a firm rule, or that come
        from a roster of which `read_roster` left a column of names unused.
    effort : float, default 1
        Search about this many times as long as by default. Below 1, the exact method
        gets less work too, and 0 skips it.
    seed : int, random.Random, numpy RandomState or Generator, optional
        With the same node order, the same seed gives the same teams.
    n_jobs : int, optional
        The cores to use; -1 means all. The result does not depend on it.
    progress : bool, default False
        Show a progress bar.

    Returns
    -------
    Teams
        A sequence of node sets in team order, with the rules missed in ``unmet``.

    Raises
    ------
    networkx.NetworkXUnfeasible
        If hard rules conflict, naming the people involved; or if `strict` and a firm
        rule was not met.

    Warns
    -----
    FairnessWarning
        If a firm rule was not met.

    See Also
    --------
    read_roster : Read the wishes and the rules from a spreadsheet.

    Notes
    -----
    An attribute is a node attribute's name, a mapping from node to value, or values
    in node order. Name the last two with a dict: ``balance={"sex": values}``, or
    ``means={"age": (values, tolerance)}``. A person without a value is left out of
    that one rule.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import form_teams
    >>> G = nx.karate_club_graph()
    >>> teams = form_teams(G, 3, balance=["club"], apart=[(0, 33)], seed=0)
    >>> sorted(map(len, teams))
    [11, 11, 12]
    >>> teams.membership[0] == teams.membership[33]
    False
    >>> teams.unmet
    []
    """
    source = wrap(G)
    sizes = read_sizes(len(source), n_teams, size)
    named = read_team_names(team_names, sizes.n_teams)
    unused = list(G.graph.get("unused_columns", ())) if isinstance(G, nx.Graph) else []
    if strict and unused:
        raise nx.NetworkXUnfeasible(
            unused_sentence(unused)
            + Message(" Read each as `friends`, `apart`, `together` or `ignore`")
        )
    hard = read_hard_rules(source, sizes.n_teams, together, apart, pinned)
    firm = read_firm_rules(
        source, sizes.n_teams, min_friends, never_alone, balance, means
    )
    promises = as_promises(source, sizes, hard)
    request = read_request(source, weight, Cut(), promises, effort, reorders=False)
    check_n_jobs(n_jobs)
    wishes = _read_wishes(source, weight)
    names = node_captions(source.nodes, source.attribute("name"))
    firm = firm if wishes.nnz else firm._replace(min_friends=0)
    rules, made = firm.promises(wishes), np.diff(wishes.indptr).astype(np.int64)
    first_seed, *seeds = draw_seeds(seed, 2)

    arrays, teams = first_teams(hard, sizes, names, first_seed)
    problem = TeamProblem(wishes, made.clip(max=firm.min_friends), arrays)
    exact = Exact(optimal=sizes.n_teams <= 1)
    if request.effort and not exact.optimal:
        exact = solve_exactly(problem, rules[1:], request.effort)
    teams = teams if exact.labels is None else exact.labels
    if not exact.optimal:
        tighter = _with_friends_joined(promises, problem)
        method = partial(search_teams, start=teams, firm=rules, tighter=tighter)
        how = {"n_jobs": n_jobs, "progress": progress, "description": "Teams"}
        teams = solve(request, method, seeds, **how)
    if not request.accepts(teams):
        raise RuntimeError("the search broke a hard rule; please report this bug")

    words = team_words(names, name_teams(named, sizes.n_teams))
    candidate = Candidate(request.network, (), teams, words)
    breaches = [found for rule in rules if rule for found in rule.violations(candidate)]
    kept = np.diff(inner_links(wishes.indptr, wishes.indices, teams)[0])
    nodes = list(source.nodes)
    outcome = Outcome(
        nodes, names, teams, made, kept, firm, breaches, hard, named, unused
    )
    outcome = outcome._replace(
        optimal=exact.optimal or (not breaches and np.array_equal(made, kept)),
        conflicting=exact.conflicting if breaches else (),
        weighted=len(np.unique(wishes.data)) > 1,
    )
    result = Teams(outcome)
    if breaches:
        _report_unmet(result.unmet, exact.conflicting, strict)
    return result


def _read_wishes(source: Source, weight: Any) -> Any:
    """Return the matrix whose row u holds the weights of u's wishes."""
    edges = source.edges(weight)
    weights = np.broadcast_to(checked_weights(source, edges), edges.tails.shape)
    real = (weights > 0) & (edges.tails != edges.heads)
    # With the largest at 1 no sum overflows, and the floor keeps every wish a wish.
    weights = weights[real] / weights[real].max(initial=0)
    entries = weights.clip(np.finfo(float).tiny), (edges.tails[real], edges.heads[real])
    wishes = scipy.sparse.coo_array(entries, shape=(len(source),) * 2).tocsr()
    return wishes if edges.directed else wishes + wishes.T


def _with_friends_joined(promises: Promises, problem: TeamProblem) -> Promises | None:
    """Return the promises with those who need all of their wishes joined to them.

    Sets that clash with a hard rule stay as they were; if all do, returns None.
    """
    wishes, needed, hard = problem
    units, pinned = hard.units, hard.pins[hard.units]
    sets = must_link_sets(wishes.indptr, wishes.indices, needed, units)
    clashing = np.bincount(sets) > hard.sizes.most.min()
    one, other = sets[hard.apart.T]
    clashing[one[one == other]] = True
    clashing[sets[(pinned != NONE) & (pinned != unit_places(pinned, sets))]] = True
    joined = np.where(clashing[sets], len(clashing) + units, sets)
    return None if len(np.unique(joined)) > units.max() else promises.joining(joined)


def _report_unmet(unmet: list[str], conflicting: Sequence[str], strict: bool) -> None:
    more = len(unmet) - _MOST_QUOTED
    message = "the search found no teams that meet every rule. "
    if conflicting:
        rules = Message(" or ").join(Message("`{}`", rule) for rule in conflicting)
        message = "it is proved that the rules cannot all hold; loosen " + rules + ". "
    message += " ".join(unmet[:_MOST_QUOTED] + [f"And {more:,} more."] * (more > 0))
    if strict:
        raise nx.NetworkXUnfeasible(message)
    warn(message, FairnessWarning)
