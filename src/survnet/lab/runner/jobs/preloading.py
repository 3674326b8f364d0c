"""Load the modules and kernels that a child has used into the worker that forks the next one.

Later children then start with that code in memory. The worker itself never runs a solver, which
could crash it or leave threads that do not survive a fork.
"""

import sys
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from numba.core import event

from survnet.runtime.compilation.kernel import Kernel


@dataclass(frozen=True)
class LoadedCode:
    """survnet's loaded modules, and (module, name, signature) of each loaded kernel."""

    modules: list[str] = field(default_factory=list)
    kernels: list[tuple[str, str, Any]] = field(default_factory=list)


def loaded_code() -> LoadedCode:
    modules = [name for name in sys.modules if name.startswith("survnet.")]
    kernels = []
    for module in modules:
        for name, value in vars(sys.modules[module]).items():
            if isinstance(value, Kernel) and value.__module__ == module:
                kernels += [(module, name, signature) for signature in value.signatures]
    return LoadedCode(modules, kernels)


def preload(loaded: LoadedCode) -> None:
    for module in loaded.modules:
        import_module(module)
    for module, name, signature in loaded.kernels:
        kernel = getattr(sys.modules[module], name)
        if signature not in kernel.signatures:
            kernel.dispatcher.compile(signature)


def flag_compiling(depth: Any) -> None:
    """Keep the shared `depth.value` above 0 while this process compiles."""

    class Flag(event.Listener):
        def on_start(self, event: Any) -> None:
            depth.value += 1

        def on_end(self, event: Any) -> None:
            depth.value -= 1

    event.register("numba:compiler_lock", Flag())
