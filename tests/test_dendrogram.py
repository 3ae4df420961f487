import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.cluster import hierarchy

import nx_fairmod as fm

from .strategies import as_igraph, as_sets, as_sparse, graphs, groups_of, modularity


def levels(dendrogram):
    return [dendrogram.cut(n_communities=k) for k in dendrogram.n_communities]


@settings(max_examples=60)
@given(graphs(max_nodes=20), st.booleans(), st.sampled_from([1, 0.5]))
def test_every_level_has_the_scores_of_its_partition(G, strict, resolution):
    groups = [None if v % 5 == 4 else g for v, g in enumerate(groups_of(G))]
    dendrogram = fm.fair_greedy_dendrogram(
        G, groups, "weight", resolution, strict=strict, missing="ignore"
    )
    assert (np.diff(dendrogram.fairness_modularity) <= 0).all()
    for i, communities in enumerate(levels(dendrogram)):
        assert len(communities) == len(G) - i
        expected = modularity(G, communities, resolution=resolution)
        assert dendrogram.modularity[i] == pytest.approx(expected, abs=1e-12)
        for scores, measure in [
            (dendrogram.fairness_modularity, fm.fairness_modularity),
            (dendrogram.fairness_ratio, fm.fairness_ratio),
            (dendrogram.awd, fm.average_wasserstein_distance),
        ]:
            assert scores[i] == measure(G, communities, groups, missing="ignore")


@given(graphs())
def test_threshold_is_the_loss_in_mean_edge_weights(G):
    matrix = nx.to_numpy_array(G)
    weights = matrix if G.is_directed() else np.triu(matrix)
    units = np.count_nonzero(weights) * (1 if G.is_directed() else 2)
    dendrogram = fm.fair_greedy_dendrogram(G, "group", "weight")
    expected = [*-np.diff(dendrogram.modularity) * units, np.inf]
    assert dendrogram.alpha_threshold == pytest.approx(expected, abs=1e-9)


@pytest.mark.filterwarnings("ignore:some community has no member")
@given(graphs(), st.sampled_from([0, 0.5, 1, 4]))
def test_alpha_stops_before_the_first_merge_that_loses_too_much(G, alpha):
    dendrogram = fm.fair_greedy_dendrogram(G, "group")
    level = dendrogram.level(alpha)
    assert (dendrogram.alpha_threshold[:level] < alpha).all()
    assert dendrogram.alpha_threshold[level] >= alpha
    communities = fm.fair_greedy_modularity_communities(G, "group", alpha=alpha)
    assert communities == dendrogram.cut(alpha) == levels(dendrogram)[level]


@pytest.mark.filterwarnings("ignore:some community has no member")
@given(graphs())
def test_auto_is_the_fairest_level_within_a_percent_of_alpha_4(G):
    dendrogram = fm.fair_greedy_dendrogram(G, "group")
    q, ratio = dendrogram.modularity, dendrogram.fairness_ratio
    reference = q[dendrogram.level(4)]
    close = [i for i in range(len(q)) if q[i] >= reference - abs(reference) / 100]
    assert dendrogram.level() == max(close, key=lambda i: (ratio[i], q[i], -i))
    assert dendrogram.cut() == fm.fair_greedy_modularity_communities(G, "group")


@pytest.mark.parametrize("convert", [lambda G: G, as_igraph, as_sparse])
def test_igraph_and_scipy_cut_alike(convert):
    G = nx.karate_club_graph()
    groups = [club for _, club in G.nodes(data="club")]
    dendrogram = fm.fair_greedy_dendrogram(convert(G), groups, "weight", 0.8)
    tree, linkage = dendrogram.to_igraph(), dendrogram.to_linkage()
    assert hierarchy.is_valid_linkage(linkage)
    for k in (1, 2, 5, 20, 34):
        expected = sorted(as_sets(dendrogram.cut(n_communities=k)))
        assert sorted(as_sets(tree.as_clustering(k))) == expected
        assert sorted(as_sets(hierarchy.cut_tree(linkage, k).ravel())) == expected
    best = dendrogram.modularity[dendrogram.level()]
    assert tree.as_clustering().modularity == pytest.approx(best)


def test_strict_history_converts_though_it_stops_early():
    dendrogram = fm.fair_greedy_dendrogram(nx.karate_club_graph(), "club", strict=True)
    linkage = dendrogram.to_linkage()
    assert hierarchy.is_valid_linkage(linkage)
    assert len(set(hierarchy.fcluster(linkage, 33, "distance"))) == 17
    assert len(dendrogram.to_igraph().as_clustering()) == 17


def test_survives_pickling():
    dendrogram = fm.fair_greedy_dendrogram(nx.karate_club_graph(), "club")
    assert pickle.loads(pickle.dumps(dendrogram)).cut() == dendrogram.cut()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpha": 1, "n_communities": 2}, "not both"),
        ({"n_communities": 5}, "between 1 and 4"),
    ],
)
def test_impossible_cuts(options, message):
    with pytest.raises(ValueError, match=message):
        fm.fair_greedy_dendrogram(nx.path_graph(4), list("abab")).cut(**options)
