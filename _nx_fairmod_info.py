"""Describe the backend to NetworkX.

Every ``import networkx`` runs this, so it stands outside the package and imports
nothing.
"""


def get_info() -> dict[str, object]:
    """Return what NetworkX adds to the docstrings of the functions we provide."""
    return {
        "backend_name": "fairmod",
        "project": "nx-fairmod",
        "package": "nx_fairmod",
        "short_summary": "Communities that mirror the network's mix of groups.",
        "functions": {
            name: {
                "additional_docs": (
                    f"Runs ``nx_fairmod.fair_{name}``, and takes its\n"
                    "other keywords too. Declines calls without `attr`."
                ),
                "additional_parameters": {
                    "attr : hashable, list, mapping or sequence": (
                        "The protected groups, such as a node attribute's name."
                    ),
                },
            }
            for name in (
                "greedy_modularity_communities",
                "leiden_communities",
                "leiden_partitions",
                "louvain_communities",
                "louvain_partitions",
            )
        },
    }
