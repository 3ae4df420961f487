"""The two recipes of docs/ties.md optimise what they say."""

import itertools

import networkx as nx
import pytest

import nx_fairmod as fm

from .brute_force import keeps, partitions

pytestmark = pytest.mark.usefixtures("uncompiled", "without_enumeration")


def fair_partitions(G, groups):
    return (p for p in partitions(list(G)) if keeps(p, groups))


def test_edges_directed_one_way_give_bipartite_modularity():
    B, people = nx.empty_graph(7), range(4)
    B.add_edges_from([(0, 4), (2, 4), (1, 5), (3, 5), (1, 4), (2, 6), (3, 6), (0, 6)])
    groups, m = [*"ffmm", None, None, None], B.size()

    def barber(communities):
        pairs = (p for c in communities for p in itertools.product(c, c))
        across = ((u, v) for u, v in pairs if u in people and v not in people)
        return (
            sum(B.has_edge(u, v) - B.degree[u] * B.degree[v] / m for u, v in across) / m
        )

    D = nx.DiGraph(B.edges(people))
    found = fm.fair_leiden_communities(
        D, dict(enumerate(groups)), missing="ignore", seed=0
    )
    assert nx.community.modularity(D, found) == pytest.approx(barber(found))
    assert barber(found) == pytest.approx(max(map(barber, fair_partitions(B, groups))))
    assert barber(found) > 0


def test_cpm_at_one_half_minimises_disagreements():
    G, groups = nx.barbell_graph(3, 2), list("ffmfmmfm")

    def disagreements(communities):
        joined = {p for c in communities for p in itertools.combinations(sorted(c), 2)}
        return len(joined ^ {tuple(sorted(edge)) for edge in G.edges})

    found = fm.fair_leiden_communities(G, groups, metric="cpm", resolution=0.5, seed=0)
    assert disagreements(found) == min(map(disagreements, fair_partitions(G, groups)))
    assert disagreements(found) > min(map(disagreements, partitions(list(G))))
