"""A small elastic LP whose rows and columns change, as the master of branch-cut-and-price does.

    min  c·y + penalties    with y ≥ 0, and rows a·y ≥ b

Each row may be violated at a penalty. So the LP is feasible with any columns, and the penalties cap
the multipliers. No proof rests on its accuracy: callers compute their bounds from the multipliers.

It has its own dense simplex method, which pivots about three times as fast as HiGHS on these LPs,
is cheap to copy for strong branching, and restarts from multipliers alone.
"""

import copy

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.lp.elastic_simplex import Basis, Variables, optimise, product

PIVOTS_PER_ROW = 30  # the most in one solve, against cycling


class ElasticLP:
    """It starts empty. Costs should be about 1, and none negative.

    In the basis, variable j ≥ 0 is column j, and variable ~i < 0 is the surplus of row i.
    """

    def __init__(self) -> None:
        nothing = _variables(np.empty(0, np.int64), 0.0, 0.0, 0.0)
        self._basis = Basis(np.empty((0, 0)), np.empty(0), nothing, nothing)

    def copy(self) -> "ElasticLP":
        entries, value, basic, nonbasic = self._basis
        twin = copy.copy(self)
        groups = (Variables._make(part.copy() for part in group) for group in (basic, nonbasic))
        twin._basis = Basis(entries.copy(), value.copy(), *groups)
        return twin

    def add_columns(self, cost: Floats, matrix: Floats) -> None:
        """`matrix` has a line for each row. The new columns are nonbasic."""
        entries, value, basic, nonbasic = self._basis
        is_row, is_tight_row = basic.variable < 0, nonbasic.variable < 0
        tight_rows = matrix[~nonbasic.variable[is_tight_row]]
        new = product(entries.compress(is_tight_row, axis=1), -tight_rows)
        new[is_row] += matrix[~basic.variable[is_row]]
        reduced_cost = cost - product(self.multipliers()[None], matrix)[0]
        columns = _variables(entries.shape[1] + np.arange(len(cost)), reduced_cost, 0.0, np.inf)
        self._basis = Basis(np.hstack((entries, new)), value, basic, _joined(nonbasic, columns))

    def add_rows(self, matrix: Floats, sides: Floats, penalty: Floats, start: Floats) -> None:
        """Add basic rows, whose multipliers lie in [0, penalty] and are `start` at first."""
        entries, value, basic, nonbasic = self._basis
        new = product(_on(basic.variable, matrix), entries) + _on(nonbasic.variable, matrix)
        surplus = product(matrix, self.point()[:, None].copy())[:, 0] - sides
        rows = _variables(~(len(value) + np.arange(len(sides))), start, 0.0, penalty)
        nonbasic.multiplier[:] -= product(rows.multiplier[None], new)[0]
        value = np.concatenate((value, surplus))
        self._basis = Basis(np.concatenate((entries, new)), value, _joined(basic, rows), nonbasic)

    def forbid(self, columns: Bools) -> None:
        """Fix these columns at zero."""
        for group in self._basis.basic, self._basis.nonbasic:
            group.low[(group.variable >= 0) & columns[group.variable.clip(min=0)]] = -np.inf

    def violates_rows(self, tolerance: float) -> bool:
        _, value, basic, _ = self._basis
        return bool(((value < -tolerance) | ((value > tolerance) & (basic.low < 0))).any())

    def raise_penalties(self, factor: float, tolerance: float) -> None:
        """Multiply the penalties of the rows that are violated."""
        _, value, basic, _ = self._basis
        basic.high[value < -tolerance] *= factor

    def drop(self, columns: Bools, rows: Bools) -> tuple[Bools, Bools]:
        """Drop those of these columns that are nonbasic, and those of these rows that are basic
        with a multiplier of zero. Returns which columns and rows are kept."""
        entries, value, basic, nonbasic = self._basis
        kept = ~np.concatenate((columns, rows[::-1]))  # so that a variable is its own index
        kept[nonbasic.variable[nonbasic.low == -np.inf]] = False
        kept[basic.variable[(basic.variable >= 0) | (basic.multiplier != 0)]] = True
        kept[nonbasic.variable[nonbasic.variable < 0]] = True
        kept_columns, kept_rows = kept[: len(columns)], kept[len(columns) :][::-1]
        number = np.concatenate((kept_columns.cumsum() - 1, -kept_rows.cumsum()[::-1]))
        lines, places = kept[basic.variable], kept[nonbasic.variable]
        self._basis = Basis(
            entries[lines].compress(places, axis=1),
            value[lines],
            Variables(number[basic.variable[lines]], *(part[lines] for part in basic[1:])),
            Variables(number[nonbasic.variable[places]], *(part[places] for part in nonbasic[1:])),
        )
        return kept_columns, kept_rows

    def solve(self, max_pivots: int | None = None) -> int:
        """Returns the number of pivots."""
        return optimise(self._basis, max_pivots or PIVOTS_PER_ROW * len(self._basis.value))

    def point(self) -> Floats:
        """y"""
        return self._by_variable(self._basis.value, 0.0)[0]

    def surplus(self) -> Floats:
        """a·y − b of each row"""
        return self._by_variable(self._basis.value, 0.0)[1]

    def reduced_costs(self) -> Floats:
        return self._by_variable(self._basis.basic.multiplier, self._basis.nonbasic.multiplier)[0]

    def multipliers(self) -> Floats:
        return self._by_variable(self._basis.basic.multiplier, self._basis.nonbasic.multiplier)[1]

    def _by_variable(self, of_basic: Floats, of_nonbasic: Floats | float) -> tuple[Floats, Floats]:
        """These numbers, for the columns and for the rows."""
        entries, _, basic, nonbasic = self._basis
        numbers = np.empty(sum(entries.shape))
        numbers[basic.variable] = of_basic
        numbers[nonbasic.variable] = of_nonbasic
        return numbers[: entries.shape[1]], numbers[entries.shape[1] :][::-1].copy()


def _variables(variable: Ints, *numbers: Floats | float) -> Variables:
    return Variables(variable, *(np.full(len(variable), part, float) for part in numbers))


def _joined(one: Variables, other: Variables) -> Variables:
    return Variables._make(map(np.concatenate, zip(one, other, strict=True)))


def _on(variables: Ints, matrix: Floats) -> Floats:
    """The matrix's column for each variable that is a column, and zeros for the others."""
    is_column = variables >= 0
    result = np.zeros((len(matrix), len(variables)))
    result[:, is_column] = matrix[:, variables[is_column]]
    return result
