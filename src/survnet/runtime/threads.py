"""Starting threads, at any stage of the program and with any memory left."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from survnet.runtime.memory import require_room

Value = TypeVar("Value")

THREAD_MEGABYTES = 10  # a stack, and the first frames and objects


def start(thread: threading.Thread) -> None:
    """Python would wait for ever on a thread that has a stack, but no room for its first frame."""
    require_room(THREAD_MEGABYTES)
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
