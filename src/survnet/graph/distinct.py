"""The distinct values of a large array."""

import numpy as np

from survnet.graph.arrays import Ints


def distinct(values: Ints) -> Ints:
    """As `np.unique`, whose hash table is slower on millions of values and holds the GIL.

    >>> distinct(np.array([[3, 1], [1, 2]])).tolist()
    [1, 2, 3]
    """
    ordered = np.sort(values, axis=None)
    is_new = np.ones(len(ordered), bool)
    is_new[1:] = ordered[1:] != ordered[:-1]
    return ordered[is_new]
