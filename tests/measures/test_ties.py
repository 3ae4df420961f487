"""The tie ratio, and group modularity per unit of strength."""

from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_fairmod as fm
from tests.strategies import graphs, groups_of


def slow_tie_ratio(G, labels, people):
    """Follow the definition. `people` counts each node's members of each group."""
    kept, held = Counter(), Counter()
    for u, v, weight in G.edges(data="weight"):
        for end in u, v:
            total = sum(people[end].values())
            parts = {g: Fraction(c, total) for g, c in people[end].items() if c}
            for group, part in (parts | {"all": 1}).items():
                held[group] += part * Fraction(weight)
                kept[group] += part * Fraction(weight) * (labels[u] == labels[v])
    if not kept["all"]:
        return 1
    overall = kept.pop("all") / held.pop("all")
    return float(min((kept[g] / held[g] / overall for g in +held), default=1))


@given(graphs(), st.integers(1, 5))
def test_tie_ratio_follows_its_definition_for_every_kind_of_attr(G, count):
    rng, groups = np.random.default_rng(count), groups_of(G)
    labels = rng.integers(count, size=len(G)).tolist()
    expected = slow_tie_ratio(G, labels, [{g: 1} for g in groups])
    assert fm.tie_ratio(G, labels, "group") == expected

    others = [None if v % 3 == 2 else v % 2 for v in G]
    people = [{} if g is None else {g: 1} for g in others]
    both = fm.Separately("group", others)
    lowest = min(expected, slow_tie_ratio(G, labels, people))
    assert fm.tie_ratio(G, labels, both, missing="ignore") == lowest

    table = rng.integers(3, size=(len(G), 2))
    table[0] += 1
    expected = slow_tie_ratio(G, labels, [dict(enumerate(r)) for r in table.tolist()])
    assert fm.tie_ratio(G, labels, fm.Counts(table)) == pytest.approx(expected)


def test_tie_ratio_is_exactly_one_where_nothing_can_differ():
    G, rng = nx.gnm_random_graph(300, 900, seed=0), np.random.default_rng(0)
    G.add_edge(0, 0)
    nx.set_edge_attributes(G, {edge: rng.random() for edge in G.edges}, "weight")
    thirds, alike = np.arange(300) % 3, [0] * 300
    assert fm.tie_ratio(G, alike, thirds) == fm.tie_ratio(G, thirds, alike) == 1
    assert fm.tie_ratio(nx.path_graph(3), [0, 1, 2], list("ffm")) == 1
    assert fm.tie_ratio(nx.Graph(), [], "group") == 1


def test_normalized_group_modularity_is_per_unit_of_strength():
    G = nx.DiGraph([(0, 1, {"weight": 3}), (1, 2), (2, 3), (3, 3)])
    G.add_node(4)
    arguments = G, [0, 0, 1, 1, 1], list("fmffx")
    raw = fm.group_modularity(*arguments)
    expected = {"f": raw["f"] * 12 / 8, "m": raw["m"] * 12 / 4, "x": np.nan}
    found = fm.group_modularity(*arguments, normalized=True)
    assert found == pytest.approx(expected, nan_ok=True)
    for measure in fm.group_modularity, fm.fairness_modularity:
        with pytest.raises(TypeError, match="normalized must be True or False"):
            measure(*arguments, normalized="no")
