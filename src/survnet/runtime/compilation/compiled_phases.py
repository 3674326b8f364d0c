"""The atomic operations of `phases`, in machine code."""

import ctypes
import sys
from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from survnet.runtime import phases
from survnet.runtime.compilation.numba_internals import WITHOUT_REFERENCE_COUNTS

YIELD_SYMBOL = "survnet_yield_core"

if sys.platform == "win32":
    _system_yield = ctypes.windll.kernel32.SwitchToThread
else:
    _system_yield = ctypes.CDLL(None).sched_yield
binding.add_symbol(YIELD_SYMBOL, ctypes.cast(_system_yield, ctypes.c_void_p).value)
_call_yield: Any = types.ExternalFunction(YIELD_SYMBOL, types.intc())


@overload(phases._load, jit_options=WITHOUT_REFERENCE_COUNTS, strict=False)
def _load(states: Any, place: Any) -> Callable[..., int]:
    return lambda states, place: _atomic_load(states, place)  # type: ignore[call-arg]


@overload(phases._advance, jit_options=WITHOUT_REFERENCE_COUNTS, strict=False)
def _advance(states: Any, place: Any, expected: Any) -> Callable[..., bool]:
    return lambda states, place, expected: _increment_if(states, place, expected)  # type: ignore[call-arg]


@overload(phases._yield_core, jit_options=WITHOUT_REFERENCE_COUNTS, strict=False)
def _yield_core() -> Callable[..., int]:
    return lambda: _call_yield()


@intrinsic
def _atomic_load(typing_context: Any, states: Any, place: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_address(context, builder, signature, arguments), "acquire", 8)

    return types.int64(states, types.intp), generate


@intrinsic
def _increment_if(typing_context: Any, states: Any, place: Any, expected: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, old = _address(context, builder, signature, arguments), arguments[2]
        new = builder.add(old, ir.IntType(64)(1))
        return builder.extract_value(builder.cmpxchg(address, old, new, "acq_rel", "acquire"), 1)

    return types.boolean(states, types.intp, types.int64), generate


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """That of arguments[0][arguments[1]]."""
    kind = signature.args[0]
    array = context.make_array(kind)(context, builder, arguments[0])
    return cgutils.get_item_pointer(context, builder, kind, array, [arguments[1]])
