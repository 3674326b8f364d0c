"""The description of an integer program that every engine and the root LP take."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.rows import Rows
from survnet.tolerances import INTEGRALITY

Separator = Callable[[Floats, Ints], list[Rows]]
"""Given a point and the live columns, returns valid rows that the point violates.

The point and the rows span all of the model's columns. Columns that are not live are fixed at
zero, so their coefficients may be left out.
"""


def is_fractional(values: Floats, tolerance: float = INTEGRALITY) -> Bools:
    """Which values are farther than the tolerance from every integer."""
    return np.abs(values - values.round()) > tolerance


@dataclass(frozen=True)
class Model:
    """The program  min offset + c·x,  L ≤ A x ≤ U,  l ≤ x ≤ u,  x_j integer where `integer`.

    c is `cost`. l and u are `lower` and `upper`, and must be finite. A x holds the `rows` and
    whatever `lazy` demands.

    Attributes:
        decode: Turns a feasible point into the problem's own solution and its true cost, which
            is at most the point's objective.
        known_cuts: Valid rows to start the LP with. An engine may drop them when they go slack.
        lazy: Called on integer points. It must find a row if the point is infeasible.
        cuts: Called on fractional points, to tighten the bound. It may miss rows.
        heuristic: Called once on each fractional node. The point that it returns is checked.
        priority: Columns with higher values are branched on first.
        engine_heuristics: Whether the engine should spend time on its own heuristics.
        tuning: Native parameters, by engine name, that only change the speed.
        reduced_cost_fixing: Whether our own LPs and trees fix columns. An engine always does.
    """

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    rows: list[Rows]
    decode: Callable[[Floats], tuple[Ints, float]]
    offset: float = 0.0
    known_cuts: Rows | None = None
    lazy: Separator | None = None
    cuts: Separator | None = None
    heuristic: Callable[[Floats], Floats | None] | None = None
    priority: Ints | None = None
    engine_heuristics: bool = True
    tuning: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    reduced_cost_fixing: bool = True

    @classmethod
    def binary(
        cls, cost: Floats, rows: list[Rows], decode: Callable[[Floats], tuple[Ints, float]]
    ) -> "Model":
        """A model of 0/1 columns. Set the other attributes with `dataclasses.replace`."""
        width = len(cost)
        return cls(cost, np.zeros(width), np.ones(width), np.ones(width, bool), rows, decode)

    @property
    def width(self) -> int:
        return len(self.cost)

    def live_columns(self) -> Ints:
        """The columns that are not fixed at zero. Engines never see the others."""
        return np.flatnonzero((self.lower != 0) | (self.upper != 0))

    def has_crossed_bounds(self) -> bool:
        """Whether some column has l > u, so that the model is infeasible."""
        return bool((self.lower > self.upper).any())

    def moves_in_integer_steps(self) -> Bools:
        """The columns that cannot leave a bound by less than one: integer, with integer bounds."""
        is_integral = (self.lower == np.rint(self.lower)) & (self.upper == np.rint(self.upper))
        return self.integer & is_integral

    def fixing(self, columns: Ints | int, value: float) -> "Model":
        """A copy in which `columns` must take `value`, on top of the bounds that they had."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = np.maximum(lower[columns], value)
        upper[columns] = np.minimum(upper[columns], value)
        return replace(self, lower=lower, upper=upper)
