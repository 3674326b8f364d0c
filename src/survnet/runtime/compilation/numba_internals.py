"""Every use of a part of numba that it does not document, each with a fallback.

If a release of numba drops one of these parts, survnet gives the same answers, and only loses time
or its guard against a bad cache. tests/runtime/compilation/test_cache.py shows that they
work, and that survnet runs without them.
"""

import pickle
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numba
import numpy as np

CodeFinder = Callable[..., Callable[..., Any]]
"""Given a call's arguments, it returns the function to call with them."""


def _find(module: str, name: str) -> Any:
    """A name from one of numba's modules, or None if this release does not have it."""
    try:
        return getattr(import_module(module), name, None)
    except ImportError:
        return None


_CpuOptions = _find("numba.core.cpu", "CPUTargetOptions")
_FolderLocator: Any = _find("numba.core.caching", "UserProvidedCacheLocator")
_compiler_lock = _find("numba.core.compiler_lock", "global_compiler_lock")
_serialize = _find("numba.core.serialize", "dumps")
_make_quicksort = _find("numba.misc.quicksort", "make_py_quicksort")

WITHOUT_REFERENCE_COUNTS: Any = {"_nrt": False} if hasattr(_CpuOptions, "_nrt") else {}
"""Options for a function that makes no array. Fallback: it counts references, and is slower."""

WITHOUT_C_WRAPPER: Any = (
    {"no_cfunc_wrapper": True} if hasattr(_CpuOptions, "no_cfunc_wrapper") else {}
)
"""Options for a function that is never passed as a value. Fallback: it compiles more slowly."""

COMPILER_LOCK: Any = getattr(_compiler_lock, "_lock", None) or threading.RLock()
"""Whoever holds it is the only thread to compile. It is the bare lock, so the clock keeps running.

Fallback: another thread may compile, and a fork of the process then cannot.
"""

if _FolderLocator is not None:

    class _Locator(_FolderLocator):
        """Ignores where the source lies, so that all copies of the same code share one cache."""

        @classmethod
        def get_suitable_cache_subpath(cls, py_file: str) -> str:
            return ""

        def ensure_cache_path(self) -> None:
            """numba would refuse a folder that it cannot write, though it can read it."""
            with suppress(OSError):
                Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)


@contextmanager
def caching_in(folder: Path) -> Iterator[None]:
    """Functions that are decorated inside keep their machine code in `folder`.

    The two settings are numba's NUMBA_CACHE_DIR and NUMBA_CACHE_LOCATOR_CLASSES; only the
    locator's base class is internal. Fallback: each copy of the code has a subfolder of its own.
    """
    settings = {"CACHE_DIR": str(folder)}
    if _FolderLocator is not None:
        settings["CACHE_LOCATOR_CLASSES"] = f"{__name__}._Locator"
    users_settings = {name: getattr(numba.config, name, "") for name in settings}
    vars(numba.config).update(settings)
    try:
        yield
    finally:
        vars(numba.config).update(users_settings)


class _CheckedFiles:
    """A function's files in the cache, where any damage counts as a cache miss.

    Damaged machine code would crash LLVM, so each entry has a checksum. It also holds its own key:
    after a failed write, the index may name a file that was written for other argument types.
    """

    def __init__(self, files: Any) -> None:
        self._files = files

    def load(self, key: Any) -> Any:
        try:
            if (entry := self._files.load(key)) is None:
                return None
            checksum, content = entry
            if zlib.crc32(content) != checksum:
                return None
            own_key, code = pickle.loads(content)
        except Exception:  # a damaged pickle can raise anything
            self.flush()  # numba cannot save to an index that it cannot read
            return None
        return code if own_key == key else None

    def save(self, key: Any, code: Any) -> None:
        content = _serialize((key, code))
        with suppress(Exception):  # no room, no permission, or an index that is still damaged
            self._files.save(key, (zlib.crc32(content), content))

    def flush(self) -> None:
        with suppress(OSError):
            self._files.flush()


def tolerate_bad_cache(dispatcher: Any) -> None:
    """Compile anew what is damaged, and go on if it cannot be saved. Fallback: numba raises."""
    cache: Any = getattr(dispatcher, "_cache", None)
    if hasattr(cache, "_cache_file") and _serialize is not None:
        cache._cache_file = _CheckedFiles(cache._cache_file)


def compile_within(dispatcher: Any, context: Callable[[], AbstractContextManager[None]]) -> None:
    """Let a jitted function look into its cache, compile and save, all inside `context()`.

    numba's own lock is taken first. So only one thread of a process is ever inside such a
    context. The clock is paused while it waits there, but not while it waits for another thread.
    Fallback: no context is entered.
    """
    load_or_compile = getattr(dispatcher, "compile", None)
    if load_or_compile is None or _compiler_lock is None:
        return

    def compile_in_context(signature: Any) -> Any:
        with COMPILER_LOCK, _compiler_lock, context():
            return load_or_compile(signature)

    dispatcher.compile = compile_in_context


def on_missing_code(dispatcher: Any, choose: CodeFinder) -> None:
    """Ask `choose(dispatcher, load_or_compile, *arguments)` where no loaded code fits a call.

    Other calls cost no more than before. Fallback: numba loads or compiles without asking.
    """
    load_or_compile = getattr(dispatcher, "_compile_for_args", None)
    if load_or_compile is not None:
        dispatcher._compile_for_args = partial(choose, dispatcher, load_or_compile)


def as_passed(argument: Any) -> Any:
    """An argument of such a call, less the wrapper that numba puts around a default value.

    Fallback: the wrapper stays, and the call needs machine code.
    """
    return argument.value if type(argument).__name__ == "OmittedArg" else argument


def quicksort_order(values: np.ndarray) -> np.ndarray:
    """What `np.argsort` gives in a kernel. Fallback: it raises, and the kernel is compiled."""
    return _make_quicksort(is_argsort=True).run_quicksort(values)
