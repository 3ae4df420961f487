"""Where compiled kernels are kept. Looking there needs no import of numba."""

import hashlib
import logging
import os
import sys
import threading
import uuid
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

_KERNELS = Path(__file__).parents[1]
# numba alone would notice edits only to a kernel's own file, not to its helpers'.
# This is read on import, since an upgrade may replace the files while we run.
_SOURCE = b"".join(path.read_bytes() for path in sorted(_KERNELS.rglob("*.py")))

#: Held while numba is imported, and while it loads or compiles a kernel.
lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    # A child forked meanwhile would wait for ever for the locks of that thread.
    os.register_at_fork(
        before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release
    )

log = logging.getLogger(__name__)
#: The kernels whose code this process failed to save.
unsaved: set[Callable[..., Any]] = set()

#: While true, a kernel that is not cached raises `Miss` instead of compiling.
required = ContextVar("required", default=False)


class Miss(Exception):
    """The cache does not hold this kernel for these types."""


def digest(content: bytes) -> str:
    """Return a short name that stands for `content`."""
    return hashlib.sha256(content).hexdigest()[:16]


_VERSION = f"{digest(_SOURCE)}.{sys.implementation.cache_tag}"


def prefix(kernel: Callable[..., Any]) -> str:
    """Return how the names of the files of this version of `kernel` begin."""
    return f"{kernel.__module__.rpartition('.')[2]}.{kernel.__name__}-{_VERSION}"


def folders() -> list[Path]:
    """Return the folders to read; the first that can be written to is filled.

    numba itself skips a folder that it cannot write to, and with it a cache that
    was filled while a container's image was built.
    """
    if not _SOURCE:  # a zipped or frozen package, whose version we cannot tell
        return []
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "nx_fairmod")]
    # Beside the package, not in it: pip removes only the files that it installed, and
    # a leftover folder with the package's name would shadow an editable install.
    found = [_KERNELS.parents[1] / "__pycache__" / "nx_fairmod"]
    with suppress(RuntimeError):  # a user without a home
        home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        found.append(Path(home or Path.home() / ".cache", "numba", "nx_fairmod"))
    return found


def load(name: str) -> bytes | None:
    """Return what was saved under `name`, unless it is absent or damaged."""
    for folder in folders():
        with suppress(OSError):
            checksum, _, content = (folder / f"{name}.nbc").read_bytes().partition(b" ")
            if checksum == digest(content).encode():
                return content
    return None


def save(name: str, content: bytes) -> bool:
    """Save `content` whole in the first folder that takes it; return if one did."""
    for folder in folders():
        partial = folder / f"{uuid.uuid4().hex}.tmp"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(digest(content).encode() + b" " + content)
            os.replace(partial, folder / f"{name}.nbc")
        except OSError:
            with suppress(OSError):
                partial.unlink()
        else:
            return True
    return False


def holds(kernel: Callable[..., Any]) -> bool:
    """Return whether `kernel` is cached for some types of arguments."""
    start = prefix(kernel)
    for folder in folders():
        with suppress(OSError):
            if any(name.startswith(start) for name in os.listdir(folder)):
                return True
    return False
