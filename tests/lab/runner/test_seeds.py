import pytest

from survnet.errors import InputError
from survnet.lab.runner.config import LARGEST_SEED
from tests.support.miniature import plan, run


def test_the_largest_seed_runs_on_scip_and_highs():
    runs = run(plan({"methods": {"star": ["best", "textbook-flows"]}}, seed=LARGEST_SEED))
    assert runs.select("status", "seed").rows() == [("optimal", LARGEST_SEED)] * 2


@pytest.mark.parametrize("seed", [-1, LARGEST_SEED + 1])
def test_a_seed_out_of_range_is_refused(seed):
    with pytest.raises(InputError, match="config: seed"):
        plan(seed=seed)
