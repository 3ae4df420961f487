"""Integer programs give checked answers, and can be interrupted."""

import signal
import subprocess
import sys
import threading
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

import nx_fairmod as fm
from nx_fairmod._optimiser import integer_program
from nx_fairmod._optimiser.integer_program import Infeasible, solve_integer_program


def coins(total):
    """Pay `total` with the fewest coins of 6 and 10."""
    rows = [(scipy.sparse.csr_array([[6, 10]]), total, total)]
    return solve_integer_program(np.ones(2), rows, max_nodes=100)


@pytest.mark.parametrize("small", [0, 100], ids=["child", "here"])
def test_an_optimum_and_a_proof(monkeypatch, small):
    monkeypatch.setattr(integer_program, "_SMALL_ENTRIES", small)
    solution = coins(36)
    assert (solution.x.tolist(), solution.optimal) == ([1, 3], True)
    with pytest.raises(Infeasible):
        coins(14)


def test_a_wrong_solution_is_not_passed_on(monkeypatch):
    wrong = SimpleNamespace(status=0, x=np.array([2.0, 2.0]), message="")
    monkeypatch.setattr(scipy.optimize, "milp", lambda **program: wrong)
    assert coins(36) is None


@pytest.mark.skipif(sys.platform == "win32", reason="needs pthread_kill")
def test_ctrl_c_ends_the_solver(monkeypatch):
    # A market split problem, which branch and bound cannot settle.
    matrix = np.random.default_rng(0).integers(100, size=(7, 60))
    half = matrix.sum(axis=1) // 2
    rows, children = [(scipy.sparse.csr_array(matrix), half, half)], []
    main = threading.get_ident()

    class Interrupted(subprocess.Popen):
        def communicate(self, *args, **options):
            children.append(self)
            threading.Timer(1, signal.pthread_kill, [main, signal.SIGINT]).start()
            return super().communicate(*args, **options)

    monkeypatch.setattr(subprocess, "Popen", Interrupted)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve_integer_program(np.zeros(60), rows, upper=1, max_nodes=10**9)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert children[0].wait(60) == -signal.SIGKILL


def test_a_request_that_scipy_1_14_called_impossible():
    G, groups = nx.path_graph(58), [0] * 22 + [1] * 25 + [2] * 11
    found = fm.fair_leiden_communities(G, groups, min_size=3, max_size=9, seed=0)
    assert all(3 <= len(community) <= 9 for community in found)
    assert fm.fairness_ratio(G, found, groups) >= 0.8
