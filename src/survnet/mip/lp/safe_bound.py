"""The Lagrangian bound, on which every proof by our own LPs rests (Neumaier and Shcherbina 2004).

An LP solver supplies only the multipliers y. They need not be optimal, or even dual feasible, so no
tolerance of that solver can make the bound wrong.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from survnet.graph.arrays import Floats, Ints
from survnet.runtime.jit import kernel
from survnet.tolerances import UNDERFLOW

EPSILON = 2.0**-52  # twice the unit roundoff u of a double


@kernel
def safe_bound(
    cost: Floats,
    offset: float,
    column_bounds: tuple[Floats, Floats],
    row_sides: tuple[Floats, Floats],
    multipliers: Floats,
    product: tuple[Floats, Floats],
) -> tuple[float, Floats]:
    """A lower bound on  min offset + c·x,  L ≤ A x ≤ U,  l ≤ x ≤ u,  and its reduced costs.

    With d = c − Aᵀy, every point has c·x = y·Ax + d·x. Taking each term at its least gives

        L(y) = offset + Σ_i y_i (L_i if y_i > 0 else U_i) + Σ_j d_j (l_j if d_j > 0 else u_j).

    Rounding. One operation on doubles is off by at most u = 2⁻⁵³ times the size of its result.

    1. `product` is (p, m), where p is Aᵀy as it was computed, and m_j is at least the sum of the
       sizes of all products and partial sums that led to p_j. So p_j is off by at most u m_j, and
       the computed d_j = c_j − p_j by at most e_j = u (m_j + |d_j|).
    2. If |d_j| > e_j, the sign of d_j is certain. Its term is then off by at most e_j times the
       size of the bound that it takes, and otherwise by e_j max(|l_j|, |u_j|).
    3. Each term t is a product, which is off by u |t|. The terms are added by Neumaier's
       compensated summation, which is off by u Σ|t| and a multiple of u². Subtracting the error,
       and adding a reduced cost to the bound later, each cost u Σ|t| more.

    The function subtracts the errors of 2 and 3, with 2u for u to cover the terms in u² and the
    rounding of the errors themselves. Each reduced cost r_j that it returns is d_j, moved towards
    zero by e_j. So in exact arithmetic, with x̂ the bounds that L(y) takes, every feasible x has

        offset + c·x ≥ bound + Σ_j |r_j| |x_j − x̂_j|.

    The bounds l and u must be finite. The result is −∞ if a multiplier is on an infinite side.
    """
    lower, upper = column_bounds
    row_lower, row_upper = row_sides
    price, magnitude = product
    width = len(cost)
    reduced_cost = np.empty(width)
    total = offset
    size_of_terms = abs(offset)
    compensation = 0.0
    error_of_terms = 0.0
    for k in range(width + len(multipliers)):
        if k < width:
            factor = cost[k] - price[k]
            error = EPSILON * (magnitude[k] + abs(factor))
            value = lower[k] if factor > 0 else upper[k]
            if abs(factor) > error:
                reduced_cost[k] = factor - error if factor > 0 else factor + error
                error_of_terms += error * abs(value)
            else:
                reduced_cost[k] = 0.0
                error_of_terms += error * max(abs(lower[k]), abs(upper[k]))
        else:
            factor = multipliers[k - width]
            value = row_lower[k - width] if factor > 0 else row_upper[k - width]
        if factor != 0 and value != 0:
            term = factor * value
            if not abs(term) < np.inf:
                return -np.inf, cost - price
            larger, smaller = (total, term) if abs(total) > abs(term) else (term, total)
            total = larger + smaller
            compensation += (larger - total) + smaller
            size_of_terms += abs(term)
    error = error_of_terms + 4 * EPSILON * size_of_terms
    if error > 0:
        error += UNDERFLOW
    return float(total + compensation - error), reduced_cost


@kernel
def transposed_product(
    spans: Ints, columns: NDArray[np.int32], values: Floats, multipliers: Floats, width: int
) -> tuple[Floats, Floats]:
    """The `product` for `safe_bound`, where row i has the entries spans[i, 0]:spans[i, 1]."""
    price = np.zeros(width)
    magnitude = np.zeros(width)
    for i in range(len(spans)):
        if multipliers[i] != 0:
            for entry in range(spans[i, 0], spans[i, 1]):
                j = columns[entry]
                term = multipliers[i] * values[entry]
                price[j] += term
                magnitude[j] += abs(term) + abs(price[j])
    return price, magnitude


def sparse_transposed_product(
    matrix: sparse.csr_array, multipliers: Floats
) -> tuple[Floats, Floats]:
    """`transposed_product` for a matrix of scipy."""
    spans = np.column_stack((matrix.indptr[:-1], matrix.indptr[1:])).astype(np.int64)
    columns = matrix.indices.astype(np.int32, copy=False)
    return transposed_product(spans, columns, matrix.data, multipliers, matrix.shape[1])
