"""Run a command under a time limit, so that no process of it outlives the caller.

A process that is killed cannot stop its children. So the command's parent is a watchdog, which is
this file run as a script. It reads a pipe from the caller, which the system closes when the caller
ends in any way. The watchdog leads a new process group, which the command shares.
"""

import ctypes
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

import psutil

_PR_SET_CHILD_SUBREAPER = 36
_REPORT = "exit.json"


@dataclass(frozen=True)
class Invocation:
    """A command and its limits.

    Attributes:
        scratch: A temporary folder, which is removed if the caller dies.
        stop_after, kill_after: Seconds until SIGTERM, and from then until SIGKILL.
        stdout: A file for its standard output. By default that is the caller's.
    """

    words: list[str]
    scratch: str
    stop_after: float
    kill_after: float
    stdin: str = os.devnull
    stdout: str | None = None


@dataclass(frozen=True)
class ExitStatus:
    """How a command ended. After a signal, `exit_code` is the signal's number, negated."""

    exit_code: int
    was_stopped: bool
    seconds: float
    cpu_seconds: float


def run_watched(invocation: Invocation, environment: Mapping[str, str]) -> ExitStatus:
    """Returns when no process of the command is left. Raises `OSError` if it cannot start."""
    command = [sys.executable, "-P", __file__, json.dumps(asdict(invocation))]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, env=environment, start_new_session=True
    ) as watchdog:
        watchdog.wait()
    with suppress(ProcessLookupError, PermissionError):  # in case the watchdog was killed
        os.killpg(watchdog.pid, signal.SIGKILL)
    report = Path(invocation.scratch, _REPORT)
    if not report.exists():
        raise OSError("its process group was killed")
    exit_status = json.loads(report.read_text("utf-8"))
    if isinstance(exit_status, str):
        raise OSError(exit_status)
    return ExitStatus(**exit_status)


def _main(invocation: Invocation) -> None:
    signal.signal(signal.SIGTERM, lambda *_: None)  # unlike SIG_IGN, this is not inherited
    if sys.platform == "linux":  # adopt orphans, also those that have left the group
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1))
    wake = threading.Event()
    caller_is_gone = _when_done(lambda: os.read(0, 1), wake)
    try:
        try:
            report = json.dumps(asdict(_run(invocation, wake)))
        except OSError as error:
            report = json.dumps(error.strerror)
        if caller_is_gone.is_set():
            shutil.rmtree(invocation.scratch, ignore_errors=True)
        else:
            Path(invocation.scratch, _REPORT).write_text(report, "utf-8")
    finally:
        os.killpg(0, signal.SIGKILL)


def _run(invocation: Invocation, wake: threading.Event) -> ExitStatus:
    with ExitStack() as files:
        stdin = files.enter_context(open(invocation.stdin, "rb"))
        stdout = files.enter_context(open(invocation.stdout, "wb")) if invocation.stdout else None
        started = time.perf_counter()
        program = subprocess.Popen(invocation.words, stdin=stdin, stdout=stdout)
    has_ended = _when_done(program.wait, wake)
    was_stopped = not wake.wait(min(invocation.stop_after, threading.TIMEOUT_MAX))
    if was_stopped:
        deadline = time.perf_counter() + invocation.kill_after
        os.killpg(0, signal.SIGTERM)
        # A wrapper script ends at once, while the solver that it started is still writing.
        while time.perf_counter() < deadline and _living_descendants():
            time.sleep(0.02)
    seconds = time.perf_counter() - started
    while descendants := _living_descendants():
        for process in descendants:
            with suppress(psutil.NoSuchProcess):
                process.kill()
    has_ended.wait()
    with suppress(ChildProcessError):  # a process's CPU time counts once it has been waited for
        while True:
            os.wait()
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return ExitStatus(program.returncode, was_stopped, seconds, usage.ru_utime + usage.ru_stime)


def _living_descendants() -> list[psutil.Process]:
    living = []
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            if process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1:
                living.append(process)
    return living


def _when_done(wait: Callable[[], object], wake: threading.Event) -> threading.Event:
    """An event that is set, and `wake` with it, when the call returns."""
    is_done = threading.Event()

    def watch() -> None:
        wait()
        is_done.set()
        wake.set()

    threading.Thread(target=watch, daemon=True).start()
    return is_done


if __name__ == "__main__":
    _main(Invocation(**json.loads(sys.argv[1])))
