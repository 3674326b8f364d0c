"""A solve that is stopped early still has a valid design and bound."""

import contextlib

import numpy as np
import pytest

import survnet
from survnet.errors import InfeasibleError
from survnet.lab.studies.rings.generators import random_sites
from survnet.mip.search import Search, Settings
from survnet.problems.rings import PROBLEMS, best, paper, preprocessing
from survnet.problems.rings.check import check_rings
from survnet.problems.rings.heuristics import upper_bounds
from survnet.problems.rings.instance import describe, read
from survnet.problems.rings.preprocessing import restrict_to_short_rings
from survnet.runtime.deadline import ABANDONED, STOPPED, Abandoned, Deadline


def test_infeasibility_is_reported_without_time_to_find_the_smallest_limit(monkeypatch):
    monkeypatch.setattr(preprocessing, "time_is_up", lambda: True)
    with pytest.raises(InfeasibleError, match="too short; time ran out"):
        restrict_to_short_rings(read(random_sites(8, 0), 10))


@pytest.mark.parametrize("cells", [[STOPPED], [STOPPED, ABANDONED]])
@pytest.mark.parametrize("method", ["best", "best-engine", "paper"])
@pytest.mark.usefixtures("no_local_search")
def test_a_solve_stopped_at_any_callback_holds_a_valid_design_and_bound(method, cells):
    graph = random_sites(11, 0)
    limit = survnet.solve("rings", graph, max_ring=0).details["smallest_max_ring"] + 40
    optimum = survnet.solve("rings", graph, max_ring=limit).objective
    instance = restrict_to_short_rings(read(graph, limit))
    for calls in np.unique(np.geomspace(1, 60, 8).astype(int)):
        search = StoppingSearch(instance.cost_step(), calls, cells)
        with search.deadline.governing_this_thread(), contextlib.suppress(Abandoned):
            PROBLEMS[0].methods[method].solve(instance, search)
        assert check_rings(graph, describe(instance, search.best), limit) == search.objective
        assert search.bound <= optimum <= search.objective


class StoppingSearch(Search):
    """Sets the deadline's `cells` on the way into a callback, so that the kernels meet them."""

    def __init__(self, step, calls, cells):
        super().__init__(Settings(), step)
        self.deadline, self.calls, self.cells = Deadline(), calls, cells

    @contextlib.contextmanager
    def in_callback(self):
        with super().in_callback():
            self.calls -= 1
            for cell in self.cells:
                self.deadline.cells[cell] = self.calls <= 0
            yield


class HurriedSearch(Search):
    """Its time is always nearly up, as on a very slow machine."""

    remaining = 1e-6


class RootReachedError(Exception):
    pass


@pytest.mark.parametrize(
    ("module", "method", "kernel"), [(best, "best", "anneal"), (paper, "paper", "tabu_step")]
)
def test_the_clock_does_not_steer_the_local_search(module, method, kernel, monkeypatch):
    instance = restrict_to_short_rings(read(random_sites(25, 1), 400))
    real_kernel = getattr(upper_bounds, kernel)

    def stop_at_the_root(*_):
        raise RootReachedError

    def networks_met(search):
        met = []

        def recording_kernel(subgraph, *arguments):
            links = real_kernel(subgraph, *arguments)
            met.append(np.flatnonzero(subgraph.has).tolist())
            return links

        monkeypatch.setattr(upper_bounds, kernel, recording_kernel)
        with pytest.raises(RootReachedError):
            PROBLEMS[0].methods[method].solve(instance, search)
        return met

    monkeypatch.setattr(module, "RootLP", stop_at_the_root)
    at_leisure = networks_met(Search(Settings(), instance.cost_step()))
    assert len(at_leisure) > 1
    assert networks_met(HurriedSearch(Settings(), instance.cost_step())) == at_leisure


def test_annealings_grow_to_a_full_one_only_on_large_networks():
    assert best.annealing_steps(51) == [300 * 51**2]
    assert best.annealing_steps(100) == [800_000, 3_000_000]
