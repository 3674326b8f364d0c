"""Kernels as plain Python: the same answers as machine code, and compiling when that is needed."""

import json
import os
import subprocess
import sys
import threading
from collections import namedtuple
from pathlib import Path

import numba
import numpy as np
import pytest

from survnet.runtime.clock import clock
from survnet.runtime.compilation import cache, cold_start
from survnet.runtime.compilation.cold_start import MAX_NODES, plain_python_if_small
from survnet.runtime.compilation.plain_python import NeedsMachineCode, run_as_python
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import kernel
from survnet.runtime.supervisor import abandoned_work, supervise
from tests.support import small_solves

ROOT = Path(__file__).parents[3]
Pair = namedtuple("Pair", "left right")


@pytest.fixture
def cold(monkeypatch, tmp_path):
    """Makes a kernel of this module anew, as in a new process with an empty cache."""
    monkeypatch.delenv("SURVNET_ALWAYS_COMPILE")
    monkeypatch.setattr(cold_start, "_seconds_spent", 0.0)
    monkeypatch.setattr(cold_start, "_deferred", {})
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)
    return lambda known: kernel(known.py_func)


@kernel
def _draw_and_sort(seed, values):
    np.random.seed(seed)  # noqa: NPY002
    draws = [np.random.randint(0, limit) for limit in (1, 2, 7, 1, 1000)]  # noqa: NPY002
    return draws, np.random.random(), seed * 6364136223846793005, np.argsort(values)  # noqa: NPY002


@kernel
def _count_up(pair, steps, step=1):
    for _ in range(steps):
        for place in range(len(pair.left)):
            pair.left[place] += step
    return pair.left[0]


@kernel
def _last_draw(random, count):
    for _ in range(count):
        checkpoint()
        draw = random.random()
    return draw


@kernel
def _ratio(values):
    return values[0] / values[1]


@kernel
def _wait(heeds_the_time):
    while not (heeds_the_time and time_is_up()):
        checkpoint()
    return 1


def never():
    return False


def new_pair():
    return Pair(np.zeros(1, np.int64), 0)


def test_all_problems_have_the_same_answers_and_compile_nothing(tmp_path):
    environment = os.environ | {"SURVNET_CACHE_DIR": str(tmp_path), "SURVNET_ALWAYS_COMPILE": "0"}
    command = [sys.executable, "-W", "error::RuntimeWarning", "-m", small_solves.__name__]
    plain = json.loads(subprocess.check_output(command, cwd=ROOT, env=environment))
    assert not list(tmp_path.rglob("*.nbi"))
    assert plain == small_solves.answers()


TINY_SOLVES = """
import sys
from tests.support.small_solves import PARAMETERS, answer, cold_start, network

for problem in PARAMETERS:
    answer(problem, network(1, node_count=8), 1)
assert "numba" not in sys.modules
expected = answer("2ncon", network(1), 1)
cold_start.MAX_LOOPS_WITHOUT_NUMBA = cold_start._loops_without_numba + 1000
assert answer("2ncon", network(1), 1) == expected
assert "numba" in sys.modules
"""


def test_tiny_networks_import_numba_only_after_many_loops():
    environment = os.environ | {"SURVNET_ALWAYS_COMPILE": "0"}
    subprocess.run([sys.executable, "-c", TINY_SOLVES], cwd=ROOT, env=environment, check=True)


@pytest.mark.filterwarnings("error")
def test_draws_overflow_and_ties_are_those_of_machine_code():
    values = np.random.default_rng(0).integers(3, size=60).astype(float)
    users_state = np.random.get_state()[1].copy()  # noqa: NPY002
    *numbers, order = run_as_python(_draw_and_sort, (12345, values), never)
    *expected_numbers, expected_order = _draw_and_sort(12345, values)
    assert repr(numbers) == repr(expected_numbers)  # the types too
    assert order.tolist() == expected_order.tolist()
    assert (np.random.get_state()[1] == users_state).all()  # noqa: NPY002


def test_a_small_network_compiles_nothing_and_takes_what_is_cached(cold):
    count_up = cold(_count_up)
    with plain_python_if_small(MAX_NODES):
        assert supervise(lambda: count_up(new_pair(), 3)).value == 3
    assert not count_up.signatures

    with plain_python_if_small(MAX_NODES + 1):
        assert count_up(new_pair(), 3) == 3
    assert count_up.signatures

    in_a_later_run = cold(_count_up)
    with plain_python_if_small(MAX_NODES):
        assert in_a_later_run(new_pair(), 3) == 3
    assert sum(in_a_later_run.dispatcher.stats.cache_hits.values()) == 1


def test_a_slow_call_is_undone_and_all_kernels_so_far_are_compiled(cold, monkeypatch):
    ratio, count_up = cold(_ratio), cold(_count_up)
    with plain_python_if_small(1):
        assert ratio(np.array([1.0, 2.0])) == 0.5
        assert not ratio.signatures
        monkeypatch.setattr(cold_start, "MAX_PLAIN_SECONDS", cold_start._seconds_spent + 0.01)
        assert count_up(new_pair(), 10**7) == 10**7
    assert ratio.signatures
    assert count_up.signatures


def test_a_generator_is_set_back_when_plain_python_gives_up():
    random = np.random.default_rng(0)
    with pytest.raises(NeedsMachineCode, match="Timeout"):
        run_as_python(_last_draw, (random, 10**9), iter([False] * 5 + [True]).__next__)
    expected = _last_draw(np.random.default_rng(0), 5)
    assert run_as_python(_last_draw, (random, 5), never) == expected


def test_errors_are_those_of_machine_code(cold):
    with plain_python_if_small(1), pytest.raises(ZeroDivisionError):
        cold(_ratio)(np.array([1.0, 0.0]))


def test_a_call_that_could_not_be_undone_is_not_begun():
    with pytest.raises(NeedsMachineCode, match="list"):
        run_as_python(_count_up, (Pair([0], 0), 1), never)


def test_a_users_own_function_compiles_though_it_has_no_module():
    cold_start.load_numba()
    function = eval("lambda x: x + 1", {})
    assert function.__module__ is None
    assert numba.njit(function)(1) == 2


def test_the_clock_is_paused(cold, monkeypatch):
    monkeypatch.setattr(cold_start, "run_as_python", lambda *_: clock() - clock())
    with plain_python_if_small(1):
        assert cold(_ratio)(np.ones(2)) == 0


@pytest.mark.parametrize("heeds_the_time", [True, False])
def test_an_interrupt_ends_plain_python(cold, monkeypatch, heeds_the_time):
    monkeypatch.setattr(cold_start, "MAX_PLAIN_SECONDS", np.inf)
    wait = cold(_wait)
    interrupt = threading.Event()
    threading.Timer(0.05, interrupt.set).start()
    with plain_python_if_small(1):
        outcome = supervise(lambda: wait(heeds_the_time), interrupted=interrupt.is_set)
    for thread in abandoned_work():
        thread.join(60)
    assert outcome.stopped
    assert not abandoned_work()
    assert not wait.signatures
