"""A shared loop gives what the plain loop gives, and its threads obey the solve's deadline."""

import threading

import pytest

from survnet.runtime import parallel_loop
from survnet.runtime.deadline import phase, time_is_up
from survnet.runtime.parallel_loop import parallel_map, thread_count, using_spare_cores
from survnet.runtime.supervisor import supervise


def on_two_threads(function):
    """The function's value in each of two threads. The barrier keeps one from doing both."""
    barrier = threading.Barrier(2, timeout=60)
    with using_spare_cores(lambda: 1):
        return parallel_map(lambda item: (barrier.wait(), function(item))[1], [0, 1])


@pytest.mark.parametrize("spare", [0, 1, 5])
@pytest.mark.parametrize("length", [0, 1, 50])
def test_the_values_come_in_the_order_of_the_items(spare, length):
    with using_spare_cores(lambda: spare):
        assert parallel_map(str, range(length)) == list(map(str, range(length)))


def test_a_loop_inside_a_shared_loop_starts_no_threads():
    assert on_two_threads(lambda item: thread_count()) == [1, 1]


@pytest.mark.parametrize("failing", [0, 1])
def test_an_error_in_either_thread_reaches_the_caller(failing):
    with pytest.raises(ZeroDivisionError):
        on_two_threads(lambda item: 1 / (item - failing))


def test_all_threads_see_the_end_of_a_phase():
    def work():
        before = on_two_threads(lambda item: time_is_up())
        with phase(-60):
            return before, on_two_threads(lambda item: time_is_up())

    assert supervise(work).value == ([False, False], [True, True])


def test_the_caller_does_it_all_if_no_thread_can_start(monkeypatch):
    def refuse(call):
        raise MemoryError

    monkeypatch.setattr(parallel_loop, "on_new_thread", refuse)
    with using_spare_cores(lambda: 3):
        assert parallel_map(abs, [-1, -2, -3]) == [1, 2, 3]
