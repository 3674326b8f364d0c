"""The cache of machine code. It notices edits, and may be shared, damaged or read-only."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock

from survnet.runtime.cache_folder import cache_folder
from survnet.runtime.compilation.numba_internals import (
    caching_in,
    compile_within,
    tolerate_bad_cache,
)

LOCK_TIMEOUT = 120.0  # seconds; a holder that takes longer may have been suspended, as by Ctrl-Z
LOCK_POLL_SECONDS = 0.005  # short, since a holder that only loads a kernel is done in milliseconds


def cached_dispatcher(
    function: Callable[..., Any], fingerprint: str, options: dict[str, Any]
) -> Any:
    """`numba.njit(**options)(function)`, cached in a folder named by the fingerprint."""
    folder = cache_folder() / fingerprint
    with caching_in(folder):
        dispatcher = numba.njit(cache=True, **options)(function)
    tolerate_bad_cache(dispatcher)
    # Of several processes that need this kernel, the first compiles it and the others load it.
    # A caller's lock is taken before those of its callees, so there can be no deadlock.
    compile_within(dispatcher, partial(_optional_lock, folder / f"{function.__name__}.lock"))
    return dispatcher


@contextmanager
def _optional_lock(path: Path) -> Iterator[None]:
    """Hold the lock file, or go on without it if it cannot be acquired: it only saves work."""
    # A singleton, since a recursive kernel takes its lock again.
    lock = FileLock(path, is_singleton=True, fallback_to_soft=False)
    with ExitStack() as held:
        with suppress(OSError):
            held.enter_context(lock.acquire(LOCK_TIMEOUT, LOCK_POLL_SECONDS))
        yield
