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
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload, register_jitable

from survnet.runtime.clock import clock
from survnet.runtime.compilation.numba_internals import WITHOUT_REFERENCE_COUNTS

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
        """Let this thread find the cells: Python code in `_thread`, kernels under `_KEY`."""
        _thread.cells = self.cells
        _set_thread_value(_KEY, ctypes.addressof(self.cells))
        try:
            yield
        finally:
            _set_thread_value(_KEY, None)
            del _thread.cells


@register_jitable(inline="never", **WITHOUT_REFERENCE_COUNTS)
def time_is_up() -> bool:
    """Whether the solve, or its current phase, should stop and return its best result."""
    return _cell(STOPPED) > 0 or _cell(NOW) > _cell(PHASE_END)


@register_jitable(inline="never", **WITHOUT_REFERENCE_COUNTS)
def checkpoint() -> None:
    """Raise `Abandoned` if the answer has been given without this solve."""
    if _cell(ABANDONED) > 0:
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


# The rest lets a kernel read the cells of the thread that runs it.


def _cell(index: int) -> float:
    """A cell of this thread's deadline, or 0 if it has none."""
    cells = getattr(_thread, "cells", None)
    return 0.0 if cells is None else cells[index]


@overload(_cell, jit_options=WITHOUT_REFERENCE_COUNTS, strict=False)
def _cell_in_kernels(index: Any) -> Callable[..., float]:
    return lambda index: _load_cell(index)  # type: ignore[call-arg]


@intrinsic
def _load_cell(typing_context: Any, index: Any) -> Any:
    """`_cell` in machine code. It finds the cells by CPython's thread-specific storage.

    That needs no interpreter lock. The key is a symbol and not an address, so the code can be
    cached.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        module = builder.module
        byte = ir.IntType(8)
        double = ir.DoubleType()
        # In C: cells = PyThread_tss_get(key); return cells ? cells[index] : 0;
        key = module.globals.get(_KEY_SYMBOL) or ir.GlobalVariable(module, byte, _KEY_SYMBOL)
        lookup_type = ir.FunctionType(double.as_pointer(), [byte.as_pointer()])
        lookup = cgutils.get_or_insert_function(module, lookup_type, _LOOKUP_SYMBOL)
        cells = builder.call(lookup, [key])
        value = cgutils.alloca_once_value(builder, double(0))
        with builder.if_then(cgutils.is_not_null(builder, cells)):
            cell = builder.gep(cells, [arguments[0]])
            # An atomic load, which the compiler cannot lift out of the loop that waits on it.
            builder.store(builder.load_atomic(cell, "monotonic", align=8), value)
        return builder.load(value)

    return types.float64(types.intp), generate


def _c_function(name: str, result: Any, *arguments: Any) -> Any:
    """A function of CPython's C API, with these types."""
    return ctypes.PYFUNCTYPE(result, *arguments)((name, ctypes.pythonapi))


_thread = threading.local()
_KEY = _c_function("PyThread_tss_alloc", ctypes.c_void_p)()
if _c_function("PyThread_tss_create", ctypes.c_int, ctypes.c_void_p)(_KEY) != 0:
    raise RuntimeError("no thread-specific storage is left for survnet's deadline")
_set_thread_value = _c_function("PyThread_tss_set", ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)

_KEY_SYMBOL = "survnet_deadline_key"
_LOOKUP_SYMBOL = "survnet_thread_value"
binding.add_symbol(_KEY_SYMBOL, _KEY)
binding.add_symbol(
    _LOOKUP_SYMBOL, ctypes.cast(ctypes.pythonapi.PyThread_tss_get, ctypes.c_void_p).value
)
