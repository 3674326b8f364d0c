"""A solve that runs out of memory gives the design and bound at hand, or says why it has none."""

import errno
import subprocess
import sys
import threading
import weakref

import networkx as nx
import numpy as np
import pyscipopt
import pytest

import survnet
from survnet.core.definition import FirstAnswer, Method
from survnet.errors import EngineError
from survnet.graph.arrays import components
from survnet.problems import ecmbv
from survnet.runtime import jit
from survnet.runtime.compilation import cold_start

PROBLEM = ecmbv.PROBLEMS[0]
PETERSEN = nx.petersen_graph()
OPTIMUM = 2  # it has no Hamiltonian cycle, and in a cubic graph branch vertices come in pairs
SHORTAGES = [
    MemoryError(),
    OSError(errno.ENOMEM, "Cannot allocate memory"),
    RuntimeError("can't start new thread"),
    ImportError("libscip.so: failed to map segment from shared object"),
]


def allocate_too_much(*_):
    return np.empty(2**59)


def solve_by(run, monkeypatch, **method):
    monkeypatch.setitem(PROBLEM.methods, "hungry", Method(run, **method))
    return survnet.solve("2ecmbv", PETERSEN, method="hungry", engine="scip")


def assert_cut_short(result, caplog):
    assert result.status == "feasible"
    assert result.bound <= OPTIMUM <= result.objective
    assert "memory" in result.reason
    assert ["memory" in message for message in caplog.messages] == [True]


@pytest.mark.parametrize("error", SHORTAGES, ids=repr)
def test_a_method_without_memory_leaves_the_first_answer(error, monkeypatch, caplog):
    def run(instance, search):
        raise error

    assert_cut_short(solve_by(run, monkeypatch), caplog)


@pytest.mark.parametrize("error", [RuntimeError("a bug"), ImportError("no x"), OSError(5, "I/O")])
def test_other_errors_are_not_taken_for_a_lack_of_memory(error, monkeypatch):
    def run(instance, search):
        raise error

    with pytest.raises(type(error)):
        solve_by(run, monkeypatch)


@pytest.mark.parametrize("error", [MemoryError("SCIP"), Exception("SCIP: error in LP solver!")])
def test_scip_without_memory_leaves_the_design(error, monkeypatch, caplog):
    class Hungry(pyscipopt.Model):
        def optimizeNogil(self):
            raise error

    monkeypatch.setattr(pyscipopt, "Model", Hungry)
    assert_cut_short(survnet.solve("2ecmbv", PETERSEN, method="paper", engine="scip"), caplog)


@pytest.mark.parametrize("megabytes", [0.1, 1.5], ids=["before its run", "during it"])
def test_scip_stops_short_of_the_processs_limit(megabytes, monkeypatch, caplog):
    monkeypatch.setattr("survnet.mip.engines.scip.megabytes_under_limit", lambda: megabytes)
    assert_cut_short(survnet.solve("2ecmbv", PETERSEN, method="paper", engine="scip"), caplog)


@pytest.mark.parametrize("need", ["LOADING_MEGABYTES", "COMPILING_MEGABYTES"])
def test_llvm_does_not_start_without_room(need, monkeypatch, caplog, tmp_path):
    def run(instance, search):
        monkeypatch.setenv("SURVNET_CACHE_DIR", str(tmp_path))
        monkeypatch.setattr(cold_start, need, 2**40)
        jit.kernel(components.py_func)(2, np.array([[0, 1]]), -1)

    assert_cut_short(solve_by(run, monkeypatch), caplog)


UNDER_A_LIMIT = """
import resource, networkx as nx, psutil, survnet
from survnet.runtime.memory import megabytes_under_limit

survnet.solve("2ecmbv", nx.petersen_graph(), engine="scip")
limit = psutil.Process().memory_info().vms
resource.setrlimit(resource.RLIMIT_AS, (limit + 2**30, limit + 2**30))
assert 1000 < megabytes_under_limit() < 1050
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
try:
    survnet.solve("2ecmbv", nx.petersen_graph(), engine="scip")
except survnet.EngineError as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_a_process_at_its_limit_does_not_wait_for_a_thread_that_cannot_begin():
    output = subprocess.check_output([sys.executable, "-c", UNDER_A_LIMIT], text=True, timeout=300)
    assert "out of memory" in output


def test_preprocessing_without_memory_leaves_the_first_answer(monkeypatch, caplog):
    monkeypatch.setitem(PROBLEM.preprocessors, "hungry", allocate_too_much)
    assert_cut_short(solve_by(pytest.fail, monkeypatch, preprocessing="hungry"), caplog)


def test_a_search_whose_thread_cannot_start_leaves_the_first_answer(monkeypatch, caplog):
    def preprocess(instance):
        threading.stack_size(2**60)
        return instance

    monkeypatch.setitem(PROBLEM.preprocessors, "last", preprocess)
    try:
        result = solve_by(pytest.fail, monkeypatch, preprocessing="last")
    finally:
        threading.stack_size(0)
    assert_cut_short(result, caplog)


def test_a_proof_stands_and_the_memory_is_free_before_the_check(monkeypatch, caplog):
    arrays = []
    best = PROBLEM.methods["best"]

    def run(instance, search):
        array = np.zeros(10)
        arrays.append(weakref.ref(array))
        best.solve(instance, search)
        allocate_too_much()

    def checked(*arguments, check=PROBLEM.check):
        arrays.append(arrays[0]())
        return check(*arguments)

    monkeypatch.setitem(vars(PROBLEM), "check", checked)
    result = solve_by(run, monkeypatch, preprocessing=best.preprocessing)
    assert (result.status, result.objective) == ("optimal", OPTIMUM)
    assert arrays[-1] is None
    assert not caplog.messages


@pytest.mark.parametrize(
    "stages",
    [
        {"read": allocate_too_much},
        {"first_answer": allocate_too_much},
        {"first_answer": lambda instance: FirstAnswer()},
        {"check": allocate_too_much},
    ],
    ids=["reading", "first answer", "search", "check"],
)
def test_without_a_checked_design_the_error_names_memory(stages, monkeypatch):
    for name, stage in stages.items():
        monkeypatch.setitem(vars(PROBLEM), name, stage)
    with pytest.raises(EngineError, match="out of memory"):
        solve_by(allocate_too_much, monkeypatch)
