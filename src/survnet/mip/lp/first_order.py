"""An LP that the first-order method solves inexactly, a few hundred iterations at a time.

On large degenerate LPs that takes in a round of cuts far sooner than the simplex method does.
Inexact multipliers still give a safe bound.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.lp.safe_bound import safe_bound, sparse_transposed_product
from survnet.mip.model import Model
from survnet.mip.rows import Rows

MAX_CUT_AGE = 1  # rounds without a multiplier; a cut that is dropped can be separated again
MAX_ROOT_ROUNDS = 250  # a first-order method cannot tell that the LP is solved, or infeasible


@dataclass(frozen=True)
class FirstOrderLP:
    """min offset + c·x,  L ≤ A x ≤ U,  l ≤ x ≤ u,  with a point and multipliers near its optimum.

    It is never changed in place, so the nodes of a tree can share its arrays.

    Attributes:
        columns: The model's columns that it has. The other arrays are indexed like this one.
        ages: For how many rounds in a row each row has had no multiplier.
    """

    columns: Ints
    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    rows: Rows
    ages: Ints
    point: Floats
    multipliers: Floats

    @classmethod
    def of(cls, model: Model, columns: Ints, rows: Rows | None = None) -> "FirstOrderLP":
        """The LP on some columns, starting from zero, with the model's rows or with `rows`."""
        if rows is None:
            rows = Rows.stack("rows", model.rows, model.width).on_columns(columns)
        return cls(
            columns=columns,
            cost=model.cost[columns],
            offset=model.offset,
            lower=model.lower[columns],
            upper=model.upper[columns],
            rows=rows,
            ages=np.zeros(len(rows), np.int64),
            point=np.zeros(len(columns)),
            multipliers=np.zeros(len(rows)),
        )

    @classmethod
    def with_known_cuts(cls, model: Model) -> "FirstOrderLP":
        """The LP on all live columns, with the model's rows and then its known cuts."""
        batches = [*model.rows, model.known_cuts] if model.known_cuts else model.rows
        live = model.live_columns()
        return cls.of(model, live, Rows.stack("rows", batches, model.width).on_columns(live))

    @classmethod
    def empty(cls) -> "FirstOrderLP":
        no_values, no_numbers = np.empty(0), np.empty(0, np.int64)
        no_rows = Rows.stack("rows", [], 0)
        return cls(
            no_numbers,
            no_values,
            0.0,
            no_values,
            no_values,
            no_rows,
            no_numbers,
            no_values,
            no_values,
        )

    @property
    def bytes(self) -> int:
        return 16 * self.rows.matrix.nnz + 40 * (len(self.columns) + len(self.rows))

    @property
    def value(self) -> float:
        """The objective at the point, which satisfies the rows only nearly."""
        return self.offset + float(self.cost @ self.point)

    def widened(self, values: Floats, width: int) -> Floats:
        """Values of the LP's columns on the model's first `width`, with zeros for the others."""
        wide = np.zeros(width)
        is_included = self.columns < width
        wide[self.columns[is_included]] = values[is_included]
        return wide

    def reduced_costs(self) -> Floats:
        """c − Aᵀy, for choosing columns. Only those of `bound` are safe for fixing."""
        return self.cost - self.multipliers @ self.rows.matrix

    def bound(self) -> tuple[float, Floats]:
        """The safe bound of the multipliers, and its reduced costs."""
        rows, y = self.rows, self.multipliers
        product = sparse_transposed_product(rows.matrix, y)
        sides = rows.lower, rows.upper
        return safe_bound(self.cost, self.offset, (self.lower, self.upper), sides, y, product)

    def iterated(self, method: PrimalDual, iterations: int) -> "FirstOrderLP":
        bounds, start = (self.lower, self.upper), (self.point, self.multipliers)
        x, y = method.iterate(self.cost, bounds, self.rows, start, iterations)
        return replace(self, point=x, multipliers=y)

    def with_bounds(self, lower: Floats, upper: Floats) -> "FirstOrderLP":
        return replace(self, lower=lower, upper=upper, point=self.point.clip(lower, upper))

    def on_columns(self, places: Ints) -> "FirstOrderLP":
        """With only the columns at these places, which are in order."""
        if len(places) == len(self.columns):
            return self
        return replace(
            self,
            columns=self.columns[places],
            cost=self.cost[places],
            lower=self.lower[places],
            upper=self.upper[places],
            rows=self.rows.on_columns(places),
            point=self.point[places],
        )

    def with_columns(
        self, columns: Ints, cost: Floats, upper: float, matrix: sparse.csr_array
    ) -> "FirstOrderLP":
        """With further columns, which range from 0 to `upper` and start at 0."""
        new = (0, len(columns))
        return replace(
            self,
            columns=np.r_[self.columns, columns],
            cost=np.r_[self.cost, cost],
            lower=np.pad(self.lower, new),
            upper=np.pad(self.upper, new, constant_values=upper),
            rows=replace(self.rows, matrix=sparse.hstack([self.rows.matrix, matrix], format="csr")),
            point=np.pad(self.point, new),
        )

    def with_rows(self, kept: Bools, batches: list[Rows]) -> "FirstOrderLP":
        """With only the `kept` rows, and then new ones whose multipliers start at 0."""
        new = (0, sum(map(len, batches)))
        return replace(
            self,
            rows=Rows.stack("rows", [self.rows.take(kept), *batches], len(self.columns)),
            multipliers=np.pad(self.multipliers[kept], new),
            ages=np.pad(self.ages[kept], new),
        )

    def with_cuts(self, cuts: list[Rows], model_rows: int) -> "FirstOrderLP":
        """With new cuts in place of the aged ones. The first `model_rows` rows always stay."""
        ages = np.where(self.multipliers == 0, self.ages + 1, 0)
        kept = ages <= MAX_CUT_AGE
        kept[:model_rows] = True
        return replace(self, ages=ages).with_rows(kept, cuts)
