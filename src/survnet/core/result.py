"""The outcome of a solve."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from survnet.core.definition import Link
from survnet.core.formatting import bound_text, gap_text, lost_prizes_text, total_text
from survnet.core.options import OptionValue
from survnet.mip.search import Statistics

FORMAT_VERSION = 1
WITH_LOST_PRIZES = "cost_plus_lost_prizes"  # a key of `details`

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Result:
    """A checked design, if one was found, and what is proven about it.

    Attributes:
        status: `optimal` (the gap is closed), `feasible` (a design, not proven best),
            `infeasible` (proven to have none) or `unknown` (stopped without either).
        objective: The design's cost as the checker computed it; None without a design.
        bound: No design costs less; None if infeasible or nothing is known. Without fixed
            decimals in the amounts, it lies a tolerance under an optimal objective.
        seconds: Preprocessing and solving, without compiling, reading and checking.
        edges: The design's links, as pairs of the graph's own nodes.
        details: The rest of the design, such as a star's `hubs` and `access` links.
        reason: Why the instance is infeasible, or why a design is unproven within the limits.
        decimals: Those of the input's costs, with which `summary` prints.
        options: Those of the method's options that were given.
    """

    problem: str
    method: str
    engine: str
    status: Status
    objective: float | None
    bound: float | None
    seconds: float
    edges: list[Link] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
    reason: str | None = None
    statistics: Statistics = field(default_factory=Statistics, repr=False)
    decimals: int = field(default=0, repr=False, compare=False)
    options: dict[str, OptionValue] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if (self.objective is not None) != (self.status in ("optimal", "feasible")):
            raise ValueError(f"status {self.status} does not go with objective {self.objective}")
        if self.status == "optimal" and self.bound is None:
            raise ValueError("optimal, but without a bound")
        if self.objective is not None and self.bound is not None and self.bound > self.objective:
            raise ValueError(f"bound {self.bound} is above objective {self.objective}")

    @property
    def gap(self) -> float | None:
        """(objective - bound) over the larger of their sizes; 0 if optimal; None without both."""
        if self.objective is None or self.bound is None:
            return None
        spread = 0 if self.status == "optimal" else self.objective - self.bound
        return spread / max(abs(self.objective), abs(self.bound)) if spread else 0.0

    def summary(self) -> str:
        """The outcome in one line."""
        cost = None if self.objective is None else total_text(self.objective, self.decimals)
        if self.status == "optimal":
            outcome = f"cost {cost}, proven optimal"
        elif self.status == "infeasible":
            outcome = f"infeasible: {self.reason}"
        elif self.status == "unknown":
            outcome = "no design found within the limits"
        elif self.bound is None or self.gap is None:
            outcome = f"cost {cost}, not proven"
        else:
            bound = bound_text(self.bound, self.decimals)
            outcome = f"cost {cost}, bound {bound}, gap {gap_text(self.gap)}"
        if WITH_LOST_PRIZES in self.details:
            outcome += f"; {lost_prizes_text(self.details[WITH_LOST_PRIZES], self.decimals)}"
        if self.status == "feasible" and self.reason:
            outcome += f"; {self.reason}"
        return f"{self.problem}: {outcome} ({self.method}, {self.engine}, {self.seconds:.2f} s)"

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints. `details` is merged in, and infinities are None."""
        statistics = asdict(self.statistics) | {
            "cuts": dict(self.statistics.cuts),
            "root_bound": finite_or_none(self.statistics.root_bound),
            "timeline": [list(map(finite_or_none, point)) for point in self.statistics.timeline],
        }
        return {
            "format_version": FORMAT_VERSION,
            "problem": self.problem,
            "method": self.method,
            **({"options": dict(self.options)} if self.options else {}),
            "engine": self.engine,
            "status": self.status,
            "objective": self.objective,
            "bound": self.bound,
            "gap": self.gap,
            "seconds": self.seconds,
            "edges": [list(edge) for edge in self.edges],
            **self.details,
            "reason": self.reason,
            "statistics": statistics,
        }


def finite_or_none(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
