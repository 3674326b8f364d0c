"""Douglas-Rachford splitting for the LP of `primal_dual`, without prizes.

A step of `primal_dual` propagates information across one link only, so the number of steps grows
with the length of the paths. Here each step projects onto the flow conservation constraints (2) by
adding an electrical flow, as Jacobs, Léger, Li and Osher (2019) do for optimal transport. All paths
share one factorisation of the graph's Laplacian. The lower bound is valid however inexact this is.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from survnet.graph.arrays import NO_NODE, Floats, Ints, components
from survnet.problems.snd.bounds.primal_dual import Singles
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel, vector_kernel

LANES = 8  # the number of paths is padded to a multiple of this, for SIMD instructions
OVER_RELAXATION = np.float32(1.8)  # the method converges for any value below 2
BISECTIONS = 12  # bits of accuracy in the capacities of a link whose row (5) is tight
ZERO, HALF, ONE = np.float32(0), np.float32(0.5), np.float32(1)

Unsigned = NDArray[np.uint32]  # saves numba's check for negative indices


class Laplacian(NamedTuple):
    """L D Lᵀ: the columns of L below its unit diagonal, and 1 / D. Node v is row `place[v]`."""

    start: Unsigned
    row: Unsigned
    entry: Singles
    inverse_diagonal: Singles
    place: Unsigned


class Links(NamedTuple):
    """The links' data and variables. A flow is positive in the direction of its link.

    Attributes:
        price: The link's cost times its conductance.
        along, against: For each link and path, 1 if the path may use that direction, else 0.
        state: The Douglas-Rachford iterate. For each link and path, it is the flow plus the
            conductance times the signed share.
        x: For each link, the capacities along it and against it. A flow is its state, clipped to
            these capacities.
    """

    ends: Unsigned
    conductance: Singles
    price: Singles
    along: Singles
    against: Singles
    state: Singles
    x: Singles


def factorise_laplacian(n: int, ends: Ints, conductance: Floats, root: int) -> Laplacian:
    """Factorise the Laplacian, grounded at the root and at all nodes not connected to the root."""
    link = np.repeat(np.arange(len(ends)), 2)
    signs = np.tile([1.0, -1.0], len(ends))
    incidence = sparse.csr_array((signs, (link, ends.ravel())), shape=(len(ends), n))
    component = components(n, ends, NO_NODE)
    is_grounded = (component != component[root]) | (np.arange(n) == root)
    matrix = incidence.T @ sparse.diags_array(conductance) @ incidence
    matrix += sparse.diags_array(conductance.max() * is_grounded)
    options = {"SymmetricMode": True}
    from scipy.sparse.linalg import splu  # slow to import, and small networks never get here

    factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)
    lower = sparse.tril(factors.L, -1, format="csc")
    return Laplacian(
        lower.indptr.astype(np.uint32),
        lower.indices.astype(np.uint32),
        lower.data.astype(np.float32),
        (1 / factors.U.diagonal()).astype(np.float32),
        factors.perm_c.astype(np.uint32),
    )


def in_lanes(matrix: Floats) -> Singles:
    """Transpose a matrix with a row for each path, and pad it with zeros to a multiple of LANES."""
    lanes = np.zeros((matrix.shape[1], -(-len(matrix) // LANES) * LANES), np.float32)
    lanes[:, : len(matrix)] = matrix.T
    return lanes


@kernel
def electrical_steps(
    links: Links, laplacian: Laplacian, terminals: Unsigned, potential: Singles, steps: int
) -> None:
    """Update `links.state`, `links.x` and `potential`. Nodes are numbered as in the Laplacian.

    A step reflects the state about the flow, and solves for the potentials whose electrical current
    turns the reflection into a unit flow between each path's `terminals`. The state then moves
    towards the sum of flow and current.
    """
    ends, conductance, price, along, against, state, x = links
    _update_capacities(price, along, against, state, x)
    for _ in range(steps):
        if time_is_up():
            break
        potential.fill(0)
        for k in range(len(terminals)):
            potential[terminals[k, 0], k] = -1
            potential[terminals[k, 1], k] = 1
        _add_reflected_outflow(ends, along, against, state, x, potential)
        _solve(
            laplacian.start, laplacian.row, laplacian.entry, laplacian.inverse_diagonal, potential
        )
        _update_state(ends, conductance, along, against, state, x, potential)
        _update_capacities(price, along, against, state, x)


@vector_kernel
def _add_reflected_outflow(
    ends: Unsigned, along: Singles, against: Singles, state: Singles, x: Singles, outflow: Singles
) -> None:
    for e in range(len(ends)):
        upper, lower = x[e, 0], -x[e, 1]
        for side in range(2):
            v, sign = ends[e, side], ONE if side == 0 else -ONE
            for k in range(state.shape[1]):
                flow = min(max(state[e, k], lower * against[e, k]), upper * along[e, k])
                outflow[v, k] += sign * (flow + flow - state[e, k])


@vector_kernel
def _solve(
    start: Unsigned, row: Unsigned, entry: Singles, inverse_diagonal: Singles, values: Singles
) -> None:
    """Forward and back substitution, in place and for all paths at once."""
    n, lanes = values.shape
    for j in range(n):
        for slot in range(start[j], start[j + 1]):
            i, factor = row[slot], entry[slot]
            for k in range(lanes):
                values[i, k] -= factor * values[j, k]
    for j in range(n - 1, -1, -1):
        for k in range(lanes):
            values[j, k] *= inverse_diagonal[j]
        for slot in range(start[j], start[j + 1]):
            i, factor = row[slot], entry[slot]
            for k in range(lanes):
                values[j, k] -= factor * values[i, k]


@vector_kernel
def _update_state(
    ends: Unsigned,
    conductance: Singles,
    along: Singles,
    against: Singles,
    state: Singles,
    x: Singles,
    potential: Singles,
) -> None:
    for e in range(len(ends)):
        tail, head = ends[e, 0], ends[e, 1]
        upper, lower, weight = x[e, 0], -x[e, 1], conductance[e]
        for k in range(state.shape[1]):
            flow = min(max(state[e, k], lower * against[e, k]), upper * along[e, k])
            current = weight * (potential[head, k] - potential[tail, k])
            state[e, k] += OVER_RELAXATION * (flow + current - state[e, k])


@vector_kernel
def _update_capacities(
    price: Singles, along: Singles, against: Singles, state: Singles, x: Singles
) -> None:
    """The proximal step: choose each capacity so that the states' total excess equals the price.

    If there is no such capacity, it is zero. If a link's two capacities then violate (5),
    x_vw + x_wv ≤ 1, both are lowered until (5) is tight and their excesses are equal. The excess
    beyond the price is then the toll.
    """
    for e in range(len(price)):
        for side in range(2):
            usable, sign = (along, ONE) if side == 0 else (against, -ONE)
            level, last_count = x[e, side], -ONE
            for _ in range(state.shape[1] + 2):  # Newton's method, on a piecewise linear function
                excess, count = _excess(state, usable, e, sign, level)
                is_solved = excess == price[e] or (level == 0 and excess < price[e])
                if is_solved or count == last_count:
                    break
                level = max(ZERO, level + (excess - price[e]) / count) if count > 0 else ZERO
                last_count = count
            x[e, side] = level
        if x[e, 0] + x[e, 1] > 1:
            low, high = max(ZERO, ONE - x[e, 1]), min(ONE, x[e, 0])
            for _ in range(BISECTIONS):
                middle = HALF * (low + high)
                backward = _excess(state, against, e, -ONE, ONE - middle)[0]
                if _excess(state, along, e, ONE, middle)[0] > backward:
                    low = middle
                else:
                    high = middle
            x[e, 0], x[e, 1] = low, ONE - low


@vector_kernel
def _excess(
    state: Singles, usable: Singles, e: int, sign: np.float32, level: np.float32
) -> tuple[np.float32, np.float32]:
    """The total by which a link's states exceed `level` in one direction, and how many do so."""
    excess = count = ZERO
    for k in range(state.shape[1]):
        over = sign * usable[e, k] * state[e, k] - level
        excess += over if over > 0 else ZERO
        count += ONE if over > 0 else ZERO
    return excess, count
