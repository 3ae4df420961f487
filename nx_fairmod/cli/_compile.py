"""``nx-fairmod compile``."""

import argparse
import os
import subprocess
import sys
import warnings
from contextlib import ExitStack

import networkx as nx
import numpy as np
import scipy.sparse

import nx_fairmod as fm

from .._kernels.runtime import cache, jit
from ..io._errors import UserError

SUMMARY = "compile the searches now, so that no later run has to wait"

_NOT_SAVED = 3
_NODES, _DEGREE = 120_000, 8


def _compile_general(G: nx.Graph) -> None:
    # These communities start in pieces, which takes one more kernel to repair.
    scattered = [v % 3 for v in G]
    fm.rebalance_communities(G, scattered, "club", connected=True, min_neighbors=1)
    fm.fair_partition(G, "club", 2, seed=0)


def _compile_others(G: nx.Graph) -> None:
    groups = [club for _, club in G.nodes(data="club")]
    fm.fair_greedy_modularity_communities(nx.to_scipy_sparse_array(G), groups)
    fm.fair_leiden_communities(G, groups, seed=0)
    # Only a large graph with scattered edges reaches the kernels that threads share.
    heads = np.random.default_rng(0).integers(_NODES, size=_DEGREE * _NODES)
    rows = np.ones(len(heads)), heads, _DEGREE * np.arange(_NODES + 1)
    large = scipy.sparse.csr_array(rows, (_NODES, _NODES))
    fm.fair_leiden_communities(large, np.arange(_NODES) % 2, effort=0, seed=0)


#: Between them these reach all compiled code, and each takes about as long.
JOBS = _compile_general, _compile_others


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare no flags."""


def run(args: argparse.Namespace) -> str:
    """Fill the cache, in a process for each job if there are cores for that."""
    from .._kernels.runtime import compiler

    if compiler.is_disabled():
        raise UserError("nothing can be compiled while NUMBA_DISABLE_JIT is set")
    here = range(len(JOBS)) if (os.cpu_count() or 1) < len(JOBS) else [0]
    with ExitStack() as stack:
        children = [
            stack.enter_context(_start(job))
            for job in range(len(JOBS))
            if job not in here
        ]
        for child in children:
            stack.callback(child.kill)
        statuses = [*map(run_job, here), *(child.wait() for child in children)]
    if any(statuses):
        raise UserError(
            "the compiled code could not be saved; set NUMBA_CACHE_DIR to a folder "
            "that has room and may be written to"
        )
    return "The searches are compiled."


def _start(job: int) -> "subprocess.Popen[bytes]":
    code = (
        f"import sys; sys.path[:] = {sys.path!r}; "
        f"from {__name__} import run_job; sys.exit(run_job({job}))"
    )
    return subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.DEVNULL)


def run_job(job: int) -> int:
    """Compile for one of `JOBS`, and return an exit status."""
    cache.unsaved.clear()
    with (
        jit.always_compiled(),
        warnings.catch_warnings(action="ignore", category=fm.FairnessWarning),
    ):
        JOBS[job](nx.karate_club_graph())
    return _NOT_SAVED if cache.unsaved else 0
