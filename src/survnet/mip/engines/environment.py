"""The process's Gurobi environment. Each one takes a token, so it is opened once and kept.

An environment must not serve two threads at once. A solve therefore borrows it, and another is
opened only for as long as solves overlap. gurobipy is imported on first use.
"""

import atexit
import os
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from survnet.errors import EngineError

PARAMETERS: dict[str, Any] = {
    "OutputFlag": 0,  # before the start, or the licence banner goes to standard output
    "CSQueueTimeout": 10,  # or a full Compute Server keeps us in its queue for ever
}
# Before version 14, Gurobi takes Ctrl-C over even from a worker thread. This parameter is not in
# its manual, but gurobipy 14 has it too.
NO_SIGNALS: dict[str, Any] = {"GURO_PAR_NOSIGNALS": 1}
JOB_REJECTED = 10023  # Gurobi's error code for a Compute Server with no room
# One error code covers both a licence in use and an expired one, so the message must tell.
IN_USE = re.compile(
    r"single-use|use limit|tokens? .*(in use|available)|too many sessions|overage for too long",
    re.IGNORECASE,
)
POLL_SECONDS = 0.05  # between checks of the time, and for an environment that another thread frees
FIRST_PAUSE, LONGEST_PAUSE = 0.25, 8.0  # seconds between two requests, to spare the server


class LicenceInUseError(EngineError):
    """The licence is valid, but others hold all of its seats just now."""


class _Environments:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.idle: Any = None
        self.lent: list[Any] = []


_own = _Environments()
_inherited: list[_Environments] = []  # a parent's, which a forked child must not use or free


@contextmanager
def borrow_environment(
    timeout: float = 0.0, should_stop: Callable[[], bool] = lambda: False
) -> Iterator[Any]:
    """Lend the environment, waiting up to `timeout` seconds for a licence that is in use.

    Raises:
        LicenceInUseError: if none came free in that time, or before `should_stop`.
        gurobipy.GurobiError: if the licence is invalid.
    """
    import gurobipy as gp

    own = _own  # a fork replaces the global
    environment = _wait_for_environment(timeout, should_stop)
    is_reusable = True
    own.lent.append(environment)
    try:
        yield environment
    except gp.GurobiError as error:
        # It may have lost its server or its token, which a new one would ask for again.
        is_reusable = error.errno == gp.GRB.Error.SIZE_LIMIT_EXCEEDED
        raise
    finally:
        with own.lock:
            own.lent.remove(environment)
            if is_reusable and own.idle is None:
                own.idle = environment
                environment = None
        if environment is not None:
            environment.dispose()


def release_environment() -> None:
    """Give the licence back, unless a solve is using it. The next solve asks for it again."""
    if (environment := _take_idle()) is not None:
        environment.dispose()


def _take_idle() -> Any:
    with _own.lock:
        environment = _own.idle
        _own.idle = None
    return environment


def _wait_for_environment(timeout: float, should_stop: Callable[[], bool]) -> Any:
    import gurobipy as gp

    since = next_request = time.monotonic()
    pause = FIRST_PAUSE
    refusal = ""
    while (environment := _take_idle()) is None:
        if time.monotonic() >= next_request:
            try:
                return gp.Env(params=PARAMETERS | (NO_SIGNALS if gp.GRB.VERSION_MAJOR < 14 else {}))
            except gp.GurobiError as error:
                if error.errno != JOB_REJECTED and not IN_USE.search(str(error)):
                    raise
                refusal = str(error)
            next_request = time.monotonic() + pause
            pause = min(2 * pause, LONGEST_PAUSE)
        if _own.lent:
            since = time.monotonic()  # another thread of ours will return its environment
        waited = time.monotonic() - since
        if waited >= timeout or should_stop():
            raise LicenceInUseError(
                f"Gurobi's licence is still in use after {waited:.0f} s ({refusal}); "
                "try again later, or use the engine auto or scip"
            )
        time.sleep(POLL_SECONDS)
    return environment


def _reset_after_fork() -> None:
    global _own
    _inherited.append(_own)
    _own = _Environments()


atexit.register(release_environment)
if hasattr(os, "register_at_fork"):
    # The parent releases its licence first, so that the child can have a single-use licence.
    os.register_at_fork(before=release_environment, after_in_child=_reset_after_fork)
