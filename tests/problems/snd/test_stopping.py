"""A search that is stopped early still has a valid network and bound."""

from itertools import count

import networkx as nx
import numpy as np
import pytest

from survnet.mip.search import Search, Settings
from survnet.problems.snd import best
from survnet.problems.snd.bounds import branching
from survnet.problems.snd.instance import KINDS, describe
from survnet.problems.snd.model.ucut import ucut_model
from survnet.problems.snd.preprocessing.reductions import reduce
from survnet.runtime.deadline import ABANDONED, STOPPED, Abandoned, Deadline
from tests.problems.snd.cases import small_graph
from tests.support.designs import (
    check,
    read,
    solve,
)


class StoppingSearch(Search):
    """Its time is up, in kernels too, from a given look at the clock on."""

    def __init__(self, step, looks, cells):
        super().__init__(Settings(), step)
        self.deadline, self.looks, self.cells = Deadline(), looks, cells

    @property
    def remaining(self):
        self.looks -= 1
        for cell in self.cells if self.looks < 0 else ():
            self.deadline.cells[cell] = 1
        return super().remaining


@pytest.mark.parametrize("cells", [[STOPPED], [STOPPED, ABANDONED]])
@pytest.mark.parametrize(("kind", "needs"), [("2ncon", "all"), *((k, "mixed") for k in KINDS)])
def test_a_search_is_valid_wherever_it_is_stopped(kind, needs, cells, monkeypatch):
    monkeypatch.setattr(branching, "MIN_ARCS", 40)
    monkeypatch.setattr(best, "ARCS_PER_PATH", 0)
    monkeypatch.setattr(best, "SWEEPS", 0)
    monkeypatch.setattr("survnet.problems.snd.heuristics.rounding.SWEEPS", 0)
    graph = small_graph(needs, 0, n=14, m=55)
    optimum, instance = solve(kind, graph, "ucut", Settings()).objective, reduce(read(kind, graph))
    for power in count():
        search = StoppingSearch(instance.cost_step(), 2**power - 1, cells)
        try:
            with search.deadline.governing_this_thread():
                best.BEST.solve(instance, search)
        except Abandoned:
            assert ABANDONED in cells
        assert search.bound <= optimum <= search.objective
        assert check(kind, graph, describe(instance, search.best)) == search.objective
        if search.looks >= 0:
            assert search.closed
            break


def test_a_separator_still_rejects_an_infeasible_network_when_time_is_up():
    bowtie = nx.Graph(["ab", "bc", "ca", "cd", "de", "ec", "ad"])
    nx.set_edge_attributes(bowtie, 1, "cost")
    instance = read("2ncon", bowtie)
    model, deadline = ucut_model(instance), Deadline()
    without_ad = (instance.ends != [0, 3]).any(axis=1)
    point = np.r_[without_ad, np.ones(instance.n)]
    deadline.cells[STOPPED] = 1
    with deadline.governing_this_thread():
        assert any(model.lazy(point, model.live_columns()))
