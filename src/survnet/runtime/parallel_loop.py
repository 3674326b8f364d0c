"""Share a loop among the threads of a solve.

Kernels and HiGHS release the interpreter lock, so loops that spend their time there gain. The
threads end with their loop, so none is alive when the worker pool forks. Starting one takes about
a tenth of a millisecond.
"""

import contextvars
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, nullcontext, suppress
from typing import TypeVar

from survnet.runtime.clock import adopt_clock, own_clock
from survnet.runtime.supervisor import own_deadline
from survnet.runtime.threads import on_new_thread

Item = TypeVar("Item")
Value = TypeVar("Value")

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


def parallel_map(function: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
    """`[function(item) for item in items]`, where each thread takes the next item that is left.

    The calls share the solve's deadline and clock. They must not write to the same data, nor ask
    for `search.done`, which may fork. The first item always runs in the calling thread.

    >>> with using_spare_cores(lambda: 1):
    ...     parallel_map(abs, [-1, 2, -3])
    [1, 2, 3]
    """
    items = list(items)
    count = min(thread_count(), len(items))
    if count <= 1:
        return [function(item) for item in items]
    values: dict[int, Value] = {}
    places = iter(range(1, len(items)))
    has_failed = threading.Event()

    def work(first_places: Iterable[int]) -> None:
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
                others.extend(on_solving_thread(lambda: work([])) for _ in range(count - 1))
            work([0])
        finally:
            wait(others)
    for other in others:
        other.result()
    return [values[place] for place in range(len(items))]


def on_solving_thread(function: Callable[[], Value]) -> Future[Value]:
    """Start the call on a new thread that has the caller's deadline, clock and context."""
    deadline, clock, context = own_deadline(), own_clock(), contextvars.copy_context()

    def call() -> Value:
        adopt_clock(clock)
        with deadline.governing_this_thread() if deadline else nullcontext():
            return context.run(function)

    return on_new_thread(call)
