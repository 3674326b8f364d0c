"""The clock of all time limits and measurements. It is paused while its solve compiles.

Each thread has a clock of its own, and the threads of one solve share that of its caller. So
compilation elsewhere in the program, even by another solve, does not pause it.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    """Wall-clock seconds, less the pauses. These may nest or overlap."""

    def __init__(self) -> None:
        self.paused_seconds = 0.0
        self.paused_cpu_seconds = 0.0
        self.lock = threading.RLock()
        self._depth = 0
        self._paused_at = 0.0
        self._cpu_paused_at = 0.0

    def __call__(self) -> float:
        with self.lock:
            is_paused = self._depth > 0
            now = self._paused_at if is_paused else time.perf_counter()
            return now - self.paused_seconds

    def pause(self) -> None:
        with self.lock:
            if self._depth == 0:
                self._paused_at = time.perf_counter()
                self._cpu_paused_at = time.process_time()
            self._depth += 1

    def resume(self) -> None:
        with self.lock:
            self._depth -= 1
            if self._depth == 0:
                self.paused_seconds += time.perf_counter() - self._paused_at
                self.paused_cpu_seconds += time.process_time() - self._cpu_paused_at


def own_clock() -> Clock:
    """This thread's clock, which any other thread may read."""
    return _thread.clock


def adopt_clock(callers_clock: Clock) -> None:
    """Let this thread share the clock of the thread that started it."""
    _thread.clock = callers_clock


def clock() -> float:
    """Wall-clock seconds, less the time spent compiling and loading kernels."""
    return _thread.clock()


def cpu_clock() -> float:
    """The process's CPU seconds, less those spent while this thread's clock was paused."""
    return time.process_time() - _thread.clock.paused_cpu_seconds


def compile_seconds() -> float:
    """The time that this thread and its solves have spent compiling and loading kernels."""
    return _thread.clock.paused_seconds


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Count the time inside, such as a slow import, as compiling."""
    _thread.clock.pause()
    try:
        yield
    finally:
        _thread.clock.resume()


class _Thread(threading.local):
    def __init__(self) -> None:
        self.clock = Clock()


_thread = _Thread()
