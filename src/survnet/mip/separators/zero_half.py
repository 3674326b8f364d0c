"""{0, ½}-cuts (Caprara and Fischetti 1996) from the rows of an LP, by elimination modulo 2.

From degree constraints and cuts they derive blossom, comb and F-partition inequalities, among
others. The search for violated ones is the heuristic of Koster, Zymolka and Kutschka (2009).
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.rows import Rows
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import DEEP_VIOLATION, INTEGRALITY

# The most weight of a sum. At an inexact point, a small violation is likely to be noise.
MAX_WEIGHT = 0.95
MAX_INEXACT_WEIGHT = 0.8
INEXACT_ZERO = 0.01  # an inexact point has such values and slacks in place of zeros
MAX_SLACK = 0.5  # of a row that takes part
MAX_ROWS = 4000  # that take part, since the elimination holds a bit for each pair of them
MAX_SUMS = 600  # that are written out as cuts, which takes most of the time
MAX_CUTS = 50  # in one round
MAX_COSINE = 0.8  # between two cuts of one round; nearly parallel cuts only slow the LP down
POOL_SIZE = 3000  # the latest cuts; a dropped cut is often violated again at another node
WORD = 62  # bits that are used of each integer, so that none overflows

Bits = NDArray[np.int64]


def zero_half_cuts(
    rows: Rows,
    point: Floats,
    column_bounds: tuple[Floats, Floats],
    random: np.random.Generator,
    is_inexact: bool = False,
    even_rows: int = 0,
) -> Rows:
    """Cuts that `point` violates, for integer columns with integer bounds.

    Take some rows with integer coefficients and sides b_i, each with its slack
    s_i = ±(a_i·x − b_i) ≥ 0. Let x̂ be the bounds that are nearest to the point, and O the columns
    whose coefficients in these rows have an odd sum. If Σ_i (b_i − a_i·x̂) is odd, then so is the
    left side of

        Σ_i s_i + Σ_{j ∈ O} |x_j − x̂_j| ≥ 1

    at every integer point. No term is negative, so the inequality holds. Its left side at `point`
    is the sum's *weight*. A cut is divided by 2 if all of its coefficients are even.

    Args:
        is_inexact: Whether the point comes from the first-order method, and is no vertex.
        even_rows: The cuts need only hold where the first so many rows have even slacks, at their
            lower side if they have one. Those slacks are left out, which makes a cut far sparser.
    """
    zero, max_weight = (
        (INEXACT_ZERO, MAX_INEXACT_WEIGHT) if is_inexact else (INTEGRALITY, MAX_WEIGHT)
    )
    lower, upper = column_bounds
    is_at_upper = upper - point < point - lower
    nearest_bound = np.where(is_at_upper, upper, lower)
    distance = np.abs(point - nearest_bound)
    # Heavy columns are eliminated first. Noise makes each round find other sums.
    fractional = np.flatnonzero(distance > zero)
    noise = 1 + 0.2 * random.random(len(fractional))
    fractional = fractional[np.argsort(-distance[fractional] * noise, kind="stable")]

    activity = rows.matrix @ point
    is_from_below = activity - rows.lower <= rows.upper - activity
    is_from_below[:even_rows] = np.isfinite(rows.lower[:even_rows])
    is_from_below |= rows.lower == rows.upper
    side = np.where(is_from_below, rows.lower, rows.upper)
    sign = np.where(is_from_below, 1.0, -1.0)
    sign[:even_rows] = 0
    slack = sign * (activity - side)
    slack[slack < zero] = 0

    odd_entries = _modulo_two(rows.matrix[:, fractional])
    is_usable = rows.has_integer_coefficients() & np.isfinite(side) & (side == np.rint(side))
    is_usable &= np.diff(odd_entries.indptr) > 0
    used = np.flatnonzero(is_usable & (slack < MAX_SLACK))
    used = used[np.argsort(slack[used], kind="stable")[:MAX_ROWS]]
    matrix, odd_entries = rows.matrix[used], odd_entries[used]
    starts, members = _light_odd_sums(
        odd_entries.indptr.astype(np.int64),
        odd_entries.indices.astype(np.int64),
        (side[used] - matrix @ nearest_bound) % 2 == 1,
        np.r_[distance[fractional], slack[used]],
        max_weight,
    )

    sums = sparse.csr_array((np.ones(len(members)), members, starts), (len(starts) - 1, len(used)))
    distances = _modulo_two(sums @ matrix)
    distances.data[is_at_upper[distances.indices]] = -1
    sums.data *= sign[used][sums.indices]
    lower_side = 1 + distances @ nearest_bound + sums @ side[used]
    cuts = _simplified(sums @ matrix + distances, lower_side, np.where(lower == upper, 1, 0), lower)
    return cuts.take(_deep_and_diverse(cuts, point, fractional, (1 - max_weight) / 2))


class ZeroHalfPool:
    """The latest {0, ½}-cuts of a tree whose cuts are valid at all nodes, to be tried again."""

    def __init__(self, width: int, seed: int) -> None:
        self._cuts = Rows.stack("zero_half", [], width)
        self._random = np.random.default_rng(seed)

    def separate(self, rows: Rows, point: Floats, lower: Floats, upper: Floats) -> list[Rows]:
        """The most violated cuts of the pool, and new ones from `rows`."""
        violation = self._cuts.violation(point)
        most_violated = np.argsort(-violation, kind="stable")[: 2 * MAX_CUTS]
        known = self._cuts.take(most_violated[violation[most_violated] > DEEP_VIOLATION])
        new = zero_half_cuts(rows, point, (lower, upper), self._random)
        self._cuts = Rows.stack("zero_half", [new, self._cuts], len(point))
        if len(self._cuts) > 1.5 * POOL_SIZE:
            self._cuts = self._cuts.take(np.arange(POOL_SIZE))
        return [known, new]


def _modulo_two(matrix: sparse.csr_array) -> sparse.csr_array:
    """Reduce a matrix of integers in place."""
    matrix.data = (matrix.data.astype(np.int64) & 1).astype(float)
    matrix.eliminate_zeros()
    return matrix


def _simplified(matrix: sparse.csr_array, side: Floats, is_fixed: Ints, value: Floats) -> Rows:
    """The cuts  matrix · x ≥ side  without their fixed columns, and halved where they are even."""
    side = side - matrix @ (is_fixed * value)
    matrix.data *= 1 - is_fixed[matrix.indices]
    matrix.eliminate_zeros()
    divisor = np.where(np.diff(_modulo_two(matrix.copy()).indptr) == 0, 2, 1)
    matrix.data /= np.repeat(divisor, np.diff(matrix.indptr))
    return Rows.of("zero_half", matrix, np.ceil(side / divisor))


def _deep_and_diverse(cuts: Rows, point: Floats, fractional: Ints, min_violation: float) -> Ints:
    """The cuts that are farthest from the point, without those nearly parallel to a farther one.

    Angles are measured on the fractional columns alone, which are few.
    """
    matrix = cuts.matrix
    squares = sparse.csr_array((matrix.data**2, matrix.indices, matrix.indptr), matrix.shape)
    norm = np.sqrt(squares @ np.ones(len(point))).clip(1)
    violation = cuts.violation(point)
    order = np.argsort(-violation / norm, kind="stable")[: 4 * MAX_CUTS]
    order = order[violation[order] > min_violation]
    directions = matrix[order][:, fractional]
    starts, columns = directions.indptr.astype(np.int64), directions.indices.astype(np.int64)
    return order[_diverse(starts, columns, directions.data, len(fractional))]


@kernel
def _diverse(starts: Ints, columns: Ints, values: Floats, width: int) -> Ints:
    """The first rows of a sparse matrix that are not nearly parallel to one taken before them."""
    taken = np.empty(MAX_CUTS, np.int64)
    unit_vectors = np.zeros((width, MAX_CUTS))
    count = 0
    for k in range(len(starts) - 1):
        squared_norm = 0.0
        products = np.zeros(MAX_CUTS)
        for entry in range(starts[k], starts[k + 1]):
            squared_norm += values[entry] ** 2
            for other in range(count):
                products[other] += values[entry] * unit_vectors[columns[entry], other]
        norm = max(squared_norm**0.5, 1.0)
        if count < MAX_CUTS and products.max() < MAX_COSINE * norm:
            for entry in range(starts[k], starts[k + 1]):
                unit_vectors[columns[entry], count] = values[entry] / norm
            taken[count] = k
            count += 1
    return taken[:count]


@kernel
def _light_odd_sums(
    starts: Ints, columns: Ints, is_odd: Bools, weight: Floats, max_weight: float
) -> tuple[Ints, Ints]:
    """Sets of rows with an odd side and little weight: where each set starts, and their rows.

    Gauss-Jordan elimination modulo 2, in the order of the columns. Each sum has a bit for each
    odd column and then one for each row in it, and `weight` has the weight of each bit.
    """
    row_count = len(is_odd)
    column_count = len(weight) - row_count
    bits = np.zeros((row_count, len(weight) // WORD + 1), np.int64)
    for i in range(row_count):
        for j in columns[starts[i] : starts[i + 1]]:
            bits[i, j // WORD] |= 1 << (j % WORD)
        bits[i, (column_count + i) // WORD] |= 1 << ((column_count + i) % WORD)
    is_odd = is_odd.copy()
    slack = weight[column_count:].copy()  # at least that of each sum's rows
    size = np.ones(row_count, np.int64)  # likewise for their number
    was_pivot = np.zeros(row_count, np.bool_)
    found = np.empty((MAX_SUMS, bits.shape[1]), np.int64)
    found_count = 0
    holders = np.empty(row_count, np.int64)
    for j in range(column_count):
        checkpoint()
        holder_count = 0
        pivot = -1
        least = np.inf
        for i in range(row_count):
            if bits[i, j // WORD] >> (j % WORD) & 1:
                holders[holder_count] = i
                holder_count += 1
                price = slack[i] + 1e-4 * size[i]  # of tight sums, the shortest gives sparse cuts
                if not was_pivot[i] and slack[i] < weight[j] and price < least:
                    pivot, least = i, price
        if pivot < 0:
            continue
        was_pivot[pivot] = True
        for i in holders[:holder_count]:
            if i == pivot:
                continue
            for word in range(bits.shape[1]):
                bits[i, word] ^= bits[pivot, word]
            is_odd[i] = is_odd[i] != is_odd[pivot]
            slack[i] += slack[pivot]
            size[i] = min(size[i] + size[pivot], row_count)
            if is_odd[i] and found_count < MAX_SUMS and _is_light(bits[i], weight, max_weight):
                for word in range(bits.shape[1]):
                    found[found_count, word] = bits[i, word]
                found_count += 1

    sum_starts = np.zeros(found_count + 1, np.int64)
    members = np.empty(found_count * row_count, np.int64)
    member_count = 0
    for k in range(found_count):
        for i in range(row_count):
            if found[k, (column_count + i) // WORD] >> ((column_count + i) % WORD) & 1:
                members[member_count] = i
                member_count += 1
        sum_starts[k + 1] = member_count
    return sum_starts, members[:member_count]


@inner_kernel
def _is_light(bits: Bits, weight: Floats, max_weight: float) -> bool:
    total = 0.0
    for word in range(len(bits)):
        rest = bits[word]
        place = word * WORD
        while rest:
            if rest & 1:
                total += weight[place]
                if total > max_weight:
                    return False
            rest >>= 1
            place += 1
    return True
