"""A kernel, which needs numba only once it is to run as machine code."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import update_wrapper
from typing import Any

from survnet.runtime.compilation import cold_start
from survnet.runtime.compilation.fingerprint import module_fingerprint
from survnet.runtime.compilation.plain_python import NeedsMachineCode

DISPATCHER_LOCK = threading.RLock()  # making one changes numba's settings for a moment


class Kernel:
    """A function that Python and other kernels can call.

    Attributes:
        py_func: The function as it is written.
        fingerprint: Names its folder in the cache.
        counts_references: Whether it may allocate or return an array.
        options: Those of `numba.njit`.
    """

    def __init__(
        self, function: Callable[..., Any], counts_references: bool, **options: Any
    ) -> None:
        update_wrapper(self, function)
        self.py_func = function
        self.fingerprint = module_fingerprint(function.__module__)
        self.counts_references = counts_references
        self.options = options
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if self._dispatcher is not None:
            return self._dispatcher(*arguments, **named)
        if cold_start.postpones_numba():
            with suppress(NeedsMachineCode):
                return cold_start.call_without_numba(self, arguments, named)
        return self.dispatcher(*arguments, **named)

    @property
    def dispatcher(self) -> Any:
        """numba's function, which loads or compiles machine code for each set of argument types."""
        if self._dispatcher is None:
            compiler = cold_start.load_numba()
            with DISPATCHER_LOCK:
                self._dispatcher = self._dispatcher or compiler.new_dispatcher(self)
        return self._dispatcher

    @property
    def signatures(self) -> list[Any]:
        """The argument types for which there is machine code in memory."""
        return getattr(self._dispatcher, "signatures", [])
