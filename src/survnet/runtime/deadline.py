"""The one deadline of a solve, which Python code and kernels read alike.

It passes in two stages.

1. `time_is_up()` turns true. A loop that has a partial result, such as a heuristic's best design,
   tests this and returns.
2. After a grace period the answer is taken from the `Search`, and `checkpoint()` raises. Flows and
   shortest paths call it, so a loop around them ends without knowing of the deadline. A separator
   or a feasibility test must end in this way: if it returned early, it would accept an infeasible
   point.

Both cost a few nanoseconds in a kernel. Outside a supervised solve, time is never up.
"""

import ctypes
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from survnet.runtime.clock import clock

# The cells of a deadline. Each has one writer, so they need no lock.
NOW = 0  # the clock, as the supervisor last saw it
PHASE_END = 1  # written by the solve itself
STOPPED = 2  # 1 once the time limit is reached or the user has interrupted
ABANDONED = 3  # 1 once the answer no longer waits for the solve

CELL_COUNT = 4


class Abandoned(Exception):
    """Unwinds a solve whose answer has been given. Nothing but the supervisor may catch it."""


class Deadline:
    """Four numbers that a solve's thread shares with its supervisor."""

    def __init__(self) -> None:
        self.cells = (ctypes.c_double * CELL_COUNT)()
        self.cells[NOW] = clock()
        self.cells[PHASE_END] = math.inf

    @contextmanager
    def governing_this_thread(self) -> Iterator[None]:
        """Let this thread find the cells: Python code in `_thread`, kernels under `CELLS_KEY`."""
        _thread.cells = self.cells
        _set_thread_value(CELLS_KEY, ctypes.addressof(self.cells))
        try:
            yield
        finally:
            _set_thread_value(CELLS_KEY, None)
            del _thread.cells


def time_is_up() -> bool:
    """Whether the solve, or its current phase, should stop and return its best result."""
    return own_cell(STOPPED) > 0 or own_cell(NOW) > own_cell(PHASE_END)


def checkpoint() -> None:
    """Raise `Abandoned` if the answer has been given without this solve."""
    if own_cell(ABANDONED) > 0:
        raise Abandoned


@contextmanager
def phase(seconds: float) -> Iterator[None]:
    """Let the time inside be up after `seconds`, so that one phase leaves some for the next."""
    cells = getattr(_thread, "cells", [0.0] * CELL_COUNT)
    outer_end = cells[PHASE_END]
    cells[PHASE_END] = min(outer_end, clock() + seconds)
    try:
        yield
    finally:
        cells[PHASE_END] = outer_end


def own_cell(index: int) -> float:
    """A cell of this thread's deadline, or 0 if it has none. See also `compiled_deadline`."""
    cells = getattr(_thread, "cells", None)
    return 0.0 if cells is None else cells[index]


def _c_function(name: str, result: Any, *arguments: Any) -> Any:
    """A function of CPython's C API, with these types."""
    return ctypes.PYFUNCTYPE(result, *arguments)((name, ctypes.pythonapi))


_thread = threading.local()
CELLS_KEY = _c_function("PyThread_tss_alloc", ctypes.c_void_p)()
if _c_function("PyThread_tss_create", ctypes.c_int, ctypes.c_void_p)(CELLS_KEY) != 0:
    raise RuntimeError("no thread-specific storage is left for survnet's deadline")
_set_thread_value = _c_function("PyThread_tss_set", ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)
