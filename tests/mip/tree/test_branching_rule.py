"""One new branching rule, the docs' example, serves the star, the Steiner networks and rings."""

import re
from pathlib import Path

import pytest

import survnet
from survnet.lab.generators.ordinary import mesh
from survnet.lab.generators.points import random_points
from survnet.lab.studies.rings.generators import random_sites
from survnet.mip.tree import branch_and_bound

PAGE = Path(__file__).parents[3] / "docs" / "developing" / "tree.md"
WEAKER = {"options": {"zero_half_cuts": False}}  # these cuts close the gaps of small instances
CASES = {
    "star": (lambda: random_points(45, 2), {"alpha": 3} | WEAKER),
    "2ncon": (lambda: mesh(45, 1), {"options": WEAKER["options"] | {"support_search": False}}),
    "rings": (lambda: random_sites(9, 3), {"max_ring": 420}),
}


@pytest.mark.parametrize("problem", CASES)
def test_another_rule_finds_the_same_optimum(problem, monkeypatch):
    make_graph, keywords = CASES[problem]
    usual = survnet.solve(problem, make_graph(), engine="scip", **keywords)

    (example,) = re.findall(r"```python\n(def most_fractional.*?)```", PAGE.read_text(), re.DOTALL)
    defined, depths = {}, []
    exec(example, defined)

    def recording(relaxation, search):
        rule = defined["most_fractional"](relaxation, search)
        return lambda node, candidates, depth: depths.append(depth) or rule(node, candidates, depth)

    monkeypatch.setattr(branch_and_bound, "ReliabilityBranching", recording)
    result = survnet.solve(problem, make_graph(), engine="scip", **keywords)
    assert (result.status, result.objective) == ("optimal", usual.objective)
    assert (result.engine, result.statistics.counts["branchings"]) == ("survnet", len(depths))
