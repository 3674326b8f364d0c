"""How much memory is left, and how the libraries report a failed allocation."""

import errno
import math
import mmap
import sys
from pathlib import Path

# Starting a thread or loading a library without memory raises a general error with these words.
NO_STACK = "can't start new thread"
NO_ROOM_FOR_A_LIBRARY = ("failed to map segment", "cannot map zero-fill pages", "allocate memory")


def megabytes_under_limit() -> float:
    """What is left of the process's address space, as `ulimit -v` and some clusters limit it."""
    if sys.platform != "linux":
        return math.inf
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY:
        return math.inf
    pages = int(Path("/proc/self/statm").read_text().split()[0])
    return max(0, limit - pages * mmap.PAGESIZE) / 2**20


def require_free_memory(megabytes: int) -> None:
    """Raise `MemoryError` ahead of a step that would hang or end the process for lack of memory."""
    try:
        mmap.mmap(-1, megabytes * 2**20, access=mmap.ACCESS_COPY).close()
    except OSError:
        raise MemoryError from None


def is_out_of_memory(error: BaseException) -> bool:
    """Whether `error`, or one that it was raised from, comes from an allocation that failed."""
    if error.__cause__ is not None and is_out_of_memory(error.__cause__):
        return True
    if isinstance(error, RuntimeError):
        return NO_STACK in str(error)
    if isinstance(error, ImportError):
        return any(words in str(error) for words in NO_ROOM_FOR_A_LIBRARY)
    if isinstance(error, OSError):
        return error.errno == errno.ENOMEM
    return isinstance(error, MemoryError)
