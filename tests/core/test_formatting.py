"""Costs as people read them."""

import random
from decimal import Decimal

import networkx as nx
import pytest

import survnet
from survnet.core.formatting import amount_text, bound_text
from survnet.core.result import Result


@pytest.mark.parametrize(
    ("costs", "total"),
    [
        ((100, 200, 1000), "1,300"),
        ((0.25, 0.25, 1000), "1,000.50"),
        ((0.1, 0.2, 0.12345), "0.42345"),
        ((100 * 1.1, 0.1 + 0.2, 1), "111.3"),
        ((2**0.5, 3**0.5, 100), "103.15"),
        ((2**0.5 / 1e6, 0, 0), "0.00000141"),
        ((1e12 + 0.01, 1e12, 1e12), "3,000,000,000,000.01"),
    ],
)
def test_a_total_has_the_digits_of_the_input(costs, total):
    graph = nx.cycle_graph(3)
    nx.set_edge_attributes(graph, dict(zip(graph.edges, costs, strict=True)), "cost")
    nx.set_node_attributes(graph, 2, "requirement")
    assert f"cost {total}, " in survnet.solve("2econ", graph, engine="scip").summary()


def test_a_printed_bound_still_holds():
    draw = random.Random(0)
    for _ in range(2000):
        bound = draw.uniform(-1, 1) * 10 ** draw.randint(-20, 16)
        printed = Decimal(bound_text(bound, draw.randint(0, 4)).replace(",", ""))
        assert bound - abs(bound) / 100 <= printed <= Decimal(repr(bound))
    result = Result("2econ", "best", "scip", "feasible", 710, 709.9999999999999, 0.0)
    assert "cost 710, bound 709.99," in result.summary()
    assert result.to_dict()["bound"] == 709.9999999999999


def test_extreme_amounts_stay_short():
    assert [amount_text(each) for each in (-0.0, 2.5e-200)] == ["0", "2.5e-200"]


@pytest.mark.parametrize("objective", [2, 1000, 10**5, 3 * 10**9, 10**15])
def test_an_open_gap_is_never_shown_as_zero(objective):
    result = Result("2ncon", "best", "scip", "feasible", objective, objective - 1, seconds=0)
    shown = float(result.summary().split("gap ")[1].split("%")[0])
    assert shown == pytest.approx(100 / objective, rel=0.5, abs=0)
