"""Work of any kind comes to an end, and each solve has a deadline of its own."""

import math
import threading

import numpy as np
import pytest

from survnet.graph.flows import flow_network, max_flow
from survnet.runtime.deadline import checkpoint, phase, time_is_up
from survnet.runtime.jit import kernel
from survnet.runtime.supervisor import abandoned_work, supervise


@kernel
def improve_until_time_is_up():
    rounds = 0
    while not time_is_up():
        rounds += 1
    return rounds


@kernel
def flows_for_ever(network):
    while max_flow(network, 0, 1, 1.0) > 0:
        pass


def wait_for_abandoned_work():
    for thread in abandoned_work():
        thread.join(60)
    assert not abandoned_work()


def test_values_and_errors_come_back():
    outcome = supervise(lambda: 7)
    assert (outcome.value, outcome.stopped) == (7, False)
    with pytest.raises(ZeroDivisionError):
        supervise(lambda: 1 / 0)


def test_a_kernel_sees_the_time_limit(monkeypatch):
    monkeypatch.setattr("survnet.runtime.supervisor.GRACE", 60)
    outcome = supervise(improve_until_time_is_up, 0.05)
    assert outcome.stopped
    assert outcome.value >= 0


def test_a_kernel_that_knows_of_no_deadline_is_ended_by_its_flows():
    network = flow_network(2, np.array([[0, 1]]), np.ones(1), np.ones(1))
    assert supervise(lambda: flows_for_ever(network), 0.05).value is None
    wait_for_abandoned_work()


def test_the_answer_does_not_wait_for_work_that_ignores_the_deadline():
    release = threading.Event()
    outcome = supervise(release.wait, interrupted=lambda: True)
    assert (outcome.value, outcome.stopped) == (None, True)
    assert abandoned_work()
    assert supervise(time_is_up).value is False  # the next solve has its own deadline
    release.set()
    wait_for_abandoned_work()


def test_a_phase_ends_early_and_the_solve_goes_on():
    def work():
        with phase(0.05):
            improve_until_time_is_up()
        return time_is_up()

    outcome = supervise(work, math.inf)
    assert (outcome.value, outcome.stopped) == (False, False)


def test_outside_a_solve_time_is_never_up():
    with phase(0):
        checkpoint()
        assert not time_is_up()
