"""Run kernels compiled or, while that is quicker, as plain Python.

A kernel is an ordinary function over arrays, numbers and named tuples of them.
It allocates nothing and gives the same answer either way. Importing numba and
compiling take far longer than a small graph does, so both wait for enough work.
"""

import functools
import hashlib
import threading
import time
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")

#: Graphs with more nodes plus neighbours than this always run compiled.
SMALL_GRAPH = 600
#: After this many seconds of uncompiled work, small graphs run compiled too.
PATIENCE = 2.0

# Without its runtime, numba counts no references to arrays; with it, passing a
# named tuple of arrays to a helper costs more than most helpers do.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

_lock = threading.Lock()
_unregistered: list[Callable[..., Any]] = []
_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}


def jitable(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function as one that kernels may call."""
    _unregistered.append(function)
    return function


def unsigned(index: Any) -> Any:
    """Return an index that compiled code need not test for being negative."""
    return index


class Runner:
    """Calls the kernels of one search, all compiled or all uncompiled."""

    uncompiled_seconds = 0.0

    def __init__(self, graph_size: int) -> None:
        self.compiled = graph_size > SMALL_GRAPH or self.uncompiled_seconds > PATIENCE

    def __call__(self, kernel: Callable[P, R], *args: P.args, **kwargs: P.kwargs) -> R:
        """Return ``kernel(*args)``."""
        if self.compiled:
            return _compile(kernel)(*args, **kwargs)
        start = time.perf_counter()
        result = kernel(*args, **kwargs)
        Runner.uncompiled_seconds += time.perf_counter() - start
        return result


def _compile(kernel: Callable[P, R]) -> Callable[P, R]:
    with _lock:
        if kernel not in _compiled:
            numba = _numba()
            register = numba.extending.register_jitable(forceinline=True, **_OPTIONS)
            while _unregistered:
                register(_unregistered.pop())
            jit = functools.partial(numba.njit, nogil=True, **_OPTIONS)
            try:
                _compiled[kernel] = jit(cache=True)(_stamped(kernel))
            except RuntimeError:  # numba found no folder it may write to
                _compiled[kernel] = jit()(kernel)
        return _compiled[kernel]


@functools.cache
def _numba() -> Any:
    """Import numba, and teach it `unsigned`; a real cast is slow in plain Python."""
    import numba.extending

    overload = numba.extending.overload(unsigned, jit_options=_OPTIONS)
    overload(lambda index: lambda index: np.uint64(index))
    return numba


def _stamped(kernel: Callable[..., Any]) -> Callable[..., Any]:
    """Return a copy of `kernel` whose name depends on every kernel's source.

    numba's cache notices edits only to the kernel's own file, but it files
    entries by name, so this keeps it from serving an outdated helper.
    """
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    copy = types.FunctionType(kernel.__code__, kernel.__globals__)
    copy.__qualname__ = f"{kernel.__qualname__}_{digest.hexdigest()[:8]}"
    return copy
