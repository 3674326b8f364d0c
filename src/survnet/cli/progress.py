"""The progress line of a solve on a terminal, and stopping with Ctrl-C."""

import math
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from survnet.cli.console import CLEAR_LINE
from survnet.core.formatting import amount_text, bound_text, gap_text
from survnet.mip.search import Search, Watch

REFRESH_SECONDS = 0.5
DELAY_SECONDS = 1.0  # a solve shorter than this shows nothing


@contextmanager
def stop_signals() -> Iterator[Watch]:
    """Ctrl-C or SIGTERM stops the search as a time limit would. A second Ctrl-C ends the process.

    The solve runs in another thread, so Python handles a signal at once, even during a kernel.
    """
    watch = Watch()

    def stop(number: int, frame: FrameType | None) -> None:
        if watch.stopped and number == signal.SIGINT:
            raise KeyboardInterrupt
        watch.stopped = True

    previous = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield watch
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


@contextmanager
def showing_progress(watch: Watch) -> Iterator[None]:
    finished = threading.Event()

    def tick() -> None:
        while not finished.wait(REFRESH_SECONDS):
            if watch.search and (watch.stopped or watch.search.elapsed > DELAY_SECONDS):
                hint = "stopping; Ctrl-C again aborts" if watch.stopped else "Ctrl-C stops"
                print(
                    f"{CLEAR_LINE}{_state(watch.search)} ({hint})",
                    end="",
                    file=sys.stderr,
                    flush=True,
                )
        print(CLEAR_LINE, end="", file=sys.stderr, flush=True)

    ticker = threading.Thread(target=tick, daemon=True) if sys.stderr.isatty() else None
    try:
        if ticker:
            ticker.start()
        yield
    finally:
        finished.set()
        if ticker:
            ticker.join()


def _state(search: Search) -> str:
    cost, bound = map(search.rescaling.original, (search.objective, search.bound))
    best = f"best {amount_text(cost)}" if math.isfinite(cost) else "no design"
    parts = [f"{search.elapsed:.0f} s", best]
    if math.isfinite(bound):
        parts.append(f"bound {bound_text(bound)}")
    if math.isfinite(cost - bound) and cost != bound:
        parts.append(f"gap {gap_text((cost - bound) / max(abs(cost), abs(bound)))}")
    return ", ".join(parts)
