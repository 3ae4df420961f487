"""Both ways to compile. ``.ci/run`` repeats these for each, and on two numbas."""

import subprocess
import sys
from functools import partial
from typing import NamedTuple

import networkx as nx
import numba
import numpy as np
import pytest

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import compiler, jit

KARATE = nx.karate_club_graph()
LEIDEN = partial(fm.fair_leiden_communities, KARATE, "club", effort=0.1, seed=0)
SEARCHES = {
    "greedy": partial(fm.fair_greedy_modularity_communities, KARATE, "club"),
    "ratio": LEIDEN,
    "general": partial(LEIDEN, connected=True, min_neighbors=1, max_size=14),
}


@pytest.mark.parametrize("name", SEARCHES)
def test_compiled_searches_agree_with_python(name, request):
    compiled = SEARCHES[name]()
    request.getfixturevalue("uncompiled")
    assert SEARCHES[name]() == compiled


class Forward(NamedTuple):
    first: np.ndarray
    second: np.ndarray


class Backward(NamedTuple):
    second: np.ndarray
    first: np.ndarray


@jit.jitable
def difference(pair, *indices):
    return pair.first[indices[0]] - pair.second[indices[-1]]


def scaled_difference(nested, factor):
    return factor * difference(nested[-1], 1, 2)


def test_each_call_gets_the_code_for_its_own_types(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    squares, ones = np.arange(6) ** 2, np.ones(3, np.int64)
    cases = [
        ((Forward(squares, ones),), 2, 0),
        ((Backward(squares, ones),), 2, -6),
        ((Forward(squares[::2], ones),), 2, 6),
        ((Forward(squares + 0.5, ones),), 2, 1),
        ((Forward(squares + 1, ones),), 0.25, 0.25),
        ((7, Forward(squares + 2, ones)), 2, 4),
    ]
    for nested, factor, expected in cases * 2:
        assert jit.Runner(0)(scaled_difference, nested, factor) == expected


@pytest.mark.parametrize(
    ("version", "maxsize", "switch", "quick"),
    [
        (compiler.QUICK_NUMBA[0], 2**63 - 1, "", True),
        (compiler.QUICK_NUMBA[1], 2**63 - 1, "", True),
        (compiler.QUICK_NUMBA[1], 2**63 - 1, "0", False),
        (compiler.QUICK_NUMBA[1], 2**31 - 1, "", False),
        ((0, compiler.QUICK_NUMBA[0][1] - 1), 2**63 - 1, "", False),
        ((0, compiler.QUICK_NUMBA[1][1] + 1), 2**63 - 1, "", False),
    ],
)
def test_only_tested_platforms_get_the_quick_way(
    monkeypatch, version, maxsize, switch, quick
):
    if quick and not compiler._quick_way():
        pytest.skip("the quick way is not for this numba")
    monkeypatch.setattr(
        numba, "version_info", numba.version_info._replace(short=version)
    )
    monkeypatch.setattr(sys, "maxsize", maxsize)
    monkeypatch.setenv("NX_FAIRMOD_QUICK_COMPILE", switch)
    assert bool(compiler._quick_way.__wrapped__()) == quick


FORK_DURING_IMPORT = """
import os, signal, sys, threading, time
from nx_fairmod._kernels.runtime import jit

class SlowImport:
    def find_spec(self, name, *_):
        if name == "numba.core" and not importing.is_set():
            importing.set()
            time.sleep(0.2)

def call():
    return jit.Runner(10**9)(lambda: 0)

importing = threading.Event()
sys.meta_path.insert(0, SlowImport())
threading.Thread(target=call).start()
importing.wait()
if not os.fork():
    signal.alarm(60)
    os._exit(call())
sys.exit(os.wait()[1] != 0)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
def test_a_child_forked_while_a_thread_imports_numba_can_compile(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    subprocess.run([sys.executable, "-Wignore", "-c", FORK_DURING_IMPORT], check=True)
