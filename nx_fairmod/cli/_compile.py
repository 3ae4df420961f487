"""``nx-fairmod compile``."""

import argparse
import warnings

import networkx as nx
import numpy as np
import scipy.sparse

import nx_fairmod as fm

from .._kernels.runtime import cache, jit
from ..io._errors import UserError

SUMMARY = "compile the searches now, so that no later run has to wait"

_NODES, _DEGREE = 120_000, 8


def _reach_every_kernel() -> None:
    G = nx.karate_club_graph()
    groups = [club for _, club in G.nodes(data="club")]
    fm.fair_greedy_modularity_communities(nx.to_scipy_sparse_array(G), groups)
    fm.fair_leiden_communities(G, groups, seed=0)
    for pinned in None, {0: 0}:  # which takes another form of two kernels
        fm.fair_partition(G, groups, 2, pinned=pinned, seed=0)
    fm.fair_leiden_communities(G, groups, connected=True, max_size=12, seed=0)
    # These communities start in pieces, which takes one more kernel to repair.
    scattered = [v % 3 for v in G]
    fm.rebalance_communities(G, scattered, groups, connected=True, min_neighbors=1)
    # Only a large graph with scattered edges reaches the kernels that threads share.
    heads = np.random.default_rng(0).integers(_NODES, size=_DEGREE * _NODES)
    rows = np.ones(len(heads)), heads, _DEGREE * np.arange(_NODES + 1)
    large = scipy.sparse.csr_array(rows, (_NODES, _NODES))
    fm.fair_leiden_communities(large, np.arange(_NODES) % 2, effort=0, seed=0)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare no flags."""


def run(args: argparse.Namespace) -> str:
    """Fill the cache."""
    from .._kernels.runtime import compiler

    if compiler.is_disabled():
        raise UserError("nothing can be compiled while NUMBA_DISABLE_JIT is set")
    cache.unsaved.clear()
    with (
        jit.always_compiled(),
        warnings.catch_warnings(action="ignore", category=fm.FairnessWarning),
    ):
        _reach_every_kernel()
    if cache.unsaved:
        raise UserError(
            "the compiled code could not be saved; set NUMBA_CACHE_DIR to a folder "
            "that has room and may be written to"
        )
    return "The searches are compiled."
