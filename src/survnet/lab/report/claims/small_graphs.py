"""Small graphs with their polytopes, on each of which a theorem is checked."""

from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

from survnet.lab.report.claims.claim_tests import by_enumeration
from survnet.lab.report.claims.verdicts import ClaimTest

P = TypeVar("P")


class SmallGraphs(Generic[P]):
    """A family of graphs with their polytopes.

    A subclass sets `polytope` to the class of those. Each graph has `vertices` and `edges`.
    """

    polytope: type[P]

    def __init__(self, description: str, graphs: Iterable[Any]) -> None:
        self.description = description
        self.graphs = sorted(graphs, key=lambda graph: (len(graph.vertices), len(graph.edges)))
        self.polytopes = list(map(self.polytope, self.graphs))

    def test(self, check: Callable[[P], Iterable[str]], rule: str) -> ClaimTest:
        """Test the theorem that `rule` states on every graph.

        For each case that meets the hypotheses, `check` yields a description of the violation, or
        an empty text if there is none.
        """
        cases = [
            (graph, failure)
            for graph, polytope in zip(self.graphs, self.polytopes, strict=True)
            for failure in check(polytope)
        ]
        against = [f"{graph}: {failure}." for graph, failure in cases if failure]
        return by_enumeration(self.description, rule, len(cases), against)
