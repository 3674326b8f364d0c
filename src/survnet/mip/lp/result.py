"""The outcome of solving a relaxation."""

from dataclasses import dataclass

from survnet.graph.arrays import Floats


@dataclass(frozen=True)
class LPResult:
    """One LP solve, or one dual ascent, over all of the model's columns.

    Attributes:
        point: The LP's solution; None if it is infeasible or was not solved.
        value: The objective at `point`, which columns outside the LP may still lower.
        bound: Valid for the whole model, whatever the LP lacks; inf if that is infeasible.
        reduced_cost: Moving a column off its cheaper bound raises `bound` at this rate. Of an
            infeasible LP, it is negative on the columns that could make it feasible.
    """

    point: Floats | None
    value: float
    bound: float
    reduced_cost: Floats
