"""A digest of everything that numba may copy into the machine code of a module's kernels.

numba's own cache looks only at a kernel's file, so it would keep stale copies of the callees and
constants that come from other files.
"""

import hashlib
import re
import sys
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from survnet.runtime import deadline
from survnet.runtime.compilation.plain_python import is_kernel

CACHE_FORMAT = b"checked"  # a release with another format must not share our folders
# Any kernel may hold a copy of the code in these files.
DEADLINE_FILES = Path(deadline.__file__), Path(__file__).with_name("compiled_deadline.py")


@cache
def module_fingerprint(module_name: str) -> str:
    """A digest of a module's source and of the constants, kernels and named tuples it imports."""
    module = sys.modules[module_name]
    source = Path(module.__file__ or "").read_bytes()
    digest = hashlib.sha256(module_name.encode() + source)
    digest.update(CACHE_FORMAT)
    for path in DEADLINE_FILES:
        digest.update(path.read_bytes())
    if module_name == "survnet.runtime.phases":
        digest.update(Path(__file__).with_name("compiled_phases.py").read_bytes())
    for name, value in sorted(_visible_values(module, source).items()):
        if (text := _constant_text(value)) is not None:
            digest.update(f"{name}={text}".encode())
        elif _is_compiled_code(value):
            home = value.__module__
            if home != module_name and getattr(sys.modules.get(home), "__file__", None):
                digest.update(module_fingerprint(home).encode())
    return digest.hexdigest()[:16]


def _visible_values(module: ModuleType, source: bytes) -> dict[str, Any]:
    """The module's globals, and what it names as `m.x` in modules that are not libraries."""
    values = dict(vars(module))
    for name in set(re.findall(r"\b\w++(?:\.\w+)+", source.decode(errors="replace"))):
        first, *attributes = name.split(".")
        value = values.get(first)
        while attributes and isinstance(value, ModuleType) and not _is_library(value):
            value = values[name] = vars(value).get(attributes.pop(0))
    # Names such as `__file__` differ between copies of the code.
    return {name: value for name, value in values.items() if not name.endswith("__")}


def _constant_text(value: Any) -> str | None:
    """The value as text, if it is a constant that a kernel can use."""
    if isinstance(value, int | float | complex | str | np.generic):
        return f"{value}"
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return f"{value.dtype}{value.shape}{value.tobytes().hex()}"
    return str(list(map(_constant_text, value))) if isinstance(value, tuple) else None


def _is_compiled_code(value: Any) -> bool:
    """Whether it is a kernel, a named tuple's class, or may be a `register_jitable`."""
    if isinstance(value, type):
        return issubclass(value, tuple)
    return is_kernel(value) or "register_jitable" in getattr(value, "__globals__", {})


def _is_library(module: ModuleType) -> bool:
    top = module.__name__.partition(".")[0]
    is_installed = "-packages" in (getattr(module, "__file__", None) or "")
    return top in sys.stdlib_module_names or (is_installed and top != "survnet")
