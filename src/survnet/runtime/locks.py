"""A lock between processes that saves work, and that nothing depends on for being right."""

import errno
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

PATIENCE = 120.0  # seconds; a holder that takes longer may have been suspended, as by Ctrl-Z
RETRY_SECONDS = 0.005  # short, since a holder that only loads a kernel is done in milliseconds


@contextmanager
def taking_turns(path: Path, patience: float = PATIENCE) -> Iterator[None]:
    """Wait until no other process is inside with this `path`, but at most `patience` seconds.

    The system frees the lock of a process that dies, and a forked child does not inherit it.
    Where no lock can be had (a read-only folder, some network file systems, Windows), nobody waits.
    """
    with ExitStack() as open_files:
        with suppress(OSError):
            file = open_files.enter_context(path.open("ab"))
            _lock_until_closed(file, patience)
        yield


def _lock_until_closed(file: BinaryIO, patience: float) -> None:
    if sys.platform == "win32":
        return
    import fcntl

    give_up_at = time.monotonic() + patience
    while True:
        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        except OSError as error:
            is_held = error.errno in (errno.EACCES, errno.EAGAIN)
            if not is_held or time.monotonic() >= give_up_at:
                return
        time.sleep(RETRY_SECONDS)
