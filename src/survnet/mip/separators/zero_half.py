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
# A round may add one cut for so many fractional columns, and MIN_CUTS in any case.
FRACTIONAL_COLUMNS_PER_CUT = 8
MIN_CUTS = 50
SUMS_PER_CUT = 8  # that are written out to choose from, which takes most of the time
MAX_ENTRIES = 1_000_000  # in the sums that are written out
MAX_COSINE = 0.8  # between two cuts of one round; nearly parallel cuts only slow the LP down
POOL_SIZE = 3000  # the latest cuts; a dropped cut is often violated again at another node
WORD = 62  # bits that are used of each integer, so that none overflows
PLACE_OF_POWER = np.zeros(67, np.int64)
PLACE_OF_POWER[[pow(2, place, 67) for place in range(WORD)]] = np.arange(WORD)

Bits = NDArray[np.int64]
Compressed = tuple[Ints, NDArray[np.int32], Floats]  # each row's start, and the entries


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

    matrix = rows.matrix
    by_row = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data
    length = np.diff(by_row[0]) * np.abs(sign) + 1
    is_usable = rows.has_integer_coefficients() & np.isfinite(side) & (side == np.rint(side))
    usable = np.flatnonzero(is_usable & (slack < MAX_SLACK))
    place = np.full(len(point), -1)
    place[fractional] = np.arange(len(fractional))
    used, bits = _odd_entries(by_row, usable[np.lexsort((length[usable], slack[usable]))], place)
    is_odd = (side - matrix @ nearest_bound)[used] % 2 == 1
    weight = np.r_[distance[fractional], slack[used]]
    lengths = np.r_[np.ones(len(fractional)), length[used]]
    sums, depth = _light_odd_sums(bits, is_odd, weight, lengths, max_weight)

    max_cuts = max(MIN_CUTS, len(fractional) // FRACTIONAL_COLUMNS_PER_CUT)
    deepest = np.argsort(-depth, kind="stable")[: SUMS_PER_CUT * max_cuts]
    entries, lower_side = _cuts_of_sums(
        sums[deepest[depth[deepest] > 0]],
        len(fractional),
        used,
        by_row,
        (sign, side),
        (nearest_bound, is_at_upper, lower == upper),
    )
    cuts = Rows.of(
        "zero_half", sparse.csr_array(entries, (len(lower_side), len(point))), lower_side
    )
    cuts = cuts.take(_deep_and_diverse(cuts, point, place, (1 - max_weight) / 2, max_cuts))
    cuts.matrix.sort_indices()
    return cuts


class ZeroHalfPool:
    """The latest {0, ½}-cuts of a tree whose cuts are valid at all nodes, to be tried again."""

    def __init__(self, width: int, seed: int) -> None:
        self._cuts = Rows.stack("zero_half", [], width)
        self._random = np.random.default_rng(seed)

    def separate(self, rows: Rows, point: Floats, lower: Floats, upper: Floats) -> list[Rows]:
        """The most violated cuts of the pool, and new ones from `rows`."""
        violation = self._cuts.violation(point)
        most_violated = np.argsort(-violation, kind="stable")[: 2 * MIN_CUTS]
        known = self._cuts.take(most_violated[violation[most_violated] > DEEP_VIOLATION])
        new = zero_half_cuts(rows, point, (lower, upper), self._random)
        self._cuts = Rows.stack("zero_half", [new, self._cuts], len(point))
        if len(self._cuts) > 1.5 * POOL_SIZE:
            self._cuts = self._cuts.take(np.arange(POOL_SIZE))
        return [known, new]


def _deep_and_diverse(
    cuts: Rows, point: Floats, place: Ints, min_violation: float, max_cuts: int
) -> Ints:
    """The cuts that are farthest from the point, without those nearly parallel to a farther one.

    Angles are measured on the fractional columns alone, which are few. `place` numbers them.
    """
    matrix = cuts.matrix
    squares = sparse.csr_array((matrix.data**2, matrix.indices, matrix.indptr), matrix.shape)
    norm = np.sqrt(squares @ np.ones(len(point))).clip(1)
    violation = cuts.violation(point)
    order = np.argsort(-violation / norm, kind="stable")
    by_row = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data
    return _diverse(by_row, order[violation[order] > min_violation], place, max_cuts)


@kernel
def _diverse(by_row: Compressed, order: Ints, place: Ints, max_cuts: int) -> Ints:
    """The first rows in `order` that are not nearly parallel to one taken before them."""
    starts, columns, values = by_row
    taken = np.empty(max_cuts, np.int64)
    unit_vectors = np.zeros((len(place[place >= 0]), max_cuts))
    count = 0
    for k in order:
        squared_norm = 0.0
        products = np.zeros(max_cuts)
        for entry in range(starts[k], starts[k + 1]):
            j = place[columns[entry]]
            if j >= 0:
                squared_norm += values[entry] ** 2
                for other in range(count):
                    products[other] += values[entry] * unit_vectors[j, other]
        norm = max(squared_norm**0.5, 1.0)
        if products.max() < MAX_COSINE * norm:
            for entry in range(starts[k], starts[k + 1]):
                if place[columns[entry]] >= 0:
                    unit_vectors[place[columns[entry]], count] = values[entry] / norm
            taken[count] = k
            count += 1
            if count == max_cuts:
                break
    return taken[:count]


@kernel
def _odd_entries(by_row: Compressed, rows: Ints, place: Ints) -> tuple[Ints, Bits]:
    """The first of `rows` that are odd in a fractional column, and each as a sum of one row.

    A sum has a bit for each fractional column, in which it may be odd, and then one for each row.
    """
    starts, columns, values = by_row
    column_count = len(place[place >= 0])
    used = np.empty(min(len(rows), MAX_ROWS), np.int64)
    bits = np.zeros((len(used), (column_count + len(used)) // WORD + 1), np.int64)
    count = 0
    for i in rows:
        if count == len(used):
            break
        for entry in range(starts[i], starts[i + 1]):
            j = place[columns[entry]]
            if j >= 0 and int(values[entry]) & 1:
                bits[count, j // WORD] ^= 1 << (j % WORD)
        if bits[count].any():
            bits[count, (column_count + count) // WORD] |= 1 << ((column_count + count) % WORD)
            used[count] = i
            count += 1
    return used[:count], bits[:count]


@kernel
def _light_odd_sums(
    bits: Bits, is_odd: Bools, weight: Floats, length: Floats, max_weight: float
) -> tuple[Bits, Floats]:
    """Gauss-Jordan elimination modulo 2, in place and in the order of the columns.

    Each row goes through a series of sums. Of those with an odd side, it returns the deepest and
    its `_depth`. One sum for each row spreads the cuts over all parts of the LP.
    """
    row_count = len(is_odd)
    column_count = len(weight) - row_count
    slack = weight[column_count:].copy()  # at least that of each sum's rows
    size = length[column_count:].copy()  # likewise for their length
    was_pivot = np.zeros(row_count, np.bool_)
    deepest = np.zeros_like(bits)
    depth = np.zeros(row_count)
    holders = np.empty(row_count, np.int64)
    current_word = np.empty(row_count, np.int64)  # a contiguous copy, which is faster to scan
    for j in range(column_count):
        checkpoint()
        if j % WORD == 0:
            for i in range(row_count):
                current_word[i] = bits[i, j // WORD]
        holder_count = 0
        pivot = -1
        least = np.inf
        bit = 1 << (j % WORD)
        for i in range(row_count):
            if current_word[i] & bit:
                holders[holder_count] = i
                holder_count += 1
                price = slack[i] + 1e-5 * size[i]  # of tight sums, the shortest gives sparse cuts
                if not was_pivot[i] and slack[i] < weight[j] and price < least:
                    pivot, least = i, price
        if pivot < 0:
            continue
        was_pivot[pivot] = True
        added = bits[pivot].copy()
        for i in holders[:holder_count]:
            if i == pivot:
                continue
            total = bits[i]
            for word in range(len(total)):
                total[word] ^= added[word]
            current_word[i] ^= current_word[pivot]
            is_odd[i] = is_odd[i] != is_odd[pivot]
            slack[i] += slack[pivot]
            size[i] = min(size[i] + size[pivot], 10.0 * row_count)
            if is_odd[i]:
                new_depth = _depth(total, weight, length, max_weight)
                if new_depth > depth[i]:
                    depth[i] = new_depth
                    for word in range(len(total)):
                        deepest[i, word] = total[word]
    return deepest, depth


@inner_kernel
def _depth(bits: Bits, weight: Floats, length: Floats, max_weight: float) -> float:
    """An estimate of the distance from the point to a sum's cut, or 0 if the sum is too heavy.

    It is  (1 − Σ weight) / √(Σ length)  over the sum's bits.
    """
    total_weight = total_length = 0.0
    for word in range(len(bits)):
        rest = bits[word]
        while rest:
            place = word * WORD + _lowest_bit(rest)
            rest &= rest - 1
            total_weight += weight[place]
            total_length += length[place]
            if total_weight > max_weight:
                return 0.0
    return float((1 - total_weight) / total_length**0.5)


@inner_kernel
def _lowest_bit(word: int) -> int:
    """The place of the lowest bit that is set. Powers of two differ modulo the prime 67."""
    return int(PLACE_OF_POWER[(word & -word) % 67])


@kernel
def _cuts_of_sums(
    sums: Bits,
    column_count: int,
    used: Ints,
    by_row: Compressed,
    rows: tuple[Floats, Floats],
    bounds: tuple[Floats, Bools, Bools],
) -> tuple[tuple[Floats, NDArray[np.int32], Ints], Floats]:
    """Each sum's cut  a·x ≥ b,  without its fixed columns, and halved where it is even.

    `rows` has the sign of each row's slack, and its side. `bounds` has each column's nearest bound,
    whether that is the upper one, and whether the column is fixed. Returns a as CSR arrays, and b.
    """
    starts, columns, values = by_row
    sign, side = rows
    nearest_bound, is_at_upper, is_fixed = bounds
    width = len(is_fixed)
    cut_starts = np.zeros(len(sums) + 1, np.int64)
    cut_columns = np.empty(MAX_ENTRIES + width, np.int32)
    cut_values = np.empty(MAX_ENTRIES + width)
    cut_sides = np.empty(len(sums))
    total = np.zeros(width)  # of the slacks' coefficients
    parity = np.full(width, -1, np.int8)  # of the rows' coefficients; -1 if there is none yet
    touched = np.empty(width, np.int64)
    count = size = 0
    while count < len(sums) and size <= MAX_ENTRIES:
        checkpoint()
        b = 1.0
        touched_count = 0
        for word in range(column_count // WORD, sums.shape[1]):
            rest = sums[count, word]
            while rest:
                member = word * WORD + _lowest_bit(rest) - column_count
                rest &= rest - 1
                if member < 0:
                    continue
                i = used[member]
                b += sign[i] * side[i]
                for entry in range(starts[i], starts[i + 1]):
                    j = columns[entry]
                    if parity[j] < 0:
                        parity[j] = 0
                        touched[touched_count] = j
                        touched_count += 1
                    parity[j] ^= int(values[entry]) & 1
                    total[j] += sign[i] * values[entry]

        divisor = 2
        for j in touched[:touched_count]:
            distance_sign = -int(parity[j]) if is_at_upper[j] else int(parity[j])
            a = total[j] + distance_sign
            b += distance_sign * nearest_bound[j]
            total[j], parity[j] = 0.0, -1
            if is_fixed[j]:
                b -= a * nearest_bound[j]
            elif a != 0:
                cut_columns[size], cut_values[size] = j, a
                size += 1
                if int(a) & 1:
                    divisor = 1
        for entry in range(cut_starts[count], size):
            cut_values[entry] /= divisor
        cut_sides[count] = np.ceil(b / divisor)
        count += 1
        cut_starts[count] = size
    return (cut_values[:size], cut_columns[:size], cut_starts[: count + 1]), cut_sides[:count]
