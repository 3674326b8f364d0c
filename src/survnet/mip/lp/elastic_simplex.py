"""Dual and primal simplex steps on a dense tableau, for LPs in which every row is elastic.

Each variable z has a range [low, high] for its multiplier p, and adds  max −p·z  over that range to
a linear objective. So it has one kink, at zero, where it stands while it is nonbasic.

    a column y ≥ 0                                  [0, ∞]
    a column that is fixed at zero                  [−∞, ∞]
    the surplus of a row, with a penalty on z < 0   [0, penalty]

A basis is optimal if each multiplier is in its range, and is `low` where z > 0 and `high` where
z < 0.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.lp.dense_simplex import dot, subtract
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import (
    FEASIBILITY,
    MIN_PIVOT,
    NEGLIGIBLE_ENTRY,
    SUPPORT,
    TABLEAU_OPTIMALITY,
)

NONE = -1
PRIMAL_SLACK = SUPPORT / 10  # by which Harris's test lets a value pass zero
DUAL_SLACK = 10 * TABLEAU_OPTIMALITY  # a multiplier this far out of its range counts as within


class Variables(NamedTuple):
    """The basic or the nonbasic variables, with their multipliers and the ranges of those."""

    variable: Ints
    multiplier: Floats
    low: Floats
    high: Floats


class Basis(NamedTuple):
    """basic[r] = value[r] + Σ_j entries[r, j] · nonbasic[j]. Kernels change it in place."""

    entries: Floats
    value: Floats
    basic: Variables
    nonbasic: Variables


@kernel
def optimise(basis: Basis, max_pivots: int) -> int:
    """Take dual simplex steps, and then primal ones, until both are feasible. Count the steps."""
    entries, value, _, nonbasic = basis
    line_norm = np.empty(len(value))
    for r in range(len(value)):
        line_norm[r] = dot(entries[r], entries[r])
    steps = 0
    while steps < max_pivots and not time_is_up() and _dual_step(basis, line_norm):
        steps += 1

    column_norm = np.ones(len(nonbasic.variable))
    for r in range(len(value)):
        for j in range(len(column_norm)):
            column_norm[j] += entries[r, j] * entries[r, j]
    while steps < max_pivots and not time_is_up() and _primal_step(basis, line_norm, column_norm):
        steps += 1
    return steps


@kernel
def product(left: Floats, right: Floats) -> Floats:
    """left @ right, on one thread, and quick where `left` has many zeros."""
    result = np.zeros((len(left), right.shape[1]))
    for i in range(len(left)):
        for k in range(len(right)):
            if abs(left[i, k]) > NEGLIGIBLE_ENTRY:
                subtract(result[i], -left[i, k], right[k])
    return result


@inner_kernel
def _dual_step(basis: Basis, line_norm: Floats) -> bool:
    """Move the multiplier of the basic variable that is farthest on the wrong side of zero.

    That is by the steepest edge. The step ends where some multiplier comes to the end of its range,
    by Harris's two passes. Returns whether there was a step to make.
    """
    entries, value, basic, nonbasic = basis
    line = NONE
    steepest = 0.0
    for r in range(len(value)):
        may_stay = basic.high[r] if value[r] < 0 else basic.low[r]
        is_wrong = abs(value[r]) > SUPPORT and basic.multiplier[r] != may_stay
        if is_wrong and value[r] * value[r] > steepest * (1 + line_norm[r]):
            line = r
            steepest = value[r] * value[r] / (1 + line_norm[r])
    if line == NONE:
        return False

    sign = 1.0 if value[line] < 0 else -1.0
    own_end = basic.high[line] if sign > 0 else basic.low[line]
    own_room = abs(own_end - basic.multiplier[line])
    row = entries[line]
    _, multiplier, low, high = nonbasic
    longest = own_room
    for j in range(len(row)):
        room = _room(nonbasic, j, sign * row[j]) + TABLEAU_OPTIMALITY
        if abs(row[j]) > MIN_PIVOT and room < longest * abs(row[j]):
            longest = room / abs(row[j])
    if longest == own_room:
        if own_room == np.inf:
            value[line] = 0.0  # only rounding can have put it there, as every such LP is feasible
        else:
            subtract(multiplier, sign * own_room, row)
            basic.multiplier[line] = own_end
        return True

    entering = NONE
    largest_pivot = MIN_PIVOT
    for j in range(len(row)):
        room = _room(nonbasic, j, sign * row[j])
        if room <= longest * abs(row[j]) and abs(row[j]) > largest_pivot:
            entering = j
            largest_pivot = abs(row[j])
    end = low[entering] if sign * row[entering] > 0 else high[entering]
    if (multiplier[entering] - end) * sign * row[entering] < 0:
        multiplier[entering] = end  # the overshoot that Harris's test allows
    _pivot(basis, line, entering, end, line_norm)
    return True


@inner_kernel
def _room(nonbasic: Variables, j: int, fall: float) -> float:
    """How far the multiplier may fall, or rise. One that is out of range waits for primal steps."""
    _, multiplier, low, high = nonbasic
    room = multiplier[j] - low[j] if fall > 0 else high[j] - multiplier[j]
    return float(max(room, 0.0) if room > -FEASIBILITY else np.inf)


@inner_kernel
def _primal_step(basis: Basis, line_norm: Floats, column_norm: Floats) -> bool:
    """Move the nonbasic variable whose multiplier is farthest out of range, by Devex's weights.

    The step ends where a basic variable comes to zero. Returns whether there was a step to make.
    """
    entries, value, basic, nonbasic = basis
    _, multiplier, low, high = nonbasic
    entering = NONE
    steepest = 0.0
    for j in range(len(multiplier)):
        excess = max(low[j] - multiplier[j], multiplier[j] - high[j])
        if excess > DUAL_SLACK and excess * excess > steepest * column_norm[j]:
            entering = j
            steepest = excess * excess / column_norm[j]
    if entering == NONE:
        return False

    sign = 1.0 if multiplier[entering] < low[entering] else -1.0
    end = low[entering] if sign > 0 else high[entering]
    longest = np.inf
    norm = 1.0
    for r in range(len(value)):
        rate = sign * entries[r, entering]
        norm += rate * rate
        if _is_blocking(basic, r, rate):
            longest = min(longest, max(-value[r] / rate, 0.0) + PRIMAL_SLACK / abs(rate))
    line = NONE
    largest_pivot = MIN_PIVOT
    for r in range(len(value)):
        rate = sign * entries[r, entering]
        if (
            abs(rate) > largest_pivot
            and _is_blocking(basic, r, rate)
            and -value[r] / rate <= longest
        ):
            line = r
            largest_pivot = abs(rate)
    if line == NONE:
        multiplier[entering] = end  # again by rounding only, where no cost is negative
        return True

    if value[line] * sign * entries[line, entering] > 0:
        value[line] = 0.0  # the overshoot that Harris's test allows
    _pivot(basis, line, entering, end, line_norm)
    column_norm[entering] = 1.0
    for j in range(len(multiplier)):
        column_norm[j] = max(column_norm[j], norm * entries[line, j] * entries[line, j])
    return True


@inner_kernel
def _is_blocking(basic: Variables, r: int, rate: float) -> bool:
    """Whether basic[r], at this rate, is bound for a side of zero that its multiplier forbids."""
    may_pass = basic.low[r] if rate > 0 else basic.high[r]
    return bool(abs(rate) > MIN_PIVOT and basic.multiplier[r] != may_pass)


@inner_kernel
def _pivot(basis: Basis, line: int, j: int, end: float, line_norm: Floats) -> None:
    """Swap basic[line] and nonbasic[j], whose multiplier goes to `end`."""
    entries, value, basic, nonbasic = basis
    row = entries[line]
    inverse = 1 / row[j]
    change = (nonbasic.multiplier[j] - end) * inverse
    subtract(nonbasic.multiplier, change, row)
    nonbasic.multiplier[j] = basic.multiplier[line] + change
    basic.multiplier[line] = end
    basic.variable[line], nonbasic.variable[j] = nonbasic.variable[j], basic.variable[line]
    basic.low[line], nonbasic.low[j] = nonbasic.low[j], basic.low[line]
    basic.high[line], nonbasic.high[j] = nonbasic.high[j], basic.high[line]

    row[j] = -1.0
    for k in range(len(row)):
        row[k] *= -inverse
    value[line] *= -inverse
    line_norm[line] = dot(row, row)
    for r in range(len(value)):
        if r != line:
            factor = entries[r, j]
            entries[r, j] = 0.0
            if abs(factor) > NEGLIGIBLE_ENTRY:
                value[r] += factor * value[line]
                line_norm[r] = subtract(entries[r], -factor, row)
