from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from nx_fairmod import balance, group_modularity, proportional_balance


def random_case(seed, n_groups):
    rng = np.random.default_rng(seed)
    groups = rng.permutation(
        np.append(rng.integers(n_groups, size=50), range(n_groups))
    )
    labels = np.unique(rng.geometric(0.5, len(groups)), return_inverse=True)[1]
    counts = [
        np.bincount(groups[labels == label], minlength=n_groups).tolist()
        for label in range(labels.max() + 1)
    ]
    return nx.empty_graph(len(groups)), labels, groups, counts


def slow_proportional_balance(counts):
    totals = np.sum(counts, axis=0).tolist()
    n, r, score = sum(totals), len(totals), 0
    phi = Fraction((r - 1) * min(totals), n - min(totals))
    for row in counts:
        if (s := sum(row)) >= r:
            b = (r - 1) * min(Fraction(c, s - c) for c in row if c < s)
            x = s - sum(s * total // n for total in totals)
            expected = (r * phi * s + (r - 1) * (1 - phi) * x) / (r * s - (1 - phi) * x)
            score += Fraction(s, n) * min(1, 1 - (expected - b))
    return float(score)


@pytest.mark.parametrize("n_groups", [2, 3, 5])
@pytest.mark.parametrize("seed", range(5))
def test_balances_follow_their_definitions(seed, n_groups):
    G, labels, groups, counts = random_case(seed, n_groups)
    assert balance(G, labels, groups) == min(min(row) / max(row) for row in counts)
    expected = slow_proportional_balance(counts)
    assert proportional_balance(G, labels, groups) == pytest.approx(expected)


def test_balance_of_three_groups():
    G = nx.empty_graph(10)
    assert balance(G, [range(3), range(3, 10)], list("abcaaaabbc")) == 0.25


@pytest.mark.parametrize("measure", [balance, proportional_balance])
def test_trivial_cases_are_fair(measure):
    assert measure(nx.Graph(), [], "group") == 1
    assert measure(nx.path_graph(3), [0, 0, 1], [7, 7, 7]) == 1
    assert measure(nx.path_graph(3), [0, 0, 1], ["f", "m", None], missing="ignore") == 1


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_group_modularity_sums_the_modularity_matrix(kind):
    _, labels, groups, _ = random_case(0, 3)
    G = nx.empty_graph(len(labels), kind)
    G.add_weighted_edges_from(
        np.random.default_rng(0).integers(50, size=(200, 3)).tolist()
    )
    assert nx.number_of_selfloops(G)
    A = nx.to_numpy_array(G)
    if not G.is_directed():
        A += np.diag(A.diagonal())
    B = (A - 1.3 * np.outer(A.sum(1), A.sum(0)) / A.sum()) / A.sum()
    B *= labels[:, None] == labels
    expected = {g: (B + B.T)[groups == g].sum() / 2 for g in range(3)}
    result = group_modularity(G, labels, groups, resolution=1.3)
    assert result == pytest.approx(expected)
    parts = nx.utils.groups(dict(enumerate(labels))).values()
    total = nx.community.modularity(G, parts, resolution=1.3)
    assert sum(result.values()) == pytest.approx(total)


def test_group_modularity_of_missing_values_and_empty_graphs():
    G, labels, groups = nx.Graph([(0, 1), (2, 3)]), [0, 0, 1, 1], [*"fff", None]
    assert group_modularity(G, labels, groups, missing="ignore") == {"f": 0.375}
    assert group_modularity(G, labels, groups, missing="group")[None] == 0.125
    assert group_modularity(nx.empty_graph(2), [0, 1], list("fm")) == {"f": 0, "m": 0}
    assert group_modularity(nx.Graph(), [], "group") == {}
