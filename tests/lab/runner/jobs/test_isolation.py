import faulthandler
import os
import resource
import signal
import time

import numpy as np
import psutil
import pytest

from survnet.graph.arrays import components
from survnet.lab.runner.jobs import isolation
from survnet.lab.runner.jobs.isolation import Worker, timeout_paused
from survnet.runtime.clock import compile_seconds
from tests.support.miniature import plan, run


def segfault():
    faulthandler.disable()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.raise_signal(signal.SIGSEGV)


def interrupted():
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("function", "kind", "message"),
    [
        (segfault, "crash", "SIGSEGV"),
        (lambda: os._exit(3), "crash", "code 3"),
        (lambda: 1 / 0, "exception", "ZeroDivisionError"),
    ],
)
def test_a_fault_is_an_outcome_and_the_worker_goes_on(function, kind, message):
    worker = Worker(60, 1e6)
    fault = worker.call(function).fault
    assert fault.kind == kind
    assert message in fault.message
    assert worker.call(lambda: 42).value == 42


def test_a_hang_is_ended():
    assert Worker(0.1, 1e6).call(signal.pause).fault.kind == "timeout"


def test_too_much_memory_is_ended():
    assert Worker(60, 1).call(lambda: time.sleep(60)).fault.kind == "memory"


@pytest.mark.parametrize("function", [interrupted, lambda: signal.raise_signal(signal.SIGINT)])
def test_ctrl_c_is_no_outcome(function):
    before = set(psutil.Process().children())
    with pytest.raises(KeyboardInterrupt):
        Worker(60, 1e6).call(function)
    assert set(psutil.Process().children()) <= before


def test_peak_memory_is_each_runs_own():
    worker = Worker(60, 1e6)
    large = worker.call(lambda: np.ones(100 * 2**17).sum())
    assert large.peak_memory_mb > worker.call(lambda: 0).peak_memory_mb + 50


def test_later_children_inherit_kernels():
    def seconds_loading():
        before = compile_seconds()
        components(2, np.array([[0, 1]]), -1)
        return compile_seconds() - before

    worker = Worker(60, 1e6)
    worker.call(seconds_loading)
    assert worker.call(seconds_loading).value == 0


def test_an_excused_wait_is_no_hang():
    def wait():
        with timeout_paused():
            time.sleep(1.5)

    assert Worker(1, 1e6).call(wait).fault is None


def test_children_that_are_spawned_as_on_macos(monkeypatch):
    monkeypatch.setattr(isolation, "START_METHOD", "spawn")
    runs = run(plan({"point_replicates": 2}))
    assert runs["status"].to_list() == ["optimal", "optimal"]
