"""Avoid waiting for the compiler when the network is small and the cache is empty.

Inside `plain_python_if_small`, a kernel with no machine code in the cache runs as plain Python.
Once a process has spent `MAX_PLAIN_SECONDS` on that, it compiles the kernels after all, and repeats
the unfinished call. The solve's clock is paused meanwhile, so a time limit allows the same search
either way.

numba lets only one thread compile or load at a time. While another thread does so, a kernel that is
not loaded runs as plain Python on any network, so that a solve with a time limit still gets an
answer.
"""

import logging
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from typing import Any

from numba.core import event

from survnet.runtime.clock import off_the_clock
from survnet.runtime.compilation.numba_internals import CodeFinder, compiler_if_free
from survnet.runtime.compilation.plain_python import NeedsMachineCode, run_as_python
from survnet.runtime.memory import require_free_memory

# A fraction of what compiling a problem's kernels takes. It is kept small because it is paid in
# every run, whereas compiling is paid once.
MAX_PLAIN_SECONDS = 4.0
MAX_NODES = 100  # larger networks would mostly spend those seconds in vain
# LLVM aborts the process if an allocation fails, so it starts only with this much free memory.
LOADING_MEGABYTES = 32
COMPILING_MEGABYTES = 64

_allows_plain_python = ContextVar("is_sparing", default=False)
_refuses_to_compile = ContextVar("refuses_to_compile", default=False)

_seconds_spent = 0.0
# Each kernel that runs as plain Python, with the call that would compile it.
_deferred: dict[Any, Callable[[], Any]] = {}


@contextmanager
def plain_python_if_small(node_count: int) -> Iterator[None]:
    """Let kernels run as plain Python, in this thread and in those that it supervises."""
    always_compiles = os.environ.get("SURVNET_ALWAYS_COMPILE", "") not in ("", "0")
    with _setting(_allows_plain_python, node_count <= MAX_NODES and not always_compiles):
        yield


def choose_code(kernel: Any, machine_code: CodeFinder, *arguments: Any) -> Callable[..., Any]:
    """The function to call when `kernel` has no machine code in memory for these arguments."""
    require_free_memory(LOADING_MEGABYTES)
    with compiler_if_free() as is_free:
        if is_free:
            return _cached_or_plain_code(kernel, machine_code, *arguments)
    return partial(_call_while_busy, kernel, machine_code)


def _cached_or_plain_code(
    kernel: Any, machine_code: CodeFinder, *arguments: Any
) -> Callable[..., Any]:
    if not _allows_plain_python.get() or _seconds_spent >= MAX_PLAIN_SECONDS:
        return machine_code(*arguments)
    if kernel not in _deferred:
        with suppress(_NotCached), _setting(_refuses_to_compile, True):
            return machine_code(*arguments)
        _deferred[kernel] = partial(machine_code, *arguments)
    return partial(_call_as_python, kernel, machine_code)


def _call_as_python(kernel: Any, machine_code: CodeFinder, *arguments: Any) -> Any:
    end = time.perf_counter() + MAX_PLAIN_SECONDS - _seconds_spent
    try:
        with off_the_clock(), _counting_plain_seconds():
            return run_as_python(kernel, arguments, lambda: time.perf_counter() > end)
    except NeedsMachineCode as reason:
        logging.getLogger("survnet").debug("Plain Python gave up on %s", reason)
        _deferred.pop(kernel, None)
    finally:
        if _seconds_spent >= MAX_PLAIN_SECONDS:
            _compile_deferred()
    return machine_code(*arguments)(*arguments)


def _call_while_busy(kernel: Any, machine_code: CodeFinder, *arguments: Any) -> Any:
    """Run as plain Python until the compiler is free. The clock runs: the delay is not ours."""
    with suppress(NeedsMachineCode):
        return run_as_python(kernel, arguments, _compiler_is_free)
    return machine_code(*arguments)(*arguments)


def _compiler_is_free() -> bool:
    with compiler_if_free() as is_free:
        return is_free


def _compile_deferred() -> None:
    """Fill the cache, or else each later run would waste the same seconds in plain Python."""
    for compile_kernel in list(_deferred.values()):
        compile_kernel()
    _deferred.clear()


@contextmanager
def _counting_plain_seconds() -> Iterator[None]:
    global _seconds_spent
    started = time.perf_counter()
    try:
        yield
    finally:
        _seconds_spent += time.perf_counter() - started


@contextmanager
def _setting(variable: ContextVar[bool], value: bool) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


class _NotCached(Exception):
    """Stops numba between a miss in its cache and compiling."""


class _CacheMisses(event.Listener):
    """Stops a compilation that is unwanted or lacks memory, and logs the first that starts."""

    has_logged = False

    def on_start(self, event: Any) -> None:
        if _refuses_to_compile.get():
            raise _NotCached
        is_ours = event.data["dispatcher"].py_func.__module__.startswith("survnet")
        if is_ours:
            require_free_memory(COMPILING_MEGABYTES)
        if is_ours and not self.has_logged:
            self.has_logged = True
            logging.getLogger("survnet").info("Compiling for this machine; later runs skip this.")

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _CacheMisses())
