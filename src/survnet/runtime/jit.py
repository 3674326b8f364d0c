"""The decorators that compile a function with numba. Such a function is called a kernel.

Put a module's imports above its first kernel, because the cache is keyed by what the module has
imported by then (see `compilation.fingerprint`).
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from survnet.runtime.compilation.kernel import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, and keep the machine code between runs.

    On a small network it may run as plain Python instead; see `compilation.cold_start`.
    """
    return cast(Function, Kernel(function, counts_references=True))


def inner_kernel(function: Function) -> Function:
    """A kernel that neither allocates nor returns an array, and so needs no reference counting."""
    return cast(Function, Kernel(function, counts_references=False))


def vector_kernel(function: Function) -> Function:
    """An inner kernel whose sums may be reordered, so that they run on vector instructions."""
    return cast(
        Function, Kernel(function, counts_references=False, fastmath={"reassoc", "contract"})
    )
