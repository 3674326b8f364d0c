"""Run a function in a child process, so that its crash, hang or memory use is its own."""

import faulthandler
import gc
import multiprocessing
import os
import resource
import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import psutil

from survnet.errors import LicenceError
from survnet.lab.runner.jobs.preloading import LoadedCode, flag_compiling, loaded_code, preload
from survnet.lab.runner.records.model import Fault
from survnet.mip.engines.environment import LicenceInUseError, release_environment

POLL_SECONDS = 0.1
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
# macOS's system libraries, which the solvers load, may crash in a child that was only forked.
START_METHOD = "spawn" if sys.platform == "darwin" else "fork"

_pauses: Any = None  # in a child: a shared counter, which is positive while the timeout is paused


@dataclass(frozen=True)
class Outcome:
    """A function's value, or the fault that ended it."""

    value: Any
    fault: Fault | None
    wall_seconds: float
    peak_memory_mb: float


class Worker:
    """Starts a child for each call. Later children begin with the kernels that earlier ones loaded.

    Args:
        seconds: A child is killed after this long, not counting time spent compiling.
        memory_mb: A child is killed when it holds more than this.
        has_descendants: Whether the child starts processes, whose memory then counts too.

    Attributes:
        overtime: How much longer than `seconds` the calls so far took, by waiting or compiling.
    """

    def __init__(self, seconds: float, memory_mb: float, has_descendants: bool = False) -> None:
        self.has_descendants = has_descendants
        self.seconds = seconds
        self.memory_mb = memory_mb
        self.overtime = 0.0
        self._loaded = LoadedCode()

    def call(self, function: Callable[[], Any], log: Path | None = None) -> Outcome:
        """The child prints to `log`. `function` must be one that can be pickled.

        Raises:
            KeyboardInterrupt: if the child is told to stop.
            LicenceInUseError: if the child does. That says nothing about the run.
        """
        context: Any = multiprocessing.get_context(START_METHOD)
        if START_METHOD == "fork":
            preload(self._loaded)  # once, for all children
            # Or the child's first full collection would copy all these pages, on the run's clock.
            gc.freeze()
        receiver, sender = context.Pipe(duplex=False)
        pauses = context.RawValue("i", 0)
        arguments = function, sender, receiver, pauses, log, self._loaded
        child = context.Process(target=_child, args=arguments)
        started = time.perf_counter()
        child.start()
        try:
            sender.close()
            fault, peak = self._watch(psutil.Process(child.pid), receiver, pauses)
            value = None
            if fault is None:
                try:
                    value, fault, own_peak, self._loaded = receiver.recv()
                    peak = max(peak, own_peak)
                except (EOFError, OSError):
                    child.join()
                    fault = _crash(child.exitcode or 0)
            if isinstance(value, LicenceInUseError):
                raise value
            wall_seconds = time.perf_counter() - started
            self.overtime += max(0.0, wall_seconds - self.seconds)
            return Outcome(value, fault, wall_seconds, peak)
        finally:
            child.kill()
            child.join()
            receiver.close()

    def _watch(
        self, child: psutil.Process, receiver: Connection, pauses: Any
    ) -> tuple[Fault | None, float]:
        """Wait until the child answers, dies or passes a limit. Also gives the peak memory."""
        spent = 0.0
        peak = 0.0
        while not receiver.poll(POLL_SECONDS):
            # Counting polls, not the clock, keeps a suspended job from looking hung.
            if not pauses.value:
                spent += POLL_SECONDS
            with suppress(psutil.Error):
                others = child.children(recursive=True) if self.has_descendants else []
                peak = max(peak, sum(each.memory_info().rss for each in (child, *others)) / 2**20)
            if peak > self.memory_mb:
                return Fault(kind="memory", message=f"held over {self.memory_mb:g} MB"), peak
            if spent > self.seconds:
                return Fault(kind="timeout", message=f"no answer after {self.seconds:g} s"), peak
        return None, peak


@contextmanager
def timeout_paused() -> Iterator[None]:
    """In a child, exclude the time of this block from the worker's timeout."""
    if _pauses is None:
        yield
        return
    _pauses.value += 1
    try:
        yield
    finally:
        _pauses.value -= 1


def _child(
    function: Callable[[], Any],
    sender: Connection,
    receiver: Connection,
    pauses: Any,
    log: Path | None,
    loaded: LoadedCode,
) -> None:
    global _pauses
    _pauses = pauses
    receiver.close()  # or a send would block for ever once the worker is gone
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if log:
        log.parent.mkdir(parents=True, exist_ok=True)
        sys.stdout = sys.stderr = log.open("w", buffering=1, encoding="utf-8")
        for stream in (1, 2):
            os.dup2(sys.stdout.fileno(), stream)
    faulthandler.enable(2)
    flag_compiling(pauses)
    value = None
    fault = None
    try:
        preload(loaded)  # a forked child has it all already
        value = function()
    except KeyboardInterrupt:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
    except LicenceInUseError as error:
        value = error
    except LicenceError as error:
        fault = Fault(kind="licence", message=str(error))
    except Exception as error:
        traceback.print_exc()
        fault = Fault(kind="exception", message=f"{type(error).__name__}: {error}")
    release_environment()  # the worker kills us next, and a server would keep the seat a while
    sys.stdout.flush()
    sys.stderr.flush()
    # The system counts bytes on macOS, and kilobytes elsewhere.
    unit = 2**20 if sys.platform == "darwin" else 2**10
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    sender.send((value, fault, peak, loaded_code()))


def _crash(exit_code: int) -> Fault:
    """A process that a signal ended has that signal's number, negated, as its exit code."""
    if -exit_code in STOP_SIGNALS:
        raise KeyboardInterrupt
    if exit_code < 0:
        return Fault(kind="crash", message=f"killed by {signal.Signals(-exit_code).name}")
    return Fault(kind="crash", message=f"exited with code {exit_code} and no result")
