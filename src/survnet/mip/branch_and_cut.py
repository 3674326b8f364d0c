"""Solve a model on the engine that the settings name, and go on where its arithmetic gives out."""

import math
from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats
from survnet.mip.engine_objective import WIDEST_SPREAD
from survnet.mip.engines import load_engine
from survnet.mip.model import Model
from survnet.mip.near_ties import TieBreak
from survnet.mip.program import Program
from survnet.mip.search import Search
from survnet.runtime.clock import off_the_clock
from survnet.tolerances import ENGINE_NOISE, rounding_error

MOST_TIES = 5000
FEW_TIES = 20  # where there is a column to split on instead
DROWNED = 1e3 * ENGINE_NOISE  # costs below this share of the dearest make ties by the thousand
MOST_DOMINANT = 60  # columns that are worth splitting on, to be rid of their costs


def branch_and_cut(
    model: Model,
    search: Search,
    start: Floats | None = None,
    other_branches_bound: float = math.inf,
) -> float:
    """Look for points cheaper than the search's best solution, and report to the search.

    An engine may finish without a proof that the search can accept. Then the model is narrowed and
    solved again, split on the columns whose costs drown the others, or searched for near-ties. If
    all that fails, `search.doubt` says why.

    Args:
        start: A warm start. It is ignored if infeasible.
        other_branches_bound: If the model is one branch of the problem, a bound on the others.
            Pass -inf for a restricted model that serves as a heuristic.

    Returns:
        A bound on those of the model's points that beat the search's best solution.

    Raises:
        Whatever a callback raised, once the engine has stopped.
    """
    if np.abs(model.cost).max(initial=0) > WIDEST_SPREAD * search.size(search.objective):
        model = _narrowed(model, search)
    before = search.objective
    program = _run(Program(model, search, start, other_branches_bound), search.settings.engine)
    if program.should_stop:
        return program.bound
    search.statistics.add("numerical_retries", 1)
    # A better solution fixes more columns and sets the scale, so the engine may do better now.
    return _go_on(
        model, search, other_branches_bound, program.bound, afresh=search.objective < before
    )


def _go_on(
    model: Model, search: Search, other_branches_bound: float, bound: float, afresh: bool
) -> float:
    """Raise `bound` where an engine's word alone has not been enough."""
    model, engine = _narrowed(model, search), search.settings.engine
    program = Program(model, search, None, other_branches_bound)
    if afresh and program.objective.is_trusted:
        bound = max(bound, _run(program, engine).bound)
        if program.should_stop:
            return bound
    if (model.cost[~model.integer & (model.lower < model.upper)] != 0).any():
        search.doubt = "the engine cannot tell apart the costs of the model's continuous columns"
        return bound

    column = _column_to_split(model)
    listing = TieBreak(
        model, search, other_branches_bound, MOST_TIES if column is None else FEW_TIES
    )
    # HiGHS takes no lazy constraints.
    bound = max(bound, _run(listing, "scip" if engine == "highs" else engine).bound)
    search.statistics.add("near_ties", listing.ties)
    if not listing.overflowed or search.done:
        return bound
    if column is not None:
        return _split(model, column, search, other_branches_bound, bound)
    search.doubt = (
        f"more than {MOST_TIES:,} designs are closer in cost than the engine can tell apart; "
        "round the amounts to fewer digits"
    )
    return bound


def _run(program: Program, engine: str) -> Program:
    model = program.model
    if (model.lower > model.upper).any() or (program.rows.lower > program.rows.upper).any():
        program.conclude(math.inf)
        return program
    if program.start is not None:
        if program.is_feasible(program.start):
            program.accept(program.start)
        else:
            program.start = None
    cheapest = np.where(model.cost[program.columns] > 0, program.lower, program.upper)
    if program.is_feasible(cheapest):
        program.accept(cheapest)
        program.conclude(math.inf, at_root=True)
    elif len(cheapest) == 0:
        program.conclude(math.inf)
    program.conclude(_floor(model))
    if not program.should_stop:
        with off_the_clock():
            solve = load_engine(engine)
        solve(program)
    if program.failure is not None:
        raise program.failure
    return program


def _floor(model: Model) -> float:
    """The objective with every column at its cheaper bound."""
    terms = model.cost * np.where(model.cost > 0, model.lower, model.upper)
    return math.fsum([model.offset, *terms[terms != 0]])


def _narrowed(model: Model, search: Search) -> Model:
    """Fix the columns that no point can move off their cheaper bound and beat the best solution."""
    floor, rise = _floor(model), np.abs(model.cost)
    whole = (
        model.integer
        & (model.lower == np.rint(model.lower))
        & (model.upper == np.rint(model.upper))
    )
    stuck = whole & (
        floor + rise - rounding_error(abs(floor)) > max(search.cutoff, search.objective)
    )
    return replace(
        model,
        lower=np.where(stuck & (model.cost < 0), np.maximum(model.lower, model.upper), model.lower),
        upper=np.where(stuck & (model.cost > 0), np.minimum(model.lower, model.upper), model.upper),
    )


def _column_to_split(model: Model) -> int | None:
    """One of a few columns that drown the others, or one with too many values to exclude a tie."""
    span = model.upper - model.lower
    sizes = np.abs(model.cost) * (model.integer & (span >= 1))
    dominant = sizes > DROWNED * sizes.max(initial=0)
    if np.count_nonzero(dominant) > MOST_DOMINANT or not sizes[~dominant].any():
        sizes = sizes * (span > 1)
    return int(sizes.argmax()) if sizes.any() else None


def _split(
    model: Model, column: int, search: Search, other_branches_bound: float, bound: float
) -> float:
    """Solve both halves. A fixed column's cost moves to the offset, out of the engine's sight."""
    middle = math.floor((model.lower[column] + model.upper[column]) / 2)
    lower, upper = model.lower.copy(), model.upper.copy()
    upper[column], lower[column] = middle, middle + 1
    below = _go_on(
        replace(model, upper=upper), search, min(other_branches_bound, bound), bound, afresh=True
    )
    if search.done or not search.settles(below):
        return bound
    above = _go_on(
        replace(model, lower=lower), search, min(other_branches_bound, below), bound, afresh=True
    )
    return min(below, above)
