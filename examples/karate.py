"""Partition Zachary's karate club with and without regard for its two factions."""

import networkx as nx

import nx_fairmod as fm

G = nx.karate_club_graph()
partitions = {
    "NetworkX greedy": nx.community.greedy_modularity_communities(G, weight="weight"),
    "FairFN": fm.fair_greedy_modularity_communities(G, "club", weight="weight"),
    "Fair Leiden": fm.fair_leiden_communities(G, "club", min_ratio=0.8, seed=0),
}
print("Method           Modularity  Fairness-modularity  Fairness ratio")
for name, communities in partitions.items():
    print(
        f"{name:15} {nx.community.modularity(G, communities):11.3f}"
        f"{fm.fairness_modularity(G, communities, 'club'):21.3f}"
        f"{fm.fairness_ratio(G, communities, 'club'):16.3f}"
    )
print("Fairness-modularity is 0, and the fairness ratio 1, for a perfectly fair mix.")
