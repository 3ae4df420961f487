"""When kernels run compiled, and a cache whose faults cost only time."""

import errno
import logging
import multiprocessing
import os
import signal
import sys
import threading
from contextlib import suppress
from typing import NamedTuple

import networkx as nx
import numpy as np
import pytest

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import cache, compiler, jit

SMALL, LARGE = jit.TINY_GRAPH + 1, 10**9


class Pair(NamedTuple):
    table: np.ndarray
    weights: np.ndarray


@jit.compiled_as(lambda: lambda: True)
def is_compiled():
    return False


def scale(pairs, factor):
    table, weights = pairs[0]
    for i in range(table.shape[0]):
        table[i, 1] = weights[1:][i] * factor
    return is_compiled()


@pytest.fixture
def call(monkeypatch, tmp_path, caplog):
    """Check a call of `scale`, and say how it ran. Each starts as a new process."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(jit, "SMALL_GRAPH", LARGE - 1)
    monkeypatch.setattr(jit.Runner, "uncompiled_seconds", 0.0)
    caplog.set_level(logging.INFO, "nx_fairmod")

    def call(run, factor=2.0, new_process=True):
        if new_process:
            monkeypatch.setattr(jit, "_dispatchers", {})
        caplog.clear()
        pair = Pair(np.zeros((2, 2)), np.broadcast_to(1.5, 3))
        run = jit.Runner(run) if isinstance(run, int) else run
        compiled = run(scale, (pair,), factor)
        assert pair.table.tolist() == [[0, 1.5 * factor]] * 2
        if "compiling scale" in caplog.messages:
            return "compiled"
        return "reused" if compiled else "interpreted"

    return call


def test_only_later_searches_compile_once_python_has_cost_enough(call):
    run = jit.Runner(SMALL)
    assert call(run) == "interpreted"
    assert 0 <= jit.Runner.uncompiled_seconds < jit.PATIENCE
    jit.Runner.uncompiled_seconds += 100 * jit.PATIENCE
    run.expect(0)
    assert call(run) == call(jit.Runner(SMALL, brief=True)) == "interpreted"
    assert call(SMALL) == "compiled"


def test_a_long_search_compiles_at_once(call):
    run = jit.Runner(SMALL)
    run.expect(10**9)
    run.expect(0)  # a later, short part of the same search
    assert call(run) == "compiled"
    assert not jit.Runner(SMALL).compiled


@pytest.mark.parametrize(
    ("n", "options", "compiled"),
    [
        (400, {}, False),
        (400, {"effort": 10}, True),
        (1000, {}, True),
        (1000, {"effort": 0}, False),
        (200, {"max_size": 100}, False),
        (1000, {"max_size": 100}, True),
    ],
)
def test_the_budget_decides_before_the_first_iteration(
    monkeypatch, n, options, compiled
):
    class Decided(Exception):
        pass

    def stop(run, *args):
        expect(run, *args)
        raise Decided(run.compiled)

    expect = jit.Runner.expect
    monkeypatch.setattr(jit.Runner, "expect", stop)
    monkeypatch.setattr(jit, "SMALL_GRAPH", LARGE)
    monkeypatch.setattr(jit.Runner, "uncompiled_seconds", -np.inf)
    with pytest.raises(Decided, match=str(compiled)):
        fm.fair_leiden_communities(nx.cycle_graph(n), np.arange(n) % 2, **options)


def test_kernels_run_as_python_while_numba_is_disabled(call, monkeypatch):
    assert call(LARGE) == "compiled"
    monkeypatch.setattr("numba.config.DISABLE_JIT", 1)
    assert call(LARGE) == call(SMALL) == "interpreted"


def test_a_small_graph_uses_earlier_code_but_compiles_none(call):
    assert call(LARGE) == "compiled"
    assert call(1, new_process=False) == "reused"
    assert call(SMALL) == "reused"
    assert call(SMALL, factor=np.int64(3), new_process=False) == "interpreted"


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:-200] + bytes(100) + content[-100:],
    ],
)
def test_a_damaged_cache_is_replaced(call, tmp_path, damage):
    call(LARGE)
    (file,) = tmp_path.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert [call(size) for size in (SMALL, LARGE, LARGE)] == [
        "interpreted",
        "compiled",
        "reused",
    ]


def test_a_disk_that_takes_nothing_is_still_read(call, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    call(LARGE)
    monkeypatch.setattr(os, "replace", full)
    assert call(LARGE) == "reused"
    assert call(LARGE, factor=3) == call(LARGE, factor=3) == "compiled"


@pytest.mark.parametrize(
    "version", ["nx_fairmod._kernels.runtime.cache._VERSION", "numba.__version__"]
)
def test_another_versions_cache_is_not_used(call, monkeypatch, version):
    call(LARGE)
    monkeypatch.setattr(version, "0")
    assert call(LARGE) == "compiled"


def test_the_next_folder_serves_if_one_cannot_be_made(call, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr(cache, "folders", lambda: [tmp_path / "file", tmp_path / "new"])
    assert (call(LARGE), call(SMALL)) == ("compiled", "reused")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_forked_while_a_thread_compiles_can_compile(call):
    busy = threading.Event()

    def compile_slowly():
        with cache.lock:
            busy.set()
            threading.Event().wait(0.2)

    threading.Thread(target=compile_slowly).start()
    busy.wait()
    fork = multiprocessing.get_context("fork")
    child = fork.Process(target=call, args=[LARGE], daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0


@pytest.fixture
def _new_process():
    """Forget what this process has learnt of numba, and what it has said."""
    remembered = (
        compiler._options,
        compiler._warn_of_new_numba,
        compiler._announce_compiling,
    )
    for function in remembered:
        function.cache_clear()
    yield
    for function in remembered:
        function.cache_clear()


@pytest.mark.usefixtures("_new_process")
@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_person_hears_of_compiling_and_only_once(
    call, terminal, monkeypatch, capsys
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert call(LARGE) == call(LARGE, factor=3) == "compiled"
    assert capsys.readouterr().err.count("nx-fairmod: compiling") == terminal
    compiler._announce_compiling.cache_clear()
    assert call(LARGE) == "reused"
    assert not capsys.readouterr().err


@pytest.mark.usefixtures("_new_process")
@pytest.mark.parametrize(
    "name",
    [
        "numba.core.compiler.CompileResult._rebuild",
        "numba.core.compiler.CompileResult._reduce",
        "numba.core.runtime.rtsys",
    ],
)
def test_a_numba_without_a_private_name_costs_one_warning(call, monkeypatch, name):
    monkeypatch.delattr(name)
    with pytest.warns(UserWarning, match="numba .* lacks a feature") as caught:
        ways = [call(LARGE) for _ in range(3)]
    assert (ways, len(caught)) == (["compiled"] * 3, 1)


@pytest.mark.usefixtures("_new_process")
def test_a_numba_without_a_private_option_still_compiles(call, monkeypatch):
    monkeypatch.setitem(compiler._PRIVATE_OPTIONS, "withdrawn", True)
    with pytest.warns(UserWarning, match="numba .* lacks a feature"):
        assert call(LARGE) == "compiled"


def test_ctrl_c_is_raised_even_if_the_compiler_swallows_it(call, monkeypatch):
    def swallow(name):
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(cache, "load", swallow)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            call(LARGE)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)


@pytest.mark.usefixtures("uncompiled")
def test_unaligned_arrays_run_uncompiled():
    buffer = b"\0" + np.arange(3).tobytes()
    values = np.frombuffer(buffer, np.int64, offset=1)
    assert jit.Runner(1)(lambda array: array[2], values) == 2
