"""Share a loop among the threads of a solve.

Kernels and HiGHS release the interpreter lock, so loops that spend their time there gain. The
threads end with their loop, so none is alive when the worker pool forks. Starting one takes about
a tenth of a millisecond.
"""

import contextvars
import math
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, nullcontext, suppress
from typing import TypeVar

from survnet.runtime.clock import adopt_clock, own_clock
from survnet.runtime.supervisor import own_deadline
from survnet.runtime.threads import current_core, leave_core, on_new_thread

Item = TypeVar("Item")
Value = TypeVar("Value")

MIN_WORK = 30_000  # in a smaller loop, the threads mostly wait for the interpreter lock

_spare_cores = contextvars.ContextVar[Callable[[], int]]("spare_cores", default=lambda: 0)


@contextmanager
def using_spare_cores(count: Callable[[], int]) -> Iterator[None]:
    """Let each loop inside start as many further threads as `count` gives at that moment."""
    token = _spare_cores.set(count)
    try:
        yield
    finally:
        _spare_cores.reset(token)


def thread_count() -> int:
    """How many threads a loop would run on now. Inside a shared loop, it is one."""
    return 1 + max(0, _spare_cores.get()())


def parallel_map(
    function: Callable[[Item], Value], items: Iterable[Item], work: float = math.inf
) -> list[Value]:
    """`[function(item) for item in items]`, where each thread takes the next item that is left.

    The calls share the solve's deadline and clock. They must not write to the same data, nor ask
    for `search.done`, which may fork. The first item always runs in the calling thread.
    `work` is about the number of arcs or matrix entries that all calls together visit.

    >>> with using_spare_cores(lambda: 1):
    ...     parallel_map(abs, [-1, 2, -3])
    [1, 2, 3]
    """
    items = list(items)
    count = min(thread_count(), len(items))
    if count <= 1 or work < MIN_WORK:
        return [function(item) for item in items]
    values: dict[int, Value] = {}
    places = iter(range(1, len(items)))
    has_failed = threading.Event()

    def take_items(first_places: Iterable[int]) -> None:
        try:
            for source in (first_places, places):
                for place in source:
                    if has_failed.is_set():
                        return
                    values[place] = function(items[place])
        except BaseException:
            has_failed.set()
            raise

    with using_spare_cores(lambda: 0):
        others: list[Future[None]] = []
        try:
            with suppress(MemoryError, RuntimeError):  # the threads that did start do it all
                others.extend(_on_solving_thread(lambda: take_items([])) for _ in range(count - 1))
            take_items([0])
        finally:
            wait(others)
    for other in others:
        other.result()
    return [values[place] for place in range(len(items))]


def shares_of(count: int, work: float = math.inf) -> list[slice]:
    """range(count) in consecutive slices, one for each thread of a loop with this `work`."""
    parts = max(1, min(thread_count(), count)) if work >= MIN_WORK else 1
    return [slice(count * k // parts, count * (k + 1) // parts) for k in range(parts)]


def _on_solving_thread(function: Callable[[], Value]) -> Future[Value]:
    """Start the call on a new thread that has the caller's deadline, clock and context."""
    deadline, clock, context = own_deadline(), own_clock(), contextvars.copy_context()
    callers_core = current_core()

    def call() -> Value:
        leave_core(callers_core)
        adopt_clock(clock)
        with deadline.governing_this_thread() if deadline else nullcontext():
            return context.run(function)

    return on_new_thread(call)
