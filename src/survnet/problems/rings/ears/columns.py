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


def closed_values(ears: Ears, y: Floats, n: int) -> Floats:
    """For each node z, y(closed ears at z)."""
    return np.bincount(ears[:, 0], y * is_closed(ears), n).astype(float)


def is_closed(ears: Ears) -> Bools:
    closed: Bools = np.count_nonzero(ears == ears[:, :1], axis=1) > 1
    return closed


def single_links(ends: Ints) -> Ears:
    """The ears without an inner node."""
    ears = np.full((len(ends), MAX_EAR_NODES), END, np.int16)
    ears[:, :2] = ends
    return ears
