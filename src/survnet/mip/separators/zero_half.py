"""{0, ½}-cuts (Caprara and Fischetti 1996), found by Gaussian elimination modulo 2.

They include the blossoms and many of the partition inequalities of a network's LP.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from survnet.graph.arrays import Floats, Ints
from survnet.mip.rows import Rows
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel

# These values were chosen by trial. They change the speed, never the answer.
NEGLIGIBLE = 0.01  # a point that is only rough has such values and slacks in place of zeros
LARGEST_SLACK = 0.5  # of a row that is combined
MIN_VIOLATION = 0.2
MAX_CANDIDATES = 300  # the sparsest sums, which are written out
MAX_CUTS = 50  # the deepest of those


def zero_half_cuts(rows: Rows, even_rows: int, point: Floats) -> Rows:
    """Cuts that `point` violates, for 0/1 columns and rows with whole coefficients and sides.

    Take some rows, each with its slack s_i = ±(a_i·x − b_i) ≥ 0. Let O be the columns whose
    coefficients in them have an odd sum, and H ⊆ O. If Σ b_i + |H| is odd, then so is

        Σ_i s_i + Σ_{j ∈ O − H} x_j + Σ_{j ∈ H} (1 − x_j)

    at every 0/1 point. No term is negative, so the sum is at least 1.

    The cuts hold for the points at which the first `even_rows` rows have even slacks, at their
    lower side if they have one. Those slacks can be left out of the sum, which makes a cut far
    sparser, and far from parallel to the rows.
    """
    activity = rows.matrix @ point
    from_below = activity - rows.lower <= rows.upper - activity
    from_below[:even_rows] = np.isfinite(rows.lower[:even_rows])
    sign = np.where(from_below, 1.0, -1.0)
    side = np.where(from_below, rows.lower, rows.upper)
    slack = np.maximum(sign * (activity - side), 0)
    sign[:even_rows] = slack[:even_rows] = 0
    is_high = point > 0.5
    distance = np.where(is_high, 1 - point, point)
    fractional = np.flatnonzero(distance > NEGLIGIBLE)

    # Modulo 2, find sums of tight rows whose odd columns are all near 0 or 1.
    odd = _modulo_two(rows.matrix[:, fractional])
    parity = (rows.matrix @ is_high.astype(float) + side) % 2
    used = np.flatnonzero((slack < LARGEST_SLACK) & ((np.diff(odd.indptr) > 0) | (parity == 1)))
    odd = odd[used]
    weights = np.r_[distance[fractional], slack[used]]
    heavy = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights > NEGLIGIBLE)]
    entries = odd.indptr.astype(np.int64), odd.indices.astype(np.int64)
    bits = _eliminate(*entries, parity[used], len(fractional), heavy)

    # Write out the sparsest of the violated sums, with the columns above a half as H.
    sums = np.unpackbits(bits.astype("<u8").view(np.uint8), axis=1, bitorder="little")
    sums = sparse.csr_array(sums[:, : len(weights)], dtype=float)
    light = np.flatnonzero(sums @ weights < 1 - MIN_VIOLATION)
    light = light[np.argsort(np.diff(sums.indptr)[light], kind="stable")[:MAX_CANDIDATES]]
    chosen = sums[light][:, len(fractional) :]
    taken = rows.take(used)
    odd = _modulo_two(chosen @ taken.matrix)
    high_count = odd @ is_high.astype(float)
    odd.data[is_high[odd.indices]] = -1
    chosen.data *= sign[used][chosen.indices]
    lower = 1 - high_count + chosen @ side[used]
    return _deepest(Rows.of("zero_half", chosen @ taken.matrix + odd, lower), point)


def _modulo_two(matrix: sparse.csr_array) -> sparse.csr_array:
    """Reduce a matrix of whole numbers in place."""
    matrix.data = (matrix.data.astype(np.int64) & 1).astype(float)
    matrix.eliminate_zeros()
    return matrix


def _deepest(cuts: Rows, point: Floats) -> Rows:
    """The clearly violated cuts whose hyperplanes are farthest from the point."""
    violation = cuts.violation(point)
    depth = violation / np.sqrt(1 + cuts.matrix.power(2).sum(axis=1))
    deepest = np.argsort(-depth, kind="stable")[:MAX_CUTS]
    return cuts.take(deepest[violation[deepest] > MIN_VIOLATION])


@kernel
def _eliminate(
    starts: Ints, odd_columns: Ints, parity: Floats, width: int, pivots: Ints
) -> NDArray[np.uint64]:
    """Sums of the rows, modulo 2, that have an odd side and few of the bits in `pivots`.

    A sum has a bit for each of `width` columns, then one for each row that it holds, and a last
    for its side. Gauss-Jordan elimination leaves each pivot bit in one sum, where it can.
    """
    count = len(parity)
    words = (width + count) // 64 + 1
    one = np.uint64(1)
    sums = np.zeros((count, words), np.uint64)
    size = np.ones(count, np.int64)  # roughly, how many rows a sum holds
    for row in range(count):
        for entry in range(starts[row], starts[row + 1]):
            sums[row, odd_columns[entry] // 64] |= one << np.uint64(odd_columns[entry] % 64)
        sums[row, (width + row) // 64] |= one << np.uint64((width + row) % 64)
    is_odd = parity == 1
    is_pivot = np.zeros(count, np.bool_)
    holders = np.empty(count + 1, np.int64)
    for bit in pivots:
        checkpoint()
        word, shift = bit // 64, np.uint64(bit % 64)
        held = 0
        for row in range(count):
            holders[held] = row
            held += int(np.int64((sums[row, word] >> shift) & one))
        pivot = -1
        for row in holders[:held]:
            if not is_pivot[row] and (pivot < 0 or size[row] < size[pivot]):
                pivot = row
        if pivot < 0:
            continue
        is_pivot[pivot] = True
        for row in holders[:held]:
            if row != pivot:
                for k in range(words):
                    sums[row, k] ^= sums[pivot, k]
                is_odd[row] = is_odd[row] != is_odd[pivot]
                size[row] = min(size[row] + size[pivot], count)
    return sums[np.flatnonzero(is_odd)]
