"""Start threads safely, even when memory is short or the main thread has ended."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from survnet.runtime.memory import require_free_memory

Value = TypeVar("Value")

THREAD_MEGABYTES = 10  # a stack, and the first frames and objects


def start(thread: threading.Thread) -> None:
    """Check the free memory first: Python hangs if a thread gets a stack but no first frame."""
    require_free_memory(THREAD_MEGABYTES)
    thread.start()


def on_new_thread(function: Callable[..., Value], *arguments: Any) -> Future[Value]:
    """Start the call. An executor would refuse it once the program's main thread has ended."""
    future: Future[Value] = Future()

    def call() -> None:
        try:
            future.set_result(function(*arguments))
        except BaseException as error:
            future.set_exception(error)

    start(threading.Thread(target=call))
    return future
