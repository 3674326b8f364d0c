"""The 27 groups of random graphs in Table 1 of Ljubić (2010). Planning reads this without numba."""

import math
from typing import NamedTuple


class Group(NamedTuple):
    """Each pair of nodes is linked with probability `density`, at a uniform integer cost."""

    nodes: int
    density: float
    min_cost: int
    max_cost: int


def _krz(nodes: int, kind: str) -> Group:
    """The rule of Khuller, Raghavachari and Zhu, for one of the table's density types."""
    pairs = math.comb(nodes, 2)
    threshold = {"1": 3 * nodes, "2": nodes * math.log(nodes), "3": pairs, "1'": 0.3 * pairs}[kind]
    # A link needs a draw from 1 to 2 * pairs that lies strictly below the threshold.
    return Group(nodes, (math.ceil(threshold) - 1) / (2 * pairs), 1, pairs)


GROUPS = {
    "A1": _krz(20, "1"),
    "A2": _krz(30, "1"),
    "A3": _krz(40, "1"),
    "A4": _krz(30, "2"),
    "A5": _krz(40, "2"),
    "B1": _krz(60, "1"),
    "B2": _krz(20, "3"),
    "B3": _krz(50, "1"),
    "B4": _krz(50, "2"),
    "B5": _krz(60, "2"),
    "B6": _krz(70, "2"),
    "C1": _krz(80, "2"),
    "C2": _krz(90, "2"),
    "C3": _krz(100, "2"),
    "C4": _krz(30, "3"),
    "D1": _krz(70, "1'"),
    "D2": _krz(40, "3"),
    "D3": _krz(90, "1'"),
    "D4": _krz(80, "1'"),
    "D5": _krz(100, "1'"),
    "M1": Group(70, 0.15, 10, 1000),
    "M2": Group(80, 0.15, 10, 1000),
    "M3": Group(90, 0.15, 10, 1000),
    "N1": Group(100, 0.25, 11, 50),
    "N2": Group(110, 0.25, 11, 50),
    "R1": Group(200, 0.50, 1, 100),
    "R2": Group(200, 0.50, 5, 100),
}
