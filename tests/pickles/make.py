"""Store the results of a release, and beside them what that release said of them.

Run it with that release on the path, from this folder: ``python make.py 0.2.0.pickle``.
The people are invented.
"""

import pickle
import sys

import igraph
import networkx as nx

import nx_fairmod as fm

EDGES = [
    *[(0, 1, 2), (0, 2, 1), (1, 2, 1), (2, 3, 3), (3, 4, 1), (4, 5, 2), (4, 6, 1)],
    *[(5, 6, 1), (6, 7, 2), (7, 8, 1), (8, 9, 2), (9, 0, 1)],
]
GROUPS = list("fffmmfmmfm")
LABELS = list("aaabbbbbca")


def graphs():
    G = nx.empty_graph(len(GROUPS))
    G.add_weighted_edges_from(EDGES)
    return {
        "networkx": nx.relabel_nodes(G, "person {}".format),
        "igraph": igraph.Graph.from_networkx(G),
        "sparse": nx.to_scipy_sparse_array(G),
    }


def form_teams(G):
    """Return teams with every kind of firm rule, of which one cannot be met."""
    return fm.form_teams(
        G,
        2,
        balance={"sex": GROUPS},
        means={"age": list(range(20, 30))},
        never_alone=[(LABELS, "c")],
        seed=0,
    )


def results(G):
    report = fm.fairness_report(G, LABELS, GROUPS)
    tree = fm.fair_greedy_dendrogram(G, GROUPS, "weight")
    points = fm.fairness_frontier(G, GROUPS, ratios=[0, 0.8], seed=0)
    teams, test = form_teams(G), fm.fairness_test(G, LABELS, GROUPS, seed=0)
    stored = {"report": report, "dendrogram": tree, "frontier": points}
    stored |= {"teams": teams, "test": test}
    # Pickled first: reading an attribute can cache it.
    return {name: pickle.dumps(result) for name, result in stored.items()} | {
        "dict": report.to_dict(),
        "levels": {name: getattr(tree, name).tolist() for name in LEVELS},
        "linkage": tree.to_linkage().tolist(),
        "level": tree.level(),
        "teams dict": teams.to_dict(),
        "test fields": (test.statistic, test.expected, test.pvalue),
    }


LEVELS = (
    *("modularity", "fairness_modularity", "fairness_ratio", "awd"),
    *("n_communities", "alpha_threshold", "merges"),
)

if __name__ == "__main__":
    with open(sys.argv[1], "wb") as file:
        pickle.dump({kind: results(G) for kind, G in graphs().items()}, file)
