"""Connect numba to the kernels, the deadline and the clock. It is imported on first use."""

from typing import Any

import numba
from numba import types
from numba.core import event
from numba.extending import typeof_impl

from survnet.runtime.clock import own_clock
from survnet.runtime.compilation import cold_start, compiled_deadline, compiled_phases  # noqa: F401
from survnet.runtime.compilation.cache import cached_dispatcher
from survnet.runtime.compilation.kernel import Kernel
from survnet.runtime.compilation.numba_internals import (
    WITHOUT_C_WRAPPER,
    WITHOUT_REFERENCE_COUNTS,
    on_missing_code,
)


def new_dispatcher(kernel: Kernel) -> Any:
    options = kernel.options | WITHOUT_C_WRAPPER
    options["nogil"] = True  # so that the supervisor and other threads go on while a kernel runs
    if not kernel.counts_references:
        options |= WITHOUT_REFERENCE_COUNTS
    dispatcher = cached_dispatcher(kernel.py_func, kernel.fingerprint, options)
    on_missing_code(dispatcher, cold_start.choose_code)
    return dispatcher


@typeof_impl.register(Kernel)
def _type_of_callee(kernel: Kernel, context: Any) -> Any:
    return types.Dispatcher(kernel.dispatcher)


class _PausingTheClock(event.Listener):
    """numba calls this in the thread that takes its compiler lock."""

    def on_start(self, event: Any) -> None:
        own_clock().pause()

    def on_end(self, event: Any) -> None:
        own_clock().resume()


class _CacheMisses(event.Listener):
    def on_start(self, event: Any) -> None:
        cold_start.before_compiling(event.data["dispatcher"].py_func)

    def on_end(self, event: Any) -> None:
        pass


numba.njit(lambda: None)  # the first dispatcher waits for numba's lock, and no kernel may
event.register("numba:compiler_lock", _PausingTheClock())
event.register("numba:compile", _CacheMisses())
