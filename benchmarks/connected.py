"""Connected communities on sparse graphs: ``python -m benchmarks.connected``.

Each kind of graph is generated in several sizes. The best known answer is the best of
``--repeats`` seeds and of one search at ten times the effort. Each seed is then asked
for that answer's number of communities, and for its sizes.
"""

import argparse
import warnings
from collections.abc import Callable
from statistics import median

import networkx as nx
import numpy as np

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit

from .regret import answer, coauthors, inherited, limits_of, regret
from .timing import header, options, row

KINDS: dict[str, Callable[[int], nx.Graph]] = {
    "hub_trees": lambda n: nx.barabasi_albert_graph(n, 1, seed=n),
    "trees": lambda n: nx.random_labeled_tree(n, seed=n),
    "coauthors": lambda n: coauthors(n, seed=n),
    "rings": lambda n: nx.connected_watts_strogatz_graph(n, 4, 0.1, seed=n),
}
#: The nodes and the groups of each graph.
SIZES = (100, 2), (150, 3), (250, 2), (400, 3), (700, 2), (1000, 2)
_CONNECTED = {"connected": True}


def main(args: argparse.Namespace) -> None:
    """Print the regrets of each kind, without limits and with them."""
    header("Kind", "Limits", "Failures", "Regret: median", "Worst", "Above 3%")
    for kind in args.parts:
        free, limited = [], []
        for n, groups in SIZES:
            instance, seeds = inherited(KINDS[kind](n), groups), range(args.repeats)
            own = [answer(instance, _CONNECTED, seed) for seed in seeds]
            long = answer(instance, _CONNECTED | {"effort": 10}, args.repeats)
            rivals = list(filter(None, [long, *own]))
            free += [regret(_CONNECTED, one, rivals) for one in own]
            for asked in limits_of(max(rivals), _CONNECTED):
                found = (answer(instance, asked, seed) for seed in seeds)
                limited += [regret(asked, one, rivals) for one in found]
        for limits, regrets in ("no", free), ("yes", limited):
            rest = [x for x in regrets if x < np.inf]
            failures = f"{len(regrets) - len(rest)} of {len(regrets)}"
            figures = f"{median(rest):.1%}", f"{max(rest):.1%}"
            row(kind, limits, failures, *figures, sum(x > 0.03 for x in rest))


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    with jit.always_compiled():
        main(options(__doc__, KINDS))
