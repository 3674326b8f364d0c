"""Spare a solve the wait for the compiler.

Inside `sparing_the_compiler`, a kernel with no machine code in the cache runs as plain Python. Once
a process has spent `PLAIN_SECONDS` on that, it compiles after all, and makes the unfinished call
again. The solve clock stands still meanwhile, so a time limit buys the same search either way.

numba lets one thread compile or load at a time. While another has that turn, a kernel that is not
loaded runs as plain Python on any network, so that a solve with a time limit still has an answer.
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
from survnet.runtime.memory import require_room
from survnet.runtime.numba_internals import CodeFinder, compiler_if_free
from survnet.runtime.plain_python import NeedsMachineCode, run_plainly

# A fraction of what compiling a problem's kernels takes. It is kept small because it is paid in
# every run, whereas compiling is paid once.
PLAIN_SECONDS = 4.0
MAX_NODES = 100  # larger networks would mostly spend those seconds in vain
# LLVM aborts the process where an allocation fails, so it starts only with this much room.
LOADING_MEGABYTES = 32
COMPILING_MEGABYTES = 64

_is_sparing = ContextVar("is_sparing", default=False)
_refuses_to_compile = ContextVar("refuses_to_compile", default=False)

_seconds_spent = 0.0
# Each kernel that runs as plain Python, with the call that would compile it.
_put_off: dict[Any, Callable[[], Any]] = {}


@contextmanager
def sparing_the_compiler(node_count: int) -> Iterator[None]:
    """Let kernels run as plain Python, in this thread and in those that it supervises."""
    always_compiles = os.environ.get("SURVNET_ALWAYS_COMPILE", "") not in ("", "0")
    with _setting(_is_sparing, node_count <= MAX_NODES and not always_compiles):
        yield


def choose_code(kernel: Any, machine_code: CodeFinder, *arguments: Any) -> Callable[..., Any]:
    """The function to call, where `kernel` has no machine code in memory for these arguments."""
    require_room(LOADING_MEGABYTES)
    with compiler_if_free() as is_free:
        if is_free:
            return _code_at_hand(kernel, machine_code, *arguments)
    return partial(_call_while_busy, kernel, machine_code)


def _code_at_hand(kernel: Any, machine_code: CodeFinder, *arguments: Any) -> Callable[..., Any]:
    if not _is_sparing.get() or _seconds_spent >= PLAIN_SECONDS:
        return machine_code(*arguments)
    if kernel not in _put_off:
        with suppress(_NotCached), _setting(_refuses_to_compile, True):
            return machine_code(*arguments)
        _put_off[kernel] = partial(machine_code, *arguments)
    return partial(_call, kernel, machine_code)


def _call(kernel: Any, machine_code: CodeFinder, *arguments: Any) -> Any:
    end = time.perf_counter() + PLAIN_SECONDS - _seconds_spent
    try:
        with off_the_clock(), _spending_plain_seconds():
            return run_plainly(kernel, arguments, lambda: time.perf_counter() > end)
    except NeedsMachineCode as reason:
        logging.getLogger("survnet").debug("Plain Python gave up on %s", reason)
        _put_off.pop(kernel, None)
    finally:
        if _seconds_spent >= PLAIN_SECONDS:
            _compile_what_was_put_off()
    return machine_code(*arguments)(*arguments)


def _call_while_busy(kernel: Any, machine_code: CodeFinder, *arguments: Any) -> Any:
    """The clock goes on, since this time is lost to another thread's work."""
    with suppress(NeedsMachineCode):
        return run_plainly(kernel, arguments, _compiler_is_free)
    return machine_code(*arguments)(*arguments)


def _compiler_is_free() -> bool:
    with compiler_if_free() as is_free:
        return is_free


def _compile_what_was_put_off() -> None:
    """Or else each later run would spend its seconds on the same kernels again."""
    for compile_kernel in list(_put_off.values()):
        compile_kernel()
    _put_off.clear()


@contextmanager
def _spending_plain_seconds() -> Iterator[None]:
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
    """Refuses to compile where that is asked for or has no room. Otherwise says so, once."""

    has_logged = False

    def on_start(self, event: Any) -> None:
        if _refuses_to_compile.get():
            raise _NotCached
        is_ours = event.data["dispatcher"].py_func.__module__.startswith("survnet")
        if is_ours:
            require_room(COMPILING_MEGABYTES)
        if is_ours and not self.has_logged:
            self.has_logged = True
            logging.getLogger("survnet").info("Compiling for this machine; later runs skip this.")

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _CacheMisses())
