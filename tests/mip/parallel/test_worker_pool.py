"""One search in several processes: what they pass on, and that none is lost or left behind."""

import math
import os
import signal
import sys
import time
from dataclasses import replace
from functools import partial

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.core import pipeline
from survnet.lab.generators.ordinary import all_pairs
from survnet.lab.studies.gmbv.generators import clustered
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines import cadical
from survnet.mip.parallel import subtree_split, worker_pool
from survnet.mip.parallel.worker import Role
from survnet.mip.search import Search, Settings
from survnet.runtime.parallel_loop import thread_count
from survnet.runtime.processes import Process
from tests.support.models import knapsack, search_for, separator_of
from tests.support.other_threads import another_thread_compiling

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has workers")

DESIGN = np.zeros(1, np.int64)


@pytest.fixture(autouse=True)
def eager_workers(monkeypatch):
    """Workers start at once, on however few cores, and all of them must be gone in the end."""
    monkeypatch.setattr(worker_pool, "START_DELAY", 0)
    monkeypatch.setattr(worker_pool, "IDLE_SHARE", 0)
    monkeypatch.setattr(subtree_split, "MIN_SECONDS", 0)
    monkeypatch.setattr(pipeline, "usable_cores", lambda: 4)
    made = []
    monkeypatch.setattr(
        "survnet.mip.parallel.worker.Process", lambda: made.append(Process()) or made[-1]
    )
    yield
    assert all(process.exit_code is not None for process in made)


def run(method, search=None, cores=2, check=lambda design, cost: None, heuristic_workers=False):
    pool = worker_pool.WorkerPool(
        search or Search(Settings(time_limit=60), 1.0), cores, method, check
    )
    pool.wants_heuristic_workers = heuristic_workers
    try:
        pool.run()
    finally:
        answer = pool.close()
    return answer


def wait(search, until=lambda: False):
    while not (search.done or until()):
        time.sleep(0.002)


@pytest.mark.parametrize("seed", range(4))
def test_a_shared_scip_tree_equals_enumeration(seed):
    model = knapsack(seed, width=12)
    (rows,) = model.rows
    model = replace(model, rows=[rows.take([0, 1])], lazy=separator_of(rows.take([2])))
    points = (np.arange(2**12)[:, None] >> np.arange(12)) & 1
    fits = (rows.matrix @ points.T <= rows.upper[:, None]).all(axis=0)
    answer = run(partial(branch_and_cut, model), search_for(model), cores=2 + seed % 2)
    assert answer.closed
    assert answer.objective == (points[fits] @ model.cost).min()
    assert answer.statistics.counts["tree_splits"] > 0
    assert "numerical_retries" not in answer.statistics.counts


def visit_leaves(costs, search, before_leaf=lambda: None, bound_outside=math.inf):
    """A tree of leaves alone. Their bounds are 0, so only a visit shows a leaf's cost."""

    def explore(tree):
        leaves = list(costs)
        while leaves and not search.done:
            search.raise_bound(0)
            leaves = tree.split(leaves)
            before_leaf()
            search.offer(DESIGN, leaves.pop())
        search.raise_bound(0 if leaves else bound_outside)

    subtree_split.explore_whole_tree(search, explore)


@pytest.mark.parametrize("cheapest", range(4))
def test_no_node_is_lost_between_four_processes(cheapest):
    answer = run(partial(visit_leaves, np.roll([5, 6, 7, 8], cheapest)), cores=4)
    assert (answer.closed, answer.objective) == (True, 5)


def test_a_tree_whose_bound_prunes_nothing_is_still_searched_only_once():
    visits = []
    answer = run(
        partial(visit_leaves, [9, 5], before_leaf=lambda: visits.append(1), bound_outside=3)
    )
    assert (answer.bound, answer.objective, len(visits)) == (3, 5, 1)


@pytest.mark.parametrize("fault", [lambda: 1 / 0, lambda: signal.raise_signal(signal.SIGKILL)])
def test_the_nodes_of_a_worker_that_fails_are_searched_again(fault, caplog):
    first = os.getpid()
    answer = run(partial(visit_leaves, [9, 5], before_leaf=lambda: os.getpid() == first or fault()))
    assert (answer.closed, answer.objective) == (True, 5)
    assert "A worker process failed" in caplog.text


def test_a_design_that_fails_the_check_is_never_taken(caplog):
    def method(search):
        search.improver = lambda search: search.offer(DESIGN, 1)
        wait(search, until=lambda: caplog.text)

    def check(design, cost):
        raise ValueError("no such design")

    assert run(method, check=check, heuristic_workers=True).best is None
    assert "no such design" in caplog.text


def test_designs_go_both_ways_and_a_heuristic_worker_may_finish_the_proof():
    def improver(search):
        wait(search, until=lambda: search.objective == 9)
        search.offer(DESIGN + search.settings.seed, 7)
        search.raise_bound(7)

    def method(search):
        search.improver = improver
        wait(search, until=lambda: search.workers.workers)
        search.offer(DESIGN, 9)
        wait(search)

    answer = run(method, heuristic_workers=True)
    assert (answer.closed, answer.objective) == (True, 7)
    assert answer.best != DESIGN  # it has a seed of its own


@pytest.mark.parametrize("cores", [1, 2])
def test_an_overlapped_heuristic_passes_on_its_design_but_no_bound(cores, monkeypatch):
    monkeypatch.setattr(worker_pool, "MAX_WAITING_SHARE", math.inf)

    def heuristic(search):
        search.offer(DESIGN + os.getpid(), 7)
        if cores > 1:
            search.raise_bound(7)

    def method(search):
        search.overlap(partial(heuristic, search), node_count=10**6)
        assert thread_count() == 1  # the worker has the other core
        search.await_heuristics()
        assert (search.objective, thread_count()) == (7, cores)

    answer = run(method, cores=cores)
    assert not answer.closed
    assert (answer.best == os.getpid()) == (cores == 1)


@pytest.mark.parametrize(("is_on", "count"), [(True, 3), (False, 1)])
def test_loops_get_the_spare_cores_even_where_nothing_can_fork(is_on, count, monkeypatch):
    monkeypatch.setattr(worker_pool, "CAN_FORK", False)
    search, seen = Search(Settings(options={"shared_loops": is_on})), []
    run(lambda search: seen.append((search.workers, thread_count())), search, cores=3)
    assert seen == [(None, count)]


@pytest.mark.parametrize(
    ("problem", "parameters"),
    [("star", {"alpha": 7}), ("2ncon", {"options": {"undirected_model": False}}), ("2ncon", {})],
)
def test_shared_loops_and_overlapped_heuristics_keep_the_optimum(
    problem, parameters, monkeypatch, caplog
):
    monkeypatch.setattr("survnet.runtime.parallel_loop.MIN_WORK", 0)
    monkeypatch.setattr("survnet.runtime.phases.MIN_PART_WORK", 1)
    monkeypatch.setattr("survnet.mip.search.MIN_OVERLAP_NODES", 0)
    solve_both_ways(problem, all_pairs(24, seed=2), **parameters)
    assert "worker" not in caplog.text


@pytest.mark.parametrize("error", [RuntimeError, KeyboardInterrupt])
def test_an_error_in_the_first_process_ends_the_workers(error):
    first = os.getpid()

    def fail():
        if os.getpid() == first:
            raise error
        time.sleep(60)

    with pytest.raises(error):
        run(partial(visit_leaves, [9, 5], before_leaf=fail))


def test_a_worker_dies_with_a_parent_that_is_killed():
    reading, writing = os.pipe()
    parent = Process()
    if parent.is_child:
        try:
            if Process().is_child:
                os.write(writing, b"x")
            time.sleep(60)
            os.write(writing, b"y")
        finally:
            os._exit(0)
    os.close(writing)
    with open(reading, "rb", buffering=0) as pipe:
        assert pipe.read(1) == b"x"
        parent.kill()
        assert pipe.read(1) == b""


def solve_both_ways(problem, graph, **options):
    one, several = (
        survnet.solve(problem, graph, engine="scip", threads=t, **options) for t in (1, 3)
    )
    assert (several.status, several.objective) == ("optimal", one.objective)
    assert "tree_splits" not in one.statistics.counts
    return several.statistics.counts


def test_the_sat_solver_shares_its_tree(monkeypatch, caplog):
    monkeypatch.setattr(cadical, "SLICE_WORK", 1)
    # An improver may finish a proof before the first split, so one graph is not enough.
    graphs = (clustered(20, 100, 4, seed) for seed in range(10))
    counts = (solve_both_ways("gmbv", graph, options={"enumeration": False}) for graph in graphs)
    assert any(each.get("tree_splits", 0) for each in counts)
    assert "worker" not in caplog.text


def test_a_part_of_a_best_effort_solve_gets_the_cores(caplog):
    graph = all_pairs(25, seed=1)
    nx.add_path(graph, [0, "spur", "end"], cost=7)
    solve_both_ways("2ncon", graph, best_effort=True)
    assert "worker" not in caplog.text


def test_no_worker_starts_while_another_thread_compiles(caplog):
    def method(search):
        search.improver = wait
        search.offer(DESIGN, 3)
        assert not search.done
        assert not search.workers.workers

    with another_thread_compiling():
        assert run(method, heuristic_workers=True).objective == 3
    assert not caplog.messages


def test_a_worker_without_memory_is_done_without(caplog):
    def method(search):
        search.improver = lambda search: np.empty(2**59)
        wait(search, lambda: caplog.messages)
        search.offer(DESIGN, 3)

    answer = run(method, heuristic_workers=True)
    assert (answer.objective, answer.closed) == (3, False)
    assert "MemoryError" in caplog.text


@pytest.mark.parametrize("switched_off", Role)
def test_an_option_switches_off_one_role(switched_off):
    def method(search):
        search.improver = wait
        pool = search.workers
        pool.wants_heuristic_workers = True
        pool.exchange()
        roles.update(worker.role for worker in pool.workers)
        pool.stop(pool.workers)
        pool.wants_heuristic_workers = False
        if pool.has_core_for_tree():
            roles.add(Role.SUBTREE)

    roles = set()
    run(method, Search(Settings(time_limit=60, options={switched_off.value: False}), 1.0))
    assert roles == set(Role) - {switched_off}


def test_a_solve_hands_the_roles_to_its_workers(monkeypatch):
    monkeypatch.setattr(
        "survnet.mip.parallel.worker.Process", lambda: pytest.fail("a worker started")
    )
    options = {role.value: "false" for role in Role} | {"enumeration": "false"}
    solve_both_ways("gmbv", clustered(20, 100, 4, 0), options=options)
