"""Forked child processes, and the shared memory through which they communicate.

A fork starts at once, with the solve's kernels, closures and search tree in place, and never
imports the user's script again. It is used on Linux only: macOS's libraries do not survive one.
"""

import ctypes
import gc
import logging
import mmap
import os
import pickle
import signal
import struct
import sys
import warnings
import zlib
from contextlib import suppress
from typing import Generic, TypeVar

from survnet.runtime.clock import own_clock
from survnet.runtime.compilation.kernel import DISPATCHER_LOCK
from survnet.runtime.threads import current_core, leave_core

Message = TypeVar("Message")

CAN_FORK = sys.platform == "linux"
MAILBOX_BYTES = 2**27  # pages that are never written take no memory
_PR_SET_PDEATHSIG = 1
_HEADER = struct.Struct("QQI")  # a serial number, the message's length and its checksum


def usable_cores() -> int:
    """How many threads or processes of one solve can run at once."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


class Mailbox(Generic[Message]):
    """The latest message of one writer. Neither side ever waits, even if the other is killed."""

    def __init__(self) -> None:
        self._memory = mmap.mmap(-1, MAILBOX_BYTES)
        self._serial = 0

    def post(self, message: Message) -> None:
        data = pickle.dumps(message)
        self._serial += 1
        self._memory[_HEADER.size : _HEADER.size + len(data)] = data
        _HEADER.pack_into(self._memory, 0, self._serial, len(data), zlib.crc32(data))

    def take(self) -> Message | None:
        """The message, unless it has been taken before or is being overwritten."""
        serial, length, checksum = _HEADER.unpack_from(self._memory)
        if serial == self._serial:
            return None
        data = self._memory[_HEADER.size : _HEADER.size + length]
        if not data or zlib.crc32(data) != checksum:
            return None
        self._serial = serial
        return pickle.loads(data)


class Process:
    """A fork. Both sides return from the constructor, and the child must end by `os._exit`.

    The system kills the child when the thread that forked it ends, in whatever way.

    Raises:
        OSError: The system cannot start another process.
    """

    def __init__(self) -> None:
        from survnet.runtime.compilation.numba_internals import COMPILER_LOCK  # loads numba

        self.exit_code: int | None = None
        parent, parents_core = os.getpid(), current_core()
        # Python warns of the locks that other threads may hold. Those that a solve needs are the
        # compiler's and the clock's, and those are free at a fork.
        with COMPILER_LOCK, DISPATCHER_LOCK, own_clock().lock, warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            self._id = os.fork()
        if self.is_child:
            try:
                _die_with_parent(parent)
                _disable_user_handlers()
                leave_core(parents_core)
            except BaseException:
                os._exit(1)

    @property
    def is_child(self) -> bool:
        return self._id == 0

    def has_ended(self, wait: bool = False) -> bool:
        if self.exit_code is None:
            try:
                ended, status = os.waitpid(self._id, 0 if wait else os.WNOHANG)
            except ChildProcessError:  # the user's program collects its children itself
                ended, status = self._id, 0
            if ended:
                self.exit_code = os.waitstatus_to_exitcode(status)
        return self.exit_code is not None

    def kill(self) -> None:
        if not self.has_ended():
            with suppress(ProcessLookupError):
                os.kill(self._id, signal.SIGKILL)
            self.has_ended(wait=True)


def _die_with_parent(parent: int) -> None:
    failed = ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if failed or os.getppid() != parent:
        raise OSError("the child could outlive its parent")


def _disable_user_handlers() -> None:
    """The child runs none of the user's signal handlers, log handlers or finalisers."""
    gc.freeze()
    logging.disable()
    signal.set_wakeup_fd(-1)
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the main process handles Ctrl-C
