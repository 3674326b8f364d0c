"""{0, ½}-cuts (Caprara and Fischetti 1996) from the rows of an LP, by elimination modulo 2.

Of degree rows and cuts they make blossoms, combs and F-partition inequalities, among others.
`zero_half` serves rough points. At a vertex, this search closes more of the gap: it weighs each
pivot's slack against its column, and keeps the sums that it meets on the way.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.rows import Rows
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import INTEGRALITY

# These change the speed only. They were chosen by trial.
MAX_WEIGHT = 0.95  # of a sum, whose cut is then violated by (1 - weight) / 2
MAX_SLACK = 0.5  # of a row that takes part
MAX_ROWS = 4000  # that take part, since the elimination holds a bit for each pair of them
MAX_SUMS = 600
MAX_CUTS = 50
MAX_COSINE = 0.8  # between two cuts of one round
WORD = 62  # bits that are used of each integer, so that none overflows

Bits = NDArray[np.int64]


def parity_cuts(
    rows: Rows, point: Floats, lower: Floats, upper: Floats, random: np.random.Generator
) -> Rows:
    """Violated cuts for whole x within the whole bounds `lower` and `upper`, given A x ≥ b.

    Add up some rows that are whole, and for each odd coefficient one bound of its column.
    That gives 2a·x ≥ β with whole a, and so a·x ≥ ⌈β / 2⌉. If β is odd, the point violates this by
    (1 - weight) / 2, where the weight is the slack of all that was added. The search for light
    sums is a heuristic (Koster, Zymolka and Kutschka 2009), and any sum gives a valid cut.
    """
    rows = rows.take(_is_whole(rows))
    is_upper = upper - point < point - lower
    nearer_bound = np.where(is_upper, upper, lower)
    distance = np.abs(point - nearer_bound)
    slack = (rows.matrix @ point - rows.lower).clip(0)
    # Heavy columns are eliminated first. Noise makes each round find other sums.
    columns = np.flatnonzero(distance > INTEGRALITY)
    noise = 1 + 0.2 * random.random(len(columns))
    columns = columns[np.argsort(-distance[columns] * noise, kind="stable")]

    is_odd = (rows.lower - rows.matrix @ nearer_bound) % 2 == 1
    odd_entries = rows.matrix[:, columns].astype(np.int64)
    odd_entries.data &= 1
    odd_entries.eliminate_zeros()
    chosen = np.flatnonzero((slack < MAX_SLACK) & (np.diff(odd_entries.indptr) > 0))
    chosen = chosen[np.argsort(slack[chosen], kind="stable")[:MAX_ROWS]]
    odd_entries = odd_entries[chosen]
    starts, members = _light_odd_sums(
        odd_entries.indptr.astype(np.int64),
        odd_entries.indices.astype(np.int64),
        is_odd[chosen],
        np.r_[distance[columns], slack[chosen]],
    )
    shape = len(starts) - 1, len(rows)
    sums = sparse.csr_array((np.ones(len(members)), chosen[members], starts), shape)

    # In terms of x - nearer_bound, an odd coefficient is rounded away from the far bound.
    matrix = sums @ rows.matrix
    side = np.ceil((sums @ rows.lower - matrix @ nearer_bound) / 2)
    half = np.where(lower == upper, 0, np.where(is_upper, -0.5, 0.5))[matrix.indices]
    matrix.data = np.ceil(half * matrix.data) * np.sign(half)
    matrix.eliminate_zeros()
    cuts = Rows.of("parity", matrix, side + matrix @ nearer_bound)
    return cuts.take(_deep_and_diverse(cuts, point, columns))


def _is_whole(rows: Rows) -> Bools:
    """The rows with whole coefficients and a whole lower side."""
    is_whole = np.isfinite(rows.lower) & (rows.lower == np.rint(rows.lower))
    broken = np.flatnonzero(rows.matrix.data != np.rint(rows.matrix.data))
    is_whole[np.searchsorted(rows.matrix.indptr, broken, side="right") - 1] = False
    return is_whole


def _deep_and_diverse(cuts: Rows, point: Floats, fractional: Ints) -> Ints:
    """The cuts that are farthest from the point, without those nearly parallel to a farther one.

    Angles are measured on the fractional columns alone, which are few.
    """
    matrix = cuts.matrix
    squares = sparse.csr_array((matrix.data**2, matrix.indices, matrix.indptr), matrix.shape)
    norm = np.sqrt(squares @ np.ones(len(point))).clip(1)
    depth = cuts.violation(point) / norm
    order = np.argsort(-depth, kind="stable")[: 4 * MAX_CUTS]
    direction = matrix[order][:, fractional].toarray()
    direction /= np.linalg.norm(direction, axis=1, keepdims=True).clip(1)
    cosine = direction @ direction.T
    is_taken = depth[order] > INTEGRALITY
    for k in range(len(order)):
        if is_taken[k]:
            is_taken[k + 1 :] &= cosine[k, k + 1 :] < MAX_COSINE
    return order[is_taken][:MAX_CUTS]


@kernel
def _light_odd_sums(
    starts: Ints, columns: Ints, is_odd: Bools, weight: Floats
) -> tuple[Ints, Ints]:
    """Sets of rows with an odd side and little weight: where each set starts, and their rows.

    Gauss-Jordan elimination modulo 2, in the order of the columns. Each sum has a bit for each
    odd column and then one for each row in it, and `weight` has the price of each bit.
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
            if is_odd[i] and found_count < MAX_SUMS and _is_light(bits[i], weight):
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
def _is_light(bits: Bits, weight: Floats) -> bool:
    total = 0.0
    for word in range(len(bits)):
        rest = bits[word]
        place = word * WORD
        while rest:
            if rest & 1:
                total += weight[place]
                if total > MAX_WEIGHT:
                    return False
            rest >>= 1
            place += 1
    return True
