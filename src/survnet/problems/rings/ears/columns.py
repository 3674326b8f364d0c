"""Ears as arrays, and their coefficients in the LP."""

import numpy as np
from numpy.typing import NDArray

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.runtime.jit import inner_kernel, kernel

Ears = NDArray[np.int16]
"""Each row lists the nodes of one ear from end to end, and is filled up with END."""

END = -1
MAX_EAR_NODES = 40


@inner_kernel
def last_place(ear: Ears) -> int:
    """The place of the ear's second end, which is also its number of links."""
    place = 1
    while place + 1 < len(ear) and ear[place + 1] != END:
        place += 1
    return place


@kernel
def entering(ears: Ears, in_set: Bools) -> Bools:
    """Entry [k, s] says that ear k enters set s, which holds node v if in_set[v, s]."""
    enters = np.zeros((len(ears), in_set.shape[1]), np.bool_)
    for k in range(len(ears)):
        last = last_place(ears[k])
        row = enters[k]
        for place in range(1, last):
            holds = in_set[ears[k, place]]
            for s in range(len(row)):
                row[s] |= holds[s]
        holds_first, holds_last = in_set[ears[k, 0]], in_set[ears[k, last]]
        for s in range(len(row)):
            row[s] &= not (holds_first[s] | holds_last[s])
    return enters


@kernel
def sums_over_links(ears: Ears, link_between: Ints, rows: Floats) -> Floats:
    """Entry [i, k] is the sum of rows[i] over the links of ear k."""
    sums = np.zeros((len(rows), len(ears)))
    links = np.empty(ears.shape[1], np.int64)
    for k in range(len(ears)):
        last = last_place(ears[k])
        for place in range(last):
            links[place] = link_between[ears[k, place], ears[k, place + 1]]
        for i in range(len(rows)):
            total = 0.0
            for place in range(last):
                total += rows[i, links[place]]
            sums[i, k] = total
    return sums


def link_values(ears: Ears, y: Floats, link_between: Ints, m: int) -> Floats:
    """x_e = y(ears with link e)"""
    ear, place = np.nonzero(ears[:, 1:] != END)
    return np.bincount(link_between[ears[ear, place], ears[ear, place + 1]], y[ear], m).astype(
        float
    )


def single_links(ends: Ints) -> Ears:
    """The ears without an inner node."""
    ears = np.full((len(ends), MAX_EAR_NODES), END, np.int16)
    ears[:, :2] = ends
    return ears
