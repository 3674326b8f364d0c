"""A solve beside the other threads of a program."""

import subprocess
import sys
import time
from contextlib import ExitStack

import numba
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from survnet.mip.search import Search, Settings
from survnet.runtime.blas import one_blas_thread
from survnet.runtime.clock import clock, compile_seconds, off_the_clock
from survnet.runtime.compilation.cold_start import load_numba
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel
from survnet.runtime.supervisor import supervise
from survnet.runtime.threads import on_new_thread
from tests.support.other_threads import another_thread_compiling, another_thread_inside


@kernel
def _count_until_time_is_up():
    rounds = 0
    while not time_is_up():
        rounds += 1
    return rounds


def test_a_solve_ends_while_another_thread_compiles_and_its_kernel_is_not_loaded(monkeypatch):
    monkeypatch.setattr("survnet.runtime.supervisor.GRACE", 60)
    load_numba()
    before = compile_seconds()
    with another_thread_compiling():
        outcome = supervise(_count_until_time_is_up, 0.05)
    assert outcome.value >= 0
    assert not _count_until_time_is_up.signatures
    assert compile_seconds() == before


def test_another_solves_pause_does_not_stop_the_clock():
    with another_thread_inside(off_the_clock()):
        before = clock()
        time.sleep(0.001)
        assert clock() > before


def test_a_solves_own_compiling_stops_its_callers_clock():
    load_numba()
    before = compile_seconds()
    supervise(numba.njit(lambda: 1))
    assert compile_seconds() > before


def test_any_thread_reads_a_search_by_the_clock_of_its_solve():
    search = Search(Settings())
    with off_the_clock():
        assert on_new_thread(lambda: search.elapsed).result() == search.elapsed


def test_overlapping_solves_give_the_user_their_blas_threads_back():
    def counts():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    with threadpool_limits(3, user_api="blas"), ExitStack() as first, ExitStack() as second:
        first.enter_context(one_blas_thread())
        second.enter_context(one_blas_thread())
        first.close()
        assert counts() == {1}
        second.close()
        assert counts() == {3}


def test_an_error_on_a_new_thread_comes_back():
    with pytest.raises(ZeroDivisionError):
        on_new_thread(divmod, 1, 0).result()


AFTER_THE_LAST_LINE = """
import threading
import survnet

def solve():
    threading.main_thread().join()
    from survnet.lab.studies.gmbv.generators import clustered

    graph = clustered(12, 30, 3, 1)
    for method, options in (("best", {"enumeration": False}), ("cp-sat", {})):
        result = survnet.solve("gmbv", graph, method=method, engine="scip", options=options)
        print(result.status, result.engine)

threading.Thread(target=solve).start()
"""


def test_the_sat_solvers_run_in_a_thread_that_outlives_the_script():
    output = subprocess.check_output([sys.executable, "-c", AFTER_THE_LAST_LINE], text=True)
    assert output.splitlines() == ["optimal cadical", "optimal cp-sat"]
