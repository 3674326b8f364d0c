"""The first-order methods give the same iterates in any number of parts, on any threads."""

import numpy as np
import pytest
from scipy import sparse

from survnet.lab.generators.ordinary import all_pairs
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.rows import Rows
from survnet.mip.search import Statistics
from survnet.problems.snd.bounds.path_bound import PathBound
from survnet.problems.snd.instance import read
from survnet.runtime import parallel_loop, phases
from survnet.runtime.parallel_loop import using_spare_cores


def covering_lp():
    random = np.random.default_rng(0)
    rows = Rows.of("", sparse.csr_array(1.0 * (random.random((500, 400)) < 0.02)), lower=1)
    bounds, start = (np.zeros(400), np.ones(400)), (np.zeros(400), np.zeros(500))
    return np.r_[PrimalDual(Statistics()).iterate(1 + random.random(400), bounds, rows, start, 50)]


def path_bound():
    instance = read("2ncon", all_pairs(12, seed=1))
    paths = PathBound(instance, np.arange(2 * instance.m))
    paths.iterate(50)
    return np.r_[paths.x, paths.share.ravel()]


@pytest.mark.parametrize("iterates", [covering_lp, path_bound])
def test_three_parts_equal_one_whether_or_not_their_threads_start(iterates, monkeypatch):
    def refuse(call):
        refused.append(call)
        raise MemoryError

    monkeypatch.setattr(phases, "MIN_PART_WORK", 1)
    in_one_part, refused = iterates(), []
    with using_spare_cores(lambda: 2):
        on_threads = iterates()
        monkeypatch.setattr(parallel_loop, "on_new_thread", refuse)
        assert (iterates() == on_threads).all()
    assert refused
    assert on_threads == pytest.approx(in_one_part, abs=1e-4)
