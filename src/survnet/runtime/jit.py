"""The decorators that compile a function with numba. Such a function is called a kernel.

Put a module's imports above its first kernel, because the cache is keyed by what the module has
imported by then (see `compilation.fingerprint`).
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from survnet.runtime.compilation.cache import cached_dispatcher
from survnet.runtime.compilation.cold_start import choose_code
from survnet.runtime.compilation.numba_internals import (
    WITHOUT_C_WRAPPER,
    WITHOUT_REFERENCE_COUNTS,
    on_missing_code,
)

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, and keep the machine code between runs.

    On a small network it may run as plain Python instead; see `compilation.cold_start`.
    """
    return _compiled(function)


def inner_kernel(function: Function) -> Function:
    """A kernel that neither allocates nor returns an array, and so needs no reference counting."""
    return _compiled(function, **WITHOUT_REFERENCE_COUNTS)


def vector_kernel(function: Function) -> Function:
    """An inner kernel whose sums may be reordered, so that they run on vector instructions."""
    return _compiled(function, fastmath={"reassoc", "contract"}, **WITHOUT_REFERENCE_COUNTS)


def _compiled(function: Function, **options: Any) -> Function:
    options["nogil"] = True  # so that the supervisor can act while a kernel runs
    dispatcher = cached_dispatcher(function, options | WITHOUT_C_WRAPPER)
    on_missing_code(dispatcher, choose_code)
    return cast(Function, dispatcher)
