"""A solve as a person at a terminal sees it: a line of progress, and Ctrl-C for the best so far."""

import math
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from survnet.mip.search import Search, Watch

TICK = 0.5  # seconds
QUIET = 1.0  # a solve shorter than this shows nothing
CLEAR = "\r\x1b[K"


@contextmanager
def watching() -> Iterator[Watch]:
    watch, finished = Watch(), threading.Event()

    def interrupt(number: int, frame: FrameType | None) -> None:
        if watch.stopped:
            raise KeyboardInterrupt
        watch.stopped = True

    def tick() -> None:
        while not finished.wait(TICK):
            if watch.search and (watch.stopped or watch.search.elapsed > QUIET):
                hint = "stopping; Ctrl-C again aborts" if watch.stopped else "Ctrl-C stops"
                print(
                    f"{CLEAR}{_state(watch.search)} ({hint})", end="", file=sys.stderr, flush=True
                )
        print(CLEAR, end="", file=sys.stderr, flush=True)

    previous = signal.signal(signal.SIGINT, interrupt)
    ticker = threading.Thread(target=tick, daemon=True) if sys.stderr.isatty() else None
    try:
        if ticker:
            ticker.start()
        yield watch
    finally:
        finished.set()
        if ticker:
            ticker.join()
        signal.signal(signal.SIGINT, previous)


def _state(search: Search) -> str:
    cost, bound = search.objective, search.bound
    parts = [f"{search.elapsed:.0f} s", f"best {cost:,.7g}" if math.isfinite(cost) else "no design"]
    if math.isfinite(bound):
        parts.append(f"bound {bound:,.7g}")
    if math.isfinite(cost - bound) and cost != bound:
        parts.append(f"gap {(cost - bound) / max(abs(cost), abs(bound)):.1%}")
    return ", ".join(parts)
