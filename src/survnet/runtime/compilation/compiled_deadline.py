"""Let kernels call `time_is_up` and `checkpoint`, on the deadline of the thread that runs them."""

import ctypes
from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload, register_jitable

from survnet.runtime.compilation.numba_internals import WITHOUT_REFERENCE_COUNTS
from survnet.runtime.deadline import CELLS_KEY, checkpoint, own_cell, time_is_up

_KEY_SYMBOL = "survnet_deadline_key"
_LOOKUP_SYMBOL = "survnet_thread_value"
binding.add_symbol(_KEY_SYMBOL, CELLS_KEY)
binding.add_symbol(
    _LOOKUP_SYMBOL, ctypes.cast(ctypes.pythonapi.PyThread_tss_get, ctypes.c_void_p).value
)
register_jitable(inline="never", **WITHOUT_REFERENCE_COUNTS)(time_is_up)
register_jitable(inline="never", **WITHOUT_REFERENCE_COUNTS)(checkpoint)


@overload(own_cell, jit_options=WITHOUT_REFERENCE_COUNTS, strict=False)
def _cell_in_kernels(index: Any) -> Callable[..., float]:
    return lambda index: _load_cell(index)  # type: ignore[call-arg]


@intrinsic
def _load_cell(typing_context: Any, index: Any) -> Any:
    """`own_cell` in machine code. It finds the cells by CPython's thread-specific storage.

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
