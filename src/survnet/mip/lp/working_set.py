"""The part of an LP on which the first-order method iterates between two restarts, and its scaling.

Near an optimum, most columns are zero and have a clearly positive reduced cost. Without them an
iteration is cheaper, and its steps can be longer. The bound is always taken over all columns.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.runtime.jit import kernel

MOVING = 1e-3  # a column this far from its bounds, or a row this violated, is likely to move
RESTING_SHARE = 0.2  # the other columns and rows get steps that are shorter by about this factor

Compressed = tuple[NDArray[np.uint32], NDArray[np.uint32], Floats]
"""Where each row or column starts, and the places and values of its entries."""


def compressed(matrix: sparse.csr_array) -> Compressed:
    values = np.require(matrix.data, float, ["C", "W"])
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), values


@kernel
def choose_columns(
    by_row: Compressed,
    sides: tuple[Floats, Floats],
    cost: Floats,
    upper: Floats,
    iterate: tuple[Floats, Floats],
    margin: float,
) -> tuple[Ints, Bools]:
    """The working set at the `iterate` (x, y), and which rows x violates.

    The set has the columns that are not zero, and those with d_j < margin. For each violated row it
    also has the columns that can repair it, if their d_j is within the margin of the least.
    Without those, the row's multiplier would grow without limit.
    """
    start, index, value = by_row
    row_lower, row_upper = sides
    x, y = iterate
    reduced_cost = cost.copy()
    for i in range(len(y)):
        multiplier = y[i]
        if multiplier != 0:
            for entry in range(start[i], start[i + 1]):
                reduced_cost[index[entry]] -= multiplier * value[entry]
    is_chosen = (x != 0) | ((reduced_cost < margin) & (upper > 0))
    is_violated = np.zeros(len(row_lower), np.bool_)
    for i in range(len(row_lower)):
        activity = 0.0
        for entry in range(start[i], start[i + 1]):
            activity += value[entry] * x[index[entry]]
        is_violated[i] = max(row_lower[i] - activity, activity - row_upper[i]) > MOVING
        if not is_violated[i]:
            continue
        sign = 1.0 if activity < row_lower[i] else -1.0
        least = np.inf
        for entry in range(start[i], start[i + 1]):
            j = index[entry]
            if sign * value[entry] > 0 and x[j] < upper[j]:
                least = min(least, reduced_cost[j])
        for entry in range(start[i], start[i + 1]):
            j = index[entry]
            if sign * value[entry] > 0 and x[j] < upper[j] and reduced_cost[j] < least + margin:
                is_chosen[j] = True
    return np.flatnonzero(is_chosen), is_violated


def shares(is_moving: Bools) -> Floats:
    """The factor by which the step of each column or row is to be shortened."""
    return np.where(is_moving, 1.0, RESTING_SHARE)


@kernel
def submatrix(by_row: Compressed, columns: Ints, width: int) -> tuple[Compressed, Compressed]:
    """The matrix on these columns, renumbered from zero: by row, and by column."""
    start, index, value = by_row
    place = np.full(width, -1, np.int32)
    for k in range(len(columns)):
        place[columns[k]] = k
    row_start = np.zeros(len(start), np.uint32)
    row_index = np.empty(len(index) + 1, np.uint32)
    row_value = np.empty(len(index) + 1)
    size = 0
    for i in range(len(start) - 1):
        for entry in range(start[i], start[i + 1]):
            k = place[index[entry]]
            row_index[size], row_value[size] = max(k, 0), value[entry]
            size += k >= 0  # an entry that is left out is overwritten, which needs no jump
        row_start[i + 1] = size

    column_start = np.zeros(len(columns) + 1, np.uint32)
    for entry in range(size):
        column_start[row_index[entry] + 1] += 1
    for k in range(len(columns)):
        column_start[k + 1] += column_start[k]
    free = column_start.copy()
    column_index = np.empty(size, np.uint32)
    column_value = np.empty(size)
    for i in range(len(start) - 1):
        for entry in range(row_start[i], row_start[i + 1]):
            slot = free[row_index[entry]]
            column_index[slot], column_value[slot] = i, row_value[entry]
            free[row_index[entry]] += 1
    by_row = row_start, row_index[:size], row_value[:size]
    return by_row, (column_start, column_index, column_value)


@kernel
def sizes(vectors: Compressed, share_of_entries: Floats, own_share: Floats) -> Floats:
    """For each row or column k, the size  Σ_l |A_kl| u_l / v_k  by which its step is divided.

    With any positive shares u of the columns and v of the rows, the steps of Pock and Chambolle
    (2011) stay valid: they are those of the matrix diag(v) A diag(u).
    """
    start, index, value = vectors
    size = np.empty(len(own_share))
    for k in range(len(size)):
        total = 0.0
        for entry in range(start[k], start[k + 1]):
            total += abs(value[entry]) * share_of_entries[index[entry]]
        size[k] = max(total, 1.0) / own_share[k]
    return size
