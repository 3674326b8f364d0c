"""Numbers that floating point gets wrong, and what a result must say about an exact optimum."""

import math
from fractions import Fraction

from survnet.mip.search import Settings
from tests.support.designs import methods_and_engines, solve

# Each kind draws one amount. All but the last have fixed decimals, so `optimal` is exact.
KINDS = {
    "zeros": lambda rng: int(rng.choice([0, 0, 0, 1, 2])),
    "tenths": lambda rng: int(rng.integers(0, 8)) / 10,
    "cents": lambda rng: int(10**10 + rng.integers(0, 50)) / 100,
    "fee": lambda rng: 10**9 + int(rng.integers(0, 10)),
    "huge": lambda rng: 10**15 if rng.random() < 0.1 else int(rng.integers(1, 20)),
    "irregular": lambda rng: 10.0 ** int(rng.choice([0, 0, 9])) + float(rng.random()),
}
INEXACT_KINDS = ("irregular",)
TOLERANCE = Fraction(1, 10**12)  # docs/solving/optimality.md


def exact(amount):
    """The amount as it was written: 0.1 is one tenth."""
    return Fraction(str(amount))


def draw_amounts(records, rng, name, kind):
    """Give each of `records`, such as `graph.edges.values()`, an amount of this kind."""
    for record in records:
        record[name] = KINDS[kind](rng)


def assert_proves(result, optimum, kind, size=None):
    """`optimum` is a Fraction, or inf. `size` is that of its terms, if they can cancel."""
    where = f"{result.problem}, {result.method}, {result.engine}: {result.reason}"
    if optimum == math.inf:
        assert result.status == "infeasible", where
        return
    assert result.status == "optimal", where
    allowed = TOLERANCE * (abs(optimum) if size is None else size) if kind in INEXACT_KINDS else 0
    assert float(optimum) <= float(result.objective) <= float(optimum + allowed), where
    assert float(result.bound) <= float(optimum), where


def assert_every_method_proves(optimum, kind, problem, graph, size=None, **parameters):
    for method, engine in methods_and_engines(problem):
        result = solve(problem, graph, method, Settings(engine), **parameters)
        assert_proves(result, optimum, kind, size)
