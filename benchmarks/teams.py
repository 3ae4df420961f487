"""Measure form_teams on real wishes, beside OR-Tools CP-SAT, and on large rosters.

Run ``python -m benchmarks.teams``. CP-SAT has 60 seconds
for each roster, or as many as the environment variable ``SOLVER_SECONDS`` says.
"""

import os
import warnings
from argparse import Namespace
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import networkx as nx
import pandas as pd

import nx_fairmod as fm
from tests.rosters import school

from .timing import duration, header, options, row, seconds


class Case(NamedTuple):
    """A network and the rules to form its teams by."""

    name: str
    n_teams: int
    balance: list[str]
    means: dict[str, float]
    #: The most wishes that any search has kept, counting an undirected edge once.
    best_known: int | None
    directed: bool = True

    def load(self, data: Path) -> nx.Graph:
        """Return everyone, with their wishes unweighted."""
        folder = data / "networks" / self.name
        graph = nx.DiGraph() if self.directed else nx.Graph()
        nodes = pd.read_csv(folder / "nodes.csv.gz", index_col="node")
        graph.add_nodes_from(nodes.to_dict("index").items())
        edges = pd.read_csv(folder / "edges.csv.gz").query("source != target")
        graph.add_edges_from(zip(edges["source"], edges["target"], strict=True))
        return graph

    def form(self, graph: nx.Graph, **more: Any) -> fm.Teams:
        """Return the teams, by default settings."""
        rules = {"balance": self.balance, "means": self.means}
        return fm.form_teams(graph, self.n_teams, **rules, seed=0, **more)


CASES = [
    Case("glasgow", 6, ["sex", "parent_smokes"], {"age": 0.03, "money": 0.7}, 449),
    Case("lazega", 12, ["gender", "status", "practice"], {"age": 2}, 125),
    Case("fb100_amherst", 75, ["gender"], {}, 15_006, directed=False),
    Case("highschool_friendship", 5, ["gender", "class"], {}, None),
]
#: CP-SAT takes whole numbers, so scores are multiplied by this.
SCALE = 10_000


def quality(args: Namespace) -> None:
    """Print the wishes kept, against the best known."""
    header("Network", "People", "Teams", "Kept", "Of the best known", "Unmet", "Time")
    for case in CASES:
        graph = case.load(args.data)
        teams = case.form(graph)
        kept = teams.wishes_kept // (1 if case.directed else 2)
        share = f"{kept / case.best_known:.1%}" if case.best_known else ""
        time = duration(seconds(partial(case.form, graph), args.repeats))
        row(case.name, len(graph), len(teams), kept, share, len(teams.unmet), time)


def exact(args: Namespace) -> None:
    """Time tight rosters of teams of four, which are solved exactly."""
    header("Roster", "People", "Kept", "Unmet", "Proved best", "Time")
    for name in "tight_60", "tight_100", "priority":
        graph, rules = fm.read_roster(args.data / "awkward" / "rosters" / f"{name}.csv")
        rules |= {"balance": ["Gender", "Major"], "means": ["Score"]}
        start = perf_counter()
        teams = fm.form_teams(graph, size=4, seed=0, **rules)
        found = teams.wishes_kept, len(teams.unmet), "yes" if teams.optimal else "no"
        row(name, len(graph), *found, duration(perf_counter() - start))


def solver(args: Namespace) -> None:
    """Print what CP-SAT finds on all cores, judged by form_teams's own check."""
    from ortools.sat.python import cp_model

    limit = float(os.environ.get("SOLVER_SECONDS", 60))
    header("Network", f"CP-SAT in {limit:g} s", "Kept", "Unmet", "Time")
    for case in (case for case in CASES if case.directed):
        graph, model, engine = (
            case.load(args.data),
            cp_model.CpModel(),
            cp_model.CpSolver(),
        )
        seats = _state(model, graph, case)
        engine.parameters.max_time_in_seconds = limit
        engine.parameters.num_workers = 8  # fewer would leave out its local searches
        status, found = engine.solve(model), ["", ""]
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            pinned = {
                v: team for (v, team), seat in seats.items() if engine.value(seat)
            }
            teams = case.form(graph, pinned=pinned, effort=0)
            found = [teams.wishes_kept, len(teams.unmet)]
        row(
            case.name,
            engine.status_name(status).lower(),
            *found,
            duration(engine.wall_time),
        )


def _state(model: Any, graph: nx.DiGraph, case: Case) -> dict[tuple[Any, int], Any]:
    """State the same problem as an integer program; return who sits in which team."""
    teams, (size, spare) = range(case.n_teams), divmod(len(graph), case.n_teams)
    seats = {(v, team): model.new_bool_var("") for v in graph for team in teams}
    kept = {edge: model.new_bool_var("") for edge in graph.edges}
    for v in graph:
        model.add_exactly_one(seats[v, team] for team in teams)
        if graph.out_degree(v):
            model.add_bool_or(kept[edge] for edge in graph.out_edges(v))
    for team in teams:
        # Fixing which teams are the larger ones spares the solver some symmetry.
        model.add(sum(seats[v, team] for v in graph) == size + (team < spare))
        for (u, v), wish in kept.items():
            model.add_bool_or(~wish, ~seats[u, team], seats[v, team])
        for terms, bound in _linear_rules(graph, case):
            model.add(sum(int(x) * seats[v, team] for v, x in terms.items()) <= bound)
    model.maximize(sum(kept.values()))
    return seats


def _linear_rules(graph: nx.DiGraph, case: Case) -> Any:
    """Yield a number for each person, and the most that a team's may add up to."""
    table = pd.DataFrame.from_dict(dict(graph.nodes(data=True)), orient="index")
    for sign in 1, -1:
        for name in case.balance:
            values = table[name].dropna()
            for value, total in values.value_counts().items():
                yield sign * ((values == value) * len(values) - total), len(values) - 1
        for name, tolerance in case.means.items():
            values = table[name].dropna()
            yield ((sign * (values - values.mean()) - tolerance) * SCALE).round(), 0


def scaling(args: Namespace) -> None:
    """Print the time for classes of 25 as the roster grows tenfold."""
    header("People", "Wishes kept", "Unmet", "Time", "Over the first")
    graph, rules = school(2_000)
    fm.form_teams(graph, size=25, **rules, effort=0)  # compile, or load the cache
    times = []
    for n in 2_000, 20_000:
        graph, rules = school(n)
        start = perf_counter()
        teams = fm.form_teams(graph, size=25, **rules, seed=0)
        times.append(perf_counter() - start)
        share, ratio = teams.wishes_kept / teams.wishes_made, times[-1] / times[0]
        row(
            f"{n:,}",
            f"{share:.1%}",
            len(teams.unmet),
            duration(times[-1]),
            f"{ratio:.1f}",
        )


PARTS = {"quality": quality, "exact": exact, "solver": solver, "scaling": scaling}

if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    arguments = options(__doc__, PARTS)
    for part in arguments.parts:
        PARTS[part](arguments)
