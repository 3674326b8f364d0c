"""Subset inequalities (1), by Algorithm 2 of the paper with backtracking."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.problems.rings.connectivity import Found
from survnet.problems.rings.web import Web, is_feasible, toggle
from survnet.runtime.jit import kernel
from survnet.tolerances import DEEP_VIOLATION, SUPPORT

BACKTRACKS = 10


@kernel
def subset_row(web: Web, x: Floats, rising: Ints) -> Found:
    """`rising` orders the links by x, and the web may hold any links."""
    for e in range(len(x)):
        if web.has[e] != (x[e] > SUPPORT):
            toggle(web, e)
    dropped, size, value = np.empty(len(x), np.int64), 0, 0.0
    place, backtracks = 0, 0
    while is_feasible(web):
        while place < len(x) and not web.has[rising[place]]:
            place += 1
        while place == len(x) or value + x[rising[place]] >= 1 - DEEP_VIOLATION:
            if size == 0 or backtracks == BACKTRACKS:
                return np.zeros((0, len(x))), np.zeros(0)
            size, backtracks = size - 1, backtracks + 1
            toggle(web, rising[dropped[size]])
            place, value = dropped[size] + 1, value - x[rising[dropped[size]]]
        toggle(web, rising[place])
        dropped[size], size, value, place = place, size + 1, value + x[rising[place]], place + 1
    row = np.zeros((1, len(x)))
    for e in rising[::-1]:
        if not web.has[e]:
            toggle(web, e)
            if is_feasible(web):
                toggle(web, e)
                row[0, e] = 1
    return row, np.ones(1)
