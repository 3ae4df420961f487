"""Store the results of a release, and beside them what that release said of them.

Run it with that release on the path, from this folder: ``python make.py 0.4.0.pickle``.
The people are invented.
"""

import pickle
import sys

import igraph
import networkx as nx

import nx_fairmod as fm
from nx_fairmod.estimator import FairClustering, FairKFold

EDGES = [
    *[(0, 1, 2), (0, 2, 1), (1, 2, 1), (2, 3, 3), (3, 4, 1), (4, 5, 2), (4, 6, 1)],
    *[(5, 6, 1), (6, 7, 2), (7, 8, 1), (8, 9, 2), (9, 0, 1)],
]
GROUPS = list("fffmmfmmfm")
LABELS = list("aaabbbbbca")
YEARS = [1, 2, 1, 2, 1, 2, 1, 2, 2, 1]
PEOPLE = [[v % 3 + 1, 5 - v % 4] for v in range(10)]
TEAM_NAMES = ["Red", "Blue"]


def graphs():
    G = nx.empty_graph(len(GROUPS))
    G.add_weighted_edges_from(EDGES)
    return {
        "networkx": nx.relabel_nodes(G, "person {}".format),
        "igraph": igraph.Graph.from_networkx(G),
        "sparse": nx.to_scipy_sparse_array(G),
    }


def form_teams(G, **options):
    """Return teams with every kind of firm rule, of which one cannot be met."""
    return fm.form_teams(
        G,
        2,
        balance={"sex": GROUPS},
        means={"age": list(range(20, 30))},
        never_alone=[(LABELS, "c")],
        seed=0,
        **options,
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


def kinds_of_attr():
    return {"separately": fm.Separately(GROUPS, YEARS), "counts": fm.Counts(PEOPLE)}


def results_since_0_3(G):
    stored = {}
    for name, attr in kinds_of_attr().items():
        report = fm.fairness_report(G, LABELS, attr)
        stored[name] = pickle.dumps(attr)
        stored[f"{name} report"] = pickle.dumps(report)
        stored[f"{name} dict"] = report.to_dict()
    teams = form_teams(G, team_names=TEAM_NAMES)
    stored["named teams"] = pickle.dumps(teams)
    stored["named teams dict"] = teams.to_dict()
    stored["folds"] = pickle.dumps(FairKFold(G, 2, 0.8, random_state=0))
    return stored


def results_since_0_4(G):
    comparison = fm.compare_communities(G, LABELS, YEARS, GROUPS)
    teams = form_teams(G, apart=[list(G)[:2]] if isinstance(G, nx.Graph) else [(0, 1)])
    return {
        "comparison": pickle.dumps(comparison),
        "comparison fields": (comparison.moved, comparison.nmi, comparison.ari),
        "comparison table": comparison.to_pandas().to_csv(),
        "teams apart": pickle.dumps(teams),
        "teams apart dict": teams.to_dict(),
    }


def estimators():
    model = FairClustering(2, n_neighbors=3, random_state=0)
    stored = {"unfitted": pickle.dumps(model)}
    stored["fitted"] = pickle.dumps(model.fit(PEOPLE, sensitive_features=GROUPS))
    return stored | {
        "parameters": model.get_params(),
        "labels": model.labels_.tolist(),
        "dict": model.report_.to_dict(),
    }


LEVELS = (
    *("modularity", "fairness_modularity", "fairness_ratio", "awd"),
    *("n_communities", "alpha_threshold", "merges"),
)

if __name__ == "__main__":
    release = {
        kind: results(G) | results_since_0_3(G) | results_since_0_4(G)
        for kind, G in graphs().items()
    }
    with open(sys.argv[1], "wb") as file:
        pickle.dump(release | {"clustering": estimators()}, file)
