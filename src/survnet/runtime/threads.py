"""Start threads safely, even when memory is short or the main thread has ended, and place them."""

import ctypes
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import cache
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


def current_core() -> int | None:
    """The core that runs this thread, on Linux."""
    return int(_c_library().sched_getcpu()) if sys.platform == "linux" else None


def leave_core(core: int | None) -> None:
    """Move this thread to another core. Linux can leave a new one on its parent's for a second."""
    if sys.platform == "linux" and core is not None:
        allowed = os.sched_getaffinity(0)
        with suppress(OSError):  # as when no other core is allowed
            os.sched_setaffinity(0, allowed - {core})
            os.sched_setaffinity(0, allowed)


@cache
def _c_library() -> ctypes.CDLL:
    return ctypes.CDLL(None)
