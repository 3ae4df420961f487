"""Integer programs give checked answers, and can be interrupted."""

import os
import select
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

import nx_fairmod as fm
from nx_fairmod._exact import integer_program
from nx_fairmod._exact.integer_program import Infeasible, solve_integer_program
from nx_fairmod.cli import main

ROOT = Path(__file__).parents[2]


def coins(total, presolve=False):
    """Pay `total` with the fewest coins of 6 and 10."""
    rows = [(scipy.sparse.csr_array([[6, 10]]), total, total)]
    return solve_integer_program(np.ones(2), rows, max_nodes=100, presolve=presolve)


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


def test_presolve_proves_nothing(monkeypatch):
    milp = scipy.optimize.milp

    def faulty(options, **program):
        bounds = {"bounds": (0, 0)} if options["presolve"] else {}
        return milp(**program | bounds, options=options)

    assert not coins(36, presolve=True).optimal
    monkeypatch.setattr(scipy.optimize, "milp", faulty)
    assert coins(36, presolve=True).x.tolist() == [1, 3]


def test_a_program_that_the_solver_refuses_is_not_called_infeasible():
    rows = [(scipy.sparse.csr_array([[1e16, 1]]), 1, 1)]
    assert solve_integer_program(np.ones(2), rows, max_nodes=100) is None


@pytest.mark.parametrize(
    ("name", "value"), [("frozen", True), ("executable", ""), ("executable", __file__)]
)
def test_no_child_is_started_without_python(monkeypatch, name, value):
    monkeypatch.setattr(integer_program, "_SMALL_ENTRIES", 0)
    monkeypatch.setattr(sys, name, value, raising=False)
    monkeypatch.delattr(integer_program, "Popen")
    assert coins(36).x.tolist() == [1, 3]


def test_a_child_that_fails_says_why(monkeypatch):
    monkeypatch.setattr(integer_program, "_SMALL_ENTRIES", 0)
    monkeypatch.setattr(integer_program, "_CHILD", "raise MemoryError('too large')")
    rows = [(scipy.sparse.eye_array(50_000), 0, 1)]
    with pytest.raises(RuntimeError, match="status 1: MemoryError: too large"):
        solve_integer_program(np.ones(50_000), rows, max_nodes=1)


def test_the_command_reports_a_child_that_is_killed(monkeypatch, capsys):
    monkeypatch.setattr(integer_program, "_SMALL_ENTRIES", 0)
    monkeypatch.setattr(integer_program, "_CHILD", "import os; os.kill(os.getpid(), 9)")
    monkeypatch.setattr("nx_fairmod.cli._compile.run", lambda args: coins(36))
    assert main(["compile"]) == 1
    assert "error: SciPy's integer solver ended" in capsys.readouterr().err


#: Solves a market split problem, which branch and bound cannot settle. The child writes
#: to a pipe when it begins, and is the only process that holds that pipe open.
CALLER = """
import os, signal, sys, threading, time
import numpy as np, scipy.sparse
from nx_fairmod._exact import integer_program as ip

class Child(ip.Popen):
    def __init__(self, command, **options):
        start = f"os.write({sys.argv[2]}, b'.'); result ="
        command[-1] = command[-1].replace("result =", start)
        super().__init__(command, pass_fds=[int(sys.argv[2])], **options)
        os.close(int(sys.argv[2]))

def solve():
    matrix = np.random.default_rng(0).integers(100, size=(7, 60))
    rows = [(scipy.sparse.csr_array(matrix), *[matrix.sum(axis=1) // 2] * 2)]
    tick = lambda: sys.argv[1] == "tick" and stopped and sys.exit()
    ip.solve_integer_program(np.zeros(60), rows, upper=1, max_nodes=10**9, tick=tick)

signal.signal(signal.SIGINT, signal.default_int_handler)
ip.Popen, ip._SMALL_ENTRIES, stopped = Child, 0, False
try:
    if sys.argv[1] == "main":
        solve()
    threading.Thread(target=solve, daemon=True).start()
    time.sleep(600)
except KeyboardInterrupt:
    stopped = True
    time.sleep(600)  # as a notebook lives on
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("thread", "send", "name"),
    [
        ("main", "kill", "SIGINT"),
        ("main", "kill", "SIGTERM"),
        ("worker", "kill", "SIGKILL"),
        ("worker", "killpg", "SIGINT"),  # Ctrl-C at a terminal
        ("tick", "kill", "SIGINT"),
    ],
)
def test_the_child_ends_with_its_caller(thread, send, name):
    reader, writer = os.pipe()
    command = [sys.executable, "-c", CALLER, thread, str(writer)]
    caller = subprocess.Popen(command, pass_fds=[writer], process_group=0, cwd=ROOT)
    os.close(writer)
    try:
        assert os.read(reader, 1) == b"."
        getattr(os, send)(caller.pid, getattr(signal, name))
        assert select.select([reader], [], [], 60)[0], "the child still holds the pipe"
    finally:
        os.close(reader)
        os.killpg(caller.pid, signal.SIGKILL)
        caller.wait()


#: With the option ``threads``, HiGHS starts workers as it does on many cores.
FORKER = """
import os, signal, warnings, networkx as nx, scipy.optimize, nx_fairmod as fm
warnings.simplefilter("ignore")
milp, G = scipy.optimize.milp, nx.gnm_random_graph(16, 48, 0, directed=True)
scipy.optimize.milp = lambda options, **rest: milp(
    **rest, options=options | {"threads": 4}
)
first = fm.form_teams(G, size=4, seed=0)
if not os.fork():
    signal.alarm(60)
    os._exit(not (first.optimal and fm.form_teams(G, size=4, seed=0) == first))
assert os.wait()[1] == 0
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_process_can_solve():
    subprocess.run([sys.executable, "-c", FORKER], check=True, cwd=ROOT)


def test_a_request_that_scipy_1_14_called_impossible():
    G, groups = nx.path_graph(58), [0] * 22 + [1] * 25 + [2] * 11
    found = fm.fair_leiden_communities(G, groups, min_size=3, max_size=9, seed=0)
    assert all(3 <= len(community) <= 9 for community in found)
    assert fm.fairness_ratio(G, found, groups) >= 0.8
