"""Run a kernel as plain Python, so that it behaves as its machine code does.

The function is copied with other globals: its callees are such copies too, and `np` draws random
numbers and sorts as numba does. docs/developing/runtime.md lists the differences that remain.
"""

import sys
import threading
from collections.abc import Callable, Iterator
from functools import cache, partial
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from survnet.runtime import deadline


class NeedsMachineCode(Exception):
    """Plain Python gave up on a call, and left its arguments as they were."""


def is_kernel(value: Any) -> bool:
    """Whether it is a `Kernel`, or any other function that numba compiles."""
    return "py_func" in getattr(value, "__dict__", ())


def run_as_python(kernel: Any, arguments: tuple[Any, ...], give_up: Callable[[], bool]) -> Any:
    """The kernel's result, if plain Python finds it before `give_up()` and without an error.

    After an error the call is left to machine code, which ignores some errors, such as a number
    that is too large for its array, and raises others with another type.
    """
    restorers = list(_restorers(arguments))
    _thread.give_up = give_up
    try:
        # Machine code lets integers overflow silently, and takes inf − inf for nan.
        with np.errstate(all="ignore", divide="raise"):
            result = _plain_copy(kernel)(*map(_as_machine_number, arguments))
    except deadline.Abandoned:
        raise
    except Exception as error:
        for restore in restorers:
            restore()
        raise NeedsMachineCode(f"{kernel.__name__}: {error!r}") from error
    return _with_python_numbers(result)


def _restorers(value: Any) -> Iterator[Callable[[], None]]:
    """For each part of `value` that a kernel can change, a function that restores it."""
    if isinstance(value, tuple):
        for item in value:
            yield from _restorers(item)
    elif isinstance(value, np.ndarray):
        if value.flags.writeable:
            yield partial(np.copyto, value, value.copy())
    elif isinstance(value, np.random.Generator):
        yield partial(setattr, value.bit_generator, "state", value.bit_generator.state)
    elif not isinstance(value, int | float | str | np.generic | None):
        raise NeedsMachineCode(f"changes to a {type(value).__name__} cannot be undone")


def _as_machine_number(value: Any) -> Any:
    """Python's integers never wrap around, and its floats take the precision of a float32."""
    if type(value) is int:
        return np.int64(value)
    if type(value) is float:
        return np.float64(value)
    return value


def _with_python_numbers(value: Any) -> Any:
    """Machine code returns Python's numbers, and not numpy's."""
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, tuple | list):
        make = getattr(value, "_make", type(value))  # a named tuple has the first
        return make(map(_with_python_numbers, value))
    return value


def _plain_copy(kernel: Any) -> Callable[..., Any]:
    return _plain_globals(kernel.__module__)[kernel.__name__]


@cache
def _plain_globals(module_name: str) -> dict[str, Any]:
    """A module's globals, with a stand-in for each that differs in machine code."""
    names: dict[str, Any] = {"range": _with_timeout_check(range)}
    for name, value in vars(sys.modules[module_name]).items():
        if is_kernel(value) and value.__module__ == module_name:
            source = value.py_func
            names[name] = FunctionType(source.__code__, names, name, source.__defaults__)
        elif is_kernel(value):
            names[name] = _plain_copy(value)
        elif value is np:
            names[name] = _NUMPY
        elif value is deadline.time_is_up or value is deadline.checkpoint:
            names[name] = _with_timeout_check(value)
        else:
            names[name] = value
    return names


def _with_timeout_check(function: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a function that every long loop calls, so that the loop can be interrupted."""

    def call(*arguments: Any) -> Any:
        if _thread.give_up():
            raise TimeoutError
        return function(*arguments)

    return call


class _Random(threading.local):
    """As in numba: the draws of `np.random`, but from a state that each thread has to itself."""

    def __init__(self) -> None:
        self._generator = np.random.RandomState()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._generator, name)


def _argsort(values: np.ndarray, kind: str = "quicksort") -> np.ndarray:
    """numpy's quicksort leaves ties in another order than numba's."""
    if kind != "quicksort":
        return np.argsort(values, kind="stable")
    from survnet.runtime.compilation.numba_internals import quicksort_order

    return quicksort_order(values)


_NUMPY = SimpleNamespace(**vars(np) | {"random": _Random(), "argsort": _argsort})
_thread = threading.local()
