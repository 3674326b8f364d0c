"""The clock of all time limits and measurements. It stands still while numba compiles."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event


def clock() -> float:
    """Wall-clock seconds, less the time spent compiling and loading kernels."""
    return _pauses.running_time()


def compile_seconds() -> float:
    """The time that this process has spent compiling and loading kernels."""
    return _pauses.seconds


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Count the time inside, such as a slow import, as compiling."""
    _pauses.on_start(None)
    try:
        yield
    finally:
        _pauses.on_end(None)


@contextmanager
def clock_at_rest() -> Iterator[None]:
    """No other thread reads the clock meanwhile, so a fork inherits one that is not locked."""
    with _pauses._lock:
        yield


class _Pauses(event.Listener):
    """Adds up the time for which numba holds its compiler lock. Pauses may nest or overlap."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._depth = 0
        self._paused_at = 0.0
        self._lock = threading.RLock()

    def running_time(self) -> float:
        with self._lock:
            is_paused = self._depth > 0
            now = self._paused_at if is_paused else time.perf_counter()
            return now - self.seconds

    def on_start(self, event: Any) -> None:
        with self._lock:
            if self._depth == 0:
                self._paused_at = time.perf_counter()
            self._depth += 1

    def on_end(self, event: Any) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self.seconds += time.perf_counter() - self._paused_at


_pauses = _Pauses()
event.register("numba:compiler_lock", _pauses)
