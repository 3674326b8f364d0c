"""A study's own files get the answers of `survnet solve`."""

import pytest

from tests.support.miniature import plan, run

# The backbone needs all three pairs. A-B has an existing duct and a cheaper new one.
LINKS = "from,to,cost,existing\nA,B,5,yes\nA,B,1,no\nB,C,2,no\nC,A,3,no\n"


@pytest.mark.parametrize(("keep", "cost"), [(False, 7 * 6), (True, 7 * 5)])
def test_ducts_and_kept_links_reach_the_solver(keep, cost, tmp_path):
    (tmp_path / "links.csv").write_text(LINKS)
    file = {"path": str(tmp_path / "links.csv"), "parameters": {"keep_existing": keep}}
    runs = run(plan({"files": [file], "point_counts": []}))
    assert runs["objective"].to_list() == [cost]
