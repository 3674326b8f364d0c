"""One call on a thread of its own."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

Value = TypeVar("Value")


def on_new_thread(function: Callable[..., Value], *arguments: Any) -> Future[Value]:
    """Start the call. An executor would refuse it once the program's main thread has ended."""
    future: Future[Value] = Future()

    def call() -> None:
        try:
            future.set_result(function(*arguments))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=call).start()
    return future
