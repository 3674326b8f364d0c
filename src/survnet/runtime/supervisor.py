"""Run one stage of a solve in its own thread, and return on time whatever that thread does.

Kernels and engines release the interpreter lock, so the calling thread stays free to watch the
clock and to handle signals. Work that is late is abandoned, and ends at its next `checkpoint`.
"""

import atexit
import contextvars
import gc
import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from survnet.runtime.clock import adopt_clock, clock, own_clock
from survnet.runtime.deadline import ABANDONED, NOW, PHASE_END, STOPPED, Abandoned, Deadline
from survnet.runtime.memory import is_out_of_memory
from survnet.runtime.threads import start

Value = TypeVar("Value")

TICK = 0.02  # seconds between two readings of the clock; each costs the solve some microseconds
# An answer is due 1 s after the time limit and 2 s after an interrupt. Of that, the work gets this
# grace period to return its best result. The rest is for checking the design.
GRACE = 0.3
UNWIND_TIMEOUT = 0.05  # abandoned work that has ended by then does not compete with the checker
EXIT_TIMEOUT = 10.0  # how long the program's exit waits for abandoned work
THREAD_NAME = "survnet-solve"

_deadline = contextvars.ContextVar[Deadline | None]("deadline", default=None)


@dataclass(frozen=True)
class Outcome(Generic[Value]):
    """`value` is None if the work was abandoned, or ran out of memory.

    `stopped` says whether a limit cut the work short: time, an interrupt, or memory.
    """

    value: Value | None
    stopped: bool
    out_of_memory: bool = False


def supervise(
    work: Callable[[], Value],
    seconds: float = math.inf,
    interrupted: Callable[[], bool] = lambda: False,
) -> Outcome[Value]:
    """Call `work`, and wait at most `GRACE` beyond `seconds`, or beyond the interrupt.

    Raises:
        Whatever `work` raised in time, except for a failed allocation, and KeyboardInterrupt.
    """
    try:
        return _watch(work, seconds, interrupted)
    except Exception as error:
        if not is_out_of_memory(error):
            raise
    gc.collect()  # the traceback's frames hold the work's memory, which the checker needs now
    return Outcome(None, stopped=True, out_of_memory=True)


def _watch(
    work: Callable[[], Value], seconds: float, interrupted: Callable[[], bool]
) -> Outcome[Value]:
    worker = _Worker(work)
    cells = worker.deadline.cells
    end = cells[NOW] + seconds
    cells[STOPPED] = seconds <= 0 or interrupted()
    try:
        start(worker)
        while not (cells[STOPPED] or worker.finished.wait(TICK)):
            cells[NOW] = clock()
            cells[STOPPED] = cells[NOW] >= end or interrupted()
        # The clock is paused while a kernel compiles, but an interrupt does not wait for that.
        end_of_grace = clock() + GRACE
        while not (worker.finished.wait(TICK) or clock() >= end_of_grace):
            if interrupted():
                worker.finished.wait(GRACE)
                break
        in_time = worker.finished.is_set()
    finally:
        stopped = bool(cells[STOPPED])
        cells[STOPPED] = cells[ABANDONED] = True
        if worker.is_alive():
            worker.join(UNWIND_TIMEOUT)
    if in_time and worker.error is not None:
        raise worker.error
    return Outcome(worker.value if in_time else None, stopped)


def abandoned_work() -> list[threading.Thread]:
    """The solving threads that are still alive. Between solves, these are the abandoned ones."""
    return [thread for thread in threading.enumerate() if thread.name == THREAD_NAME]


def own_deadline() -> Deadline | None:
    """The deadline of the supervised work that this thread does, or has a share in."""
    return _deadline.get()


def deadline_updater(keep_phase: bool) -> Callable[[], None]:
    """A function that advances the deadline's time, for a forked child, which has no supervisor."""
    cells = (own_deadline() or Deadline()).cells
    if not keep_phase:
        cells[PHASE_END] = math.inf
    solves_clock = own_clock()

    def tick() -> None:
        cells[NOW] = solves_clock()

    return tick


class _Worker(threading.Thread, Generic[Value]):
    def __init__(self, work: Callable[[], Value]) -> None:
        super().__init__(name=THREAD_NAME, daemon=True)
        self.deadline = Deadline()
        self.finished = threading.Event()
        self.value: Value | None = None
        self.error: BaseException | None = None
        self._work = work
        self._callers_context = contextvars.copy_context()
        self._callers_context.run(_deadline.set, self.deadline)
        self._callers_clock = own_clock()

    def run(self) -> None:
        try:
            adopt_clock(self._callers_clock)
            with self.deadline.governing_this_thread():
                self.value = self._callers_context.run(self._work)
        except Abandoned:
            pass
        except BaseException as error:
            self.error = error
        finally:
            self.finished.set()


@atexit.register
def _let_abandoned_work_end() -> None:
    """An engine that is still running while Python shuts down can crash the process."""
    for thread in abandoned_work():
        thread.join(EXIT_TIMEOUT)
