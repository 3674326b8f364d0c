import pytest

from survnet.errors import InputError
from survnet.lab.runner.config import MAX_SEED
from tests.support.miniature import (
    config,
    plan,
    planner,
    run,
)


def test_the_largest_seed_runs_on_scip_and_highs():
    runs = run(plan({"methods": {"star": ["best", "textbook-flows"]}}, seed=MAX_SEED))
    assert runs.select("status", "seed").rows() == [("optimal", MAX_SEED)] * 2


@pytest.mark.parametrize("seed", [-1, MAX_SEED + 1])
def test_a_seed_out_of_range_is_refused(seed):
    with pytest.raises(InputError, match="config: seed"):
        plan(seed=seed)


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"time_limt": 5}, "time_limt: unknown key"),
        ({"time_limit": -1}, "time_limit"),
        ({"engine": "cplex"}, "cplex"),
        ({"data_dir": "nowhere"}, "nowhere"),
        ({"only": {"method": ["best"]}}, "only.method: unknown key"),
        ({"star": {"alpha": [3]}}, "star.alpha: unknown key"),
        ({"star": {"alphas": [11]}}, "star.alphas.0"),
        ({"star": {"quick": {"sizes": [5]}}}, "star.quick.sizes"),
        ({"star": {"methods": {"star": ["bets"]}}}, "no method 'bets'"),
        ({"star": {"methods": {"tsar": ["best"]}}}, "unknown problem 'tsar'"),
    ],
)
def test_a_wrong_config_is_refused_by_name(changes, named):
    with pytest.raises(InputError, match=named):
        planner(config(**changes))


@pytest.mark.parametrize("null", ["null", "~", None])
def test_null_empties_every_key_that_may_be_empty(null):
    star = dict.fromkeys(["tsplib", "narrow", "time_limit", "quick"], null)
    star["methods"] = {"star": null}
    common = dict.fromkeys(["data_dir", "download_from", "replicates", "only"], null)
    parsed = planner(config(star, **common)).config
    assert {parsed.common.data_dir, parsed.common.download_from, parsed.common.replicates} == {None}
    assert parsed.common.only.methods == []
    grid = parsed.grids["quick"]["star"]
    assert (grid.tsplib, grid.narrow, grid.time_limit) == ([], {}, None)
    assert grid.methods == {"star": []}
    with pytest.raises(InputError, match="seed"):
        planner(config(seed=null))
