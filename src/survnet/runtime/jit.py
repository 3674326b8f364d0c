"""Compile kernels with numba, behind a cache that is safe to edit and to install read-only.

numba's own cache looks only at a kernel's file, so it would keep stale copies of callees and
constants from other files. Here a module's cache folder is named after all of those. For that
to work, import kernels and constants by name (`from m import f`).
"""

import hashlib
import logging
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event
from numba.core.caching import UserProvidedCacheLocator
from numba.core.dispatcher import Dispatcher

from survnet.runtime import deadline

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, and keep the machine code between runs."""
    return _compiled(function)


def inner_kernel(function: Function) -> Function:
    """A kernel that neither makes nor returns an array, and so is spared counting references."""
    return _compiled(function, _nrt=False)


def vector_kernel(function: Function) -> Function:
    """An inner kernel whose sums may be reordered, so that they run on vector instructions."""
    return _compiled(function, _nrt=False, fastmath={"reassoc", "contract"})


def _compiled(function: Function, **options: Any) -> Function:
    options["nogil"] = True  # so that the supervisor can act while a kernel runs
    root = _cache_root()
    if root is None:
        return cast(Function, numba.njit(**options)(function))
    config: Any = numba.config
    users = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
    config.CACHE_DIR = str(root / _fingerprint(function.__module__))
    config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_Locator.__name__}"
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = users


class _Locator(UserProvidedCacheLocator):
    """Ignores where the source lies, so that all copies of the same code share one cache."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return ""


@cache
def _cache_root() -> Path | None:
    root = Path(os.environ.get("SURVNET_CACHE_DIR") or platformdirs.user_cache_dir("survnet"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return None
    return root


@cache
def _fingerprint(module_name: str) -> str:
    module = sys.modules[module_name]
    digest = hashlib.sha256(module_name.encode() + Path(module.__file__ or "").read_bytes())
    digest.update(Path(deadline.__file__).read_bytes())  # any kernel may hold a copy of its code
    for name, value in sorted(vars(module).items()):
        is_record = isinstance(value, type) and issubclass(value, tuple)
        if isinstance(value, int | float):
            digest.update(f"{name}={value}".encode())
        elif isinstance(value, Dispatcher) or is_record:
            home = value.__module__
            if home != module_name and getattr(sys.modules.get(home), "__file__", None):
                digest.update(_fingerprint(home).encode())
    return digest.hexdigest()[:16]


class _CompileNotice(event.Listener):
    """Logs once, on a cache miss, why the run is slow to start."""

    given = False

    def on_start(self, event: Any) -> None:
        if not self.given and event.data["dispatcher"].py_func.__module__.startswith("survnet"):
            self.given = True
            logging.getLogger("survnet").info("Compiling for this machine; later runs skip this.")

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
