"""Avoid waiting for the compiler when the network is small and the cache is empty.

Inside `plain_python_if_small`, a kernel with no machine code in the cache runs as plain Python.
Once a process has spent `MAX_PLAIN_SECONDS` on that, it compiles the kernels after all, and repeats
the unfinished call. The solve's clock is paused meanwhile, so a time limit allows the same search
either way.

Importing numba and loading the first kernel takes longer than a whole solve on a tiny network. So
there, kernels run as plain Python whatever the cache holds, up to `MAX_LOOPS_WITHOUT_NUMBA`.

numba lets only one thread compile or load at a time. While another thread does so, a kernel that is
not loaded runs as plain Python on any network, so that a solve with a time limit still gets an
answer.
"""

import inspect
import logging
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache, partial
from types import ModuleType
from typing import TYPE_CHECKING, Any

from survnet.runtime.clock import off_the_clock
from survnet.runtime.compilation.plain_python import NeedsMachineCode, run_as_python
from survnet.runtime.memory import require_free_memory

if TYPE_CHECKING:
    from survnet.runtime.compilation.numba_internals import CodeFinder

# A fraction of what compiling a problem's kernels takes. It is kept small because it is paid in
# every run, whereas compiling is paid once.
MAX_PLAIN_SECONDS = 4.0
MAX_NODES = 100  # larger networks would mostly spend those seconds in vain
MAX_NODES_WITHOUT_NUMBA = 16
# These take about as long as starting numba. They are counted and not timed, since machine code may
# round differently, and the same seed must give the same run.
MAX_LOOPS_WITHOUT_NUMBA = 200_000
# LLVM aborts the process if an allocation fails, so it starts only with this much free memory.
LOADING_MEGABYTES = 32
COMPILING_MEGABYTES = 64

_is_tiny = ContextVar("is_tiny", default=False)
_allows_plain_python = ContextVar("is_sparing", default=False)
_refuses_to_compile = ContextVar("refuses_to_compile", default=False)

_seconds_spent = 0.0
_loops_without_numba = 0
_has_logged = False
# Each kernel that runs as plain Python, with the call that would compile it.
_deferred: dict[Any, Callable[[], Any]] = {}


@contextmanager
def plain_python_if_small(node_count: int) -> Iterator[None]:
    """Let kernels run as plain Python, in this thread and in those that it supervises."""
    always_compiles = os.environ.get("SURVNET_ALWAYS_COMPILE", "") not in ("", "0")
    with (
        _setting(_allows_plain_python, node_count <= MAX_NODES and not always_compiles),
        _setting(_is_tiny, node_count <= MAX_NODES_WITHOUT_NUMBA and not always_compiles),
    ):
        if not postpones_numba():
            load_numba()  # here, since the solve's thread could be abandoned during the import
        yield


def postpones_numba() -> bool:
    return _is_tiny.get() and not load_numba.cache_info().currsize


@cache
def load_numba() -> ModuleType:
    """The module `compiler`, which imports numba."""
    with off_the_clock():
        from survnet.runtime.compilation import compiler
    return compiler


def call_without_numba(kernel: Any, arguments: tuple[Any, ...], named: dict[str, Any]) -> Any:
    """Raises `NeedsMachineCode` once the process has begun too many loops in this way."""
    if named or kernel.py_func.__defaults__:
        call = inspect.signature(kernel.py_func).bind(*arguments, **named)
        call.apply_defaults()
        arguments = call.args
    with off_the_clock():
        return run_as_python(kernel, arguments, _count_loop)


def _count_loop() -> bool:
    global _loops_without_numba
    _loops_without_numba += 1
    return _loops_without_numba > MAX_LOOPS_WITHOUT_NUMBA


@contextmanager
def compiler_if_free() -> Iterator[bool]:
    """Hold numba's lock unless another thread does, and say whether this one has it."""
    load_numba()
    from survnet.runtime.compilation.numba_internals import COMPILER_LOCK

    is_free = COMPILER_LOCK.acquire(blocking=False)
    try:
        yield is_free
    finally:
        if is_free:
            COMPILER_LOCK.release()


def choose_code(kernel: Any, machine_code: "CodeFinder", *arguments: Any) -> Callable[..., Any]:
    """The function to call when `kernel` has no machine code in memory for these arguments."""
    require_free_memory(LOADING_MEGABYTES)
    with compiler_if_free() as is_free:
        if is_free:
            return _cached_or_plain_code(kernel, machine_code, *arguments)
    return partial(_call_while_busy, kernel, machine_code)


def _cached_or_plain_code(
    kernel: Any, machine_code: "CodeFinder", *arguments: Any
) -> Callable[..., Any]:
    if not _allows_plain_python.get() or _seconds_spent >= MAX_PLAIN_SECONDS:
        return machine_code(*arguments)
    if kernel not in _deferred:
        with suppress(_NotCached), _setting(_refuses_to_compile, True):
            return machine_code(*arguments)
        _deferred[kernel] = partial(machine_code, *arguments)
    return partial(_call_as_python, kernel, machine_code)


def _call_as_python(kernel: Any, machine_code: "CodeFinder", *arguments: Any) -> Any:
    end = time.perf_counter() + MAX_PLAIN_SECONDS - _seconds_spent
    try:
        with off_the_clock(), _counting_plain_seconds():
            return run_as_python(kernel, _as_passed(arguments), lambda: time.perf_counter() > end)
    except NeedsMachineCode as reason:
        logging.getLogger("survnet").debug("Plain Python gave up on %s", reason)
        _deferred.pop(kernel, None)
    finally:
        if _seconds_spent >= MAX_PLAIN_SECONDS:
            _compile_deferred()
    return machine_code(*arguments)(*arguments)


def _call_while_busy(kernel: Any, machine_code: "CodeFinder", *arguments: Any) -> Any:
    """Run as plain Python until the compiler is free. The clock runs: the delay is not ours."""
    with suppress(NeedsMachineCode):
        return run_as_python(kernel, _as_passed(arguments), _compiler_is_free)
    return machine_code(*arguments)(*arguments)


def _as_passed(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    from survnet.runtime.compilation.numba_internals import as_passed

    return tuple(map(as_passed, arguments))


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


def before_compiling(function: Callable[..., Any]) -> None:
    """Stop a compilation that is unwanted or lacks memory, and log the first that starts."""
    global _has_logged
    if _refuses_to_compile.get():
        raise _NotCached
    if (function.__module__ or "").startswith("survnet"):  # code from `exec` may have no module
        require_free_memory(COMPILING_MEGABYTES)
        if not _has_logged:
            _has_logged = True
            logging.getLogger("survnet").info("Compiling for this machine; later runs skip this.")
