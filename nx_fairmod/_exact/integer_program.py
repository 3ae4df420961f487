"""The one way to solve an integer program: checked, bounded and interruptible."""

import json
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from pathlib import Path
from subprocess import PIPE, STDOUT, Popen
from typing import Any, NamedTuple

import numpy as np

from .._kernels.structures.arrays import Floats, Ints
from .._search.parallel import Tick

#: A sparse matrix, and the least and the greatest value of each of its rows.
Rows = tuple[Any, Any, Any]

#: HiGHS, which SciPy calls, does not notice Ctrl-C. So a program runs in this process
#: only if it is small, and only briefly. Then it starts again in a process that can be
#: killed. The solver is deterministic, so the answer is the same in both.
_SMALL_ENTRIES, _BRIEF_SECONDS = 30_000, 0.7
#: The child's input closes when the caller ends, however that happens. It waits for
#: that only after its imports, which a pending read can block on Windows.
_CHILD = """
import json, os, pickle, signal, sys, threading
sys.path[:], on_ctrl_c = pickle.load(sys.stdin.buffer)
signal.signal(signal.SIGINT, on_ctrl_c)
from scipy.optimize import milp
program = pickle.load(sys.stdin.buffer)
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
result = milp(**program)
print("\\n" + json.dumps([result.message, result.x], default=list), flush=True)
os._exit(0)
"""
#: How the messages of `milp` begin. Its statuses would not do: a program that HiGHS
#: refuses to load has the status of an infeasible one.
_OPTIMAL = "Optimization terminated successfully"
_INFEASIBLE = "The problem is infeasible"
_TIME_LIMIT = "Time limit"
_TOLERANCE = 1e-6
_POLL_SECONDS = 0.1


def no_tick() -> None:
    """Stand in for a caller's function that shows progress or stops the work."""


class Infeasible(Exception):
    """It is proved that there is no solution."""


class SolverDied(ChildProcessError, RuntimeError):
    """The solver's process ended without an answer."""


class IntegerSolution(NamedTuple):
    """Whole numbers that meet every constraint."""

    x: Ints
    #: Whether their cost is proved to be within the gap that was allowed.
    optimal: bool


def solve_integer_program(
    cost: Floats,
    constraints: Sequence[Rows],
    *,
    max_nodes: int,
    upper: Any = np.inf,
    gap: float = 0.0,
    max_seconds: float = np.inf,
    presolve: bool = True,
    tick: Tick = no_tick,
) -> IntegerSolution | None:
    """Minimise ``cost @ x`` over whole numbers from 0 to `upper`.

    Returns None if branch and bound decides nothing in `max_nodes` nodes, and raises
    `Infeasible` on a proof. `max_seconds` is a last resort, since a seed does not
    repeat if it is reached. `tick` is called often, and may raise to stop.

    `presolve` finds a solution sooner, but in some versions of HiGHS it cuts off valid
    ones. So it proves no optimum, and infeasibility is proved again without it.
    """
    options = {"node_limit": max_nodes, "mip_rel_gap": gap, "time_limit": max_seconds}
    program = {"c": cost, "constraints": list(constraints), "bounds": (0, upper)}
    program["integrality"] = 1
    message, x = _solve(program, options | {"presolve": presolve}, tick)
    if presolve and message.startswith(_INFEASIBLE):
        message, x = _solve(program, options | {"presolve": False}, tick)
    if message.startswith(_INFEASIBLE):
        raise Infeasible
    if x is None or not _is_feasible(x := np.round(x), constraints, upper):
        return None
    optimal = not presolve and message.startswith(_OPTIMAL)
    return IntegerSolution(x.astype(np.int64), optimal)


def _solve(program: dict[str, Any], options: dict[str, Any], tick: Tick) -> Any:
    """Return the message and the solution of `milp`, from this process or a child."""
    from scipy.optimize import milp

    small = sum(matrix.nnz for matrix, _, _ in program["constraints"]) <= _SMALL_ENTRIES
    only_here = options["time_limit"] <= _BRIEF_SECONDS or not _can_start_python()
    if small or only_here:
        brief = {} if only_here else {"time_limit": _BRIEF_SECONDS}
        # HiGHS keeps workers for as long as the calling thread lives. A fork loses
        # them, and the next call from that thread would wait for them for ever.
        result = _on_new_thread(lambda: milp(**program, options=options | brief), tick)
        if only_here or not result.message.startswith(_TIME_LIMIT):
            return result.message, result.x
    return _solve_in_child(program | {"options": options}, tick)


def _can_start_python() -> bool:
    """Return False in a frozen program, or in one that embeds Python."""
    path, frozen = Path(sys.executable or ""), getattr(sys, "frozen", False)
    return not frozen and path.name.lower().startswith("python") and path.is_file()


def _solve_in_child(program: dict[str, Any], tick: Tick) -> Any:
    # Ctrl-C at a terminal reaches the child too. That stops it even if the call is in
    # a worker thread, unless the caller handles the signal in its own way.
    stops = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    settings = sys.path, signal.SIG_DFL if stops else signal.SIG_IGN
    command = [sys.executable, "-I", "-c", _CHILD]
    with Popen(command, stdin=PIPE, stdout=PIPE, stderr=STDOUT) as child:
        assert child.stdin is not None
        assert child.stdout is not None
        try:
            with suppress(OSError):  # if the child has ended, its output says why
                child.stdin.write(pickle.dumps(settings) + pickle.dumps(program))
                child.stdin.flush()
            output = _on_new_thread(child.stdout.read, tick)
            child.wait()
        finally:
            child.kill()
    # HiGHS may print lines of its own first.
    last_line = output.decode(errors="replace").strip().rpartition("\n")[2]
    if child.returncode:
        why = last_line or "it may have run out of memory"
        raise SolverDied(
            f"SciPy's integer solver ended with status {child.returncode}: {why}"
        )
    return json.loads(last_line)


def _on_new_thread(task: Callable[[], Any], tick: Tick) -> Any:
    """Return ``task()``. The waits are short, as Ctrl-C ends no wait on Windows."""
    outcome: Future[Any] = Future()

    def run() -> None:
        try:
            outcome.set_result(task())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=run)
    thread.start()
    while wait([outcome], _POLL_SECONDS).not_done:
        tick()
    thread.join()
    return outcome.result()


def _is_feasible(x: Floats, constraints: Sequence[Rows], upper: Any) -> bool:
    ranges = [(matrix @ x, low, high) for matrix, low, high in constraints]
    return all(
        np.all((low - _TOLERANCE <= values) & (values <= high + _TOLERANCE))
        for values, low, high in [(x, 0, upper), *ranges]
    )
