"""The rest of a user's program, as a solve meets it."""

import threading
from contextlib import contextmanager

from numba.core.compiler_lock import global_compiler_lock


@contextmanager
def another_thread_inside(context):
    entered, release = threading.Event(), threading.Event()

    def stay():
        with context:
            entered.set()
            release.wait(60)

    thread = threading.Thread(target=stay)
    thread.start()
    try:
        entered.wait()
        yield
        assert thread.is_alive(), "the other thread was waited for"
    finally:
        release.set()
        thread.join()


def another_thread_compiling():
    return another_thread_inside(global_compiler_lock)
