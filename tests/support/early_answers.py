"""What must hold of a first answer, and of a solve that is stopped at any point."""

import math

from survnet.core.registry import find_problem
from survnet.mip.search import Settings, Watch
from tests.support.designs import solve


class Countdown(Watch):
    """Interrupts a solve at its n-th check of the watch, rather than at a given time."""

    def __init__(self, checks):
        self.search, self.checks = None, checks

    @property
    def stopped(self):
        self.checks -= 1
        return self.checks < 0


def checked_first_answer(problem_name, graph):
    """The first answer, once the checker has confirmed its design and cost."""
    problem = find_problem(problem_name)
    first = problem.first_answer(problem.read(graph))
    if first.design is not None:
        assert math.isclose(problem.check(graph, first.design), first.cost, rel_tol=1e-12)
    return first


def assert_first_answer_brackets(optimum, problem, graph):
    """For problems whose first answer has a design whenever there is one."""
    first = checked_first_answer(problem, graph)
    assert (first.design is None) == (optimum == math.inf)
    assert first.bound <= optimum <= first.cost


def assert_stopping_is_sound(optimum, problem, graph, methods):
    """The pipeline checks each design, so what is left to check is the bound and the status."""
    statuses = set()
    for method in methods:
        for checks in (1, 2, 3, 5, 8, 13, 21, 34, 55, 89):
            result = solve(problem, graph, method, Settings(watch=Countdown(checks)))
            where = f"{method}, stopped at check {checks}"
            assert result.status != "infeasible", where
            assert result.bound is None or result.bound <= optimum, where
            assert result.objective is None or result.objective >= optimum, where
            assert result.status != "optimal" or result.objective == optimum, where
            statuses.add(result.status)
    assert "feasible" in statuses
