"""Solve a model on SCIP, Gurobi or HiGHS, and finish the proof if the engine is too imprecise."""

import math
from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats
from survnet.mip.engines import load_engine
from survnet.mip.engines.objective import MAX_COST_SPREAD
from survnet.mip.engines.program import Program
from survnet.mip.lp.reduced_cost_fixing import fixed_bounds
from survnet.mip.model import Model
from survnet.mip.numerics.near_ties import NearTieEnumeration
from survnet.mip.parallel.subtree_split import SharedTree, explore_tree
from survnet.mip.search import Search
from survnet.runtime.clock import off_the_clock
from survnet.tolerances import ENGINE_NOISE, rounding_error

MAX_TIES = 5000  # each near-tie adds a row, and there may be exponentially many
MAX_TIES_BEFORE_BRANCHING = 20  # lower, since branching on a column may separate them all
SMALL_COST_SHARE = 1e3 * ENGINE_NOISE  # costs below this share of the largest cause many near-ties
MAX_DOMINANT = 60  # each dominant column is one more level of branching


def branch_and_cut(
    model: Model,
    search: Search,
    start: Floats | None = None,
    other_branches_bound: float = math.inf,
) -> float:
    """Look for points cheaper than the search's best solution, and report to the search.

    An engine may finish without a proof that the search can accept. Then the model is solved again
    without its most expensive columns, its near-ties are enumerated, or we branch on the columns
    whose costs dominate the others. If all that fails, `search.numerical_issue` says why.

    Args:
        start: A warm start. It is ignored if infeasible.
        other_branches_bound: If the model is one branch of the problem, a bound on the others.
            Pass -inf for a restricted model that serves as a heuristic.

    Returns:
        A bound on those of the model's points that beat the search's best solution.

    Raises:
        Whatever a callback raised, once the engine has stopped.
    """
    if np.abs(model.cost).max(initial=0) > MAX_COST_SPREAD * search.size(search.objective):
        model = _fix_expensive_columns(model, search)
    objective_before = search.objective
    program = _run(Program(model, search, start, other_branches_bound), search.settings.engine)
    if program.should_stop:
        return program.bound
    search.statistics.add("numerical_retries", 1)
    # A better solution fixes more columns and sets the scale, so the engine may do better now.
    has_improved = search.objective < objective_before
    return _finish_proof(model, search, other_branches_bound, program.bound, rerun=has_improved)


def _finish_proof(
    model: Model, search: Search, other_branches_bound: float, bound: float, rerun: bool
) -> float:
    """Raise `bound` where an engine's own proof was not precise enough."""
    model = _fix_expensive_columns(model, search)
    engine = search.settings.engine
    program = Program(model, search, None, other_branches_bound)
    if rerun and program.objective.is_trusted:
        bound = max(bound, _run(program, engine).bound)
        if program.should_stop:
            return bound
    is_free_continuous = ~model.integer & (model.lower < model.upper)
    if model.cost[is_free_continuous].any():
        search.numerical_issue = (
            "the engine cannot tell apart the costs of the model's continuous columns"
        )
        return bound

    column = _branching_column(model)
    max_ties = MAX_TIES if column is None else MAX_TIES_BEFORE_BRANCHING
    enumeration = NearTieEnumeration(model, search, other_branches_bound, max_ties)
    if engine == "highs":
        engine = "scip"  # HiGHS takes no lazy constraints
    bound = max(bound, _run(enumeration, engine).bound)
    search.statistics.add("near_ties", enumeration.ties)
    if not enumeration.overflowed or search.done:
        return bound
    if column is not None:
        return _branch(model, column, search, other_branches_bound, bound)
    search.numerical_issue = (
        f"more than {MAX_TIES:,} designs are closer in cost than the engine can tell apart; "
        "round the amounts to fewer digits"
    )
    return bound


def _run(program: Program, engine: str) -> Program:
    """Run the engine, unless the bounds on the columns alone solve the program."""
    model = program.model
    if model.has_crossed_bounds() or (program.rows.lower > program.rows.upper).any():
        program.conclude(math.inf)
        return program
    if program.start is not None:
        if program.is_feasible(program.start):
            program.accept(program.start)
        else:
            program.start = None
    # No point costs less than the one with every column at its cheaper bound.
    cheapest = np.where(model.cost[program.columns] > 0, program.lower, program.upper)
    if program.is_feasible(cheapest):
        program.accept(cheapest)
        program.conclude(math.inf, at_root=True)
    elif len(cheapest) == 0:
        program.conclude(math.inf)
    program.conclude(_trivial_bound(model))

    def explore(tree: SharedTree) -> None:
        program.tree = tree
        if not program.should_stop:
            with off_the_clock():
                solve = load_engine(engine)
            solve(program)
        if program.failure is not None:
            raise program.failure

    explore_tree(program.search, explore, program.conclude)
    return program


def _trivial_bound(model: Model) -> float:
    """The bound  offset + Σ_j min(c_j l_j, c_j u_j),  which ignores all rows."""
    terms = model.cost * np.where(model.cost > 0, model.lower, model.upper)
    return math.fsum([model.offset, *terms[terms != 0]])


def _fix_expensive_columns(model: Model, search: Search) -> Model:
    """Fix the columns that no point can move off their cheaper bound and beat the best solution.

    This is reduced-cost fixing with no multipliers: x_j stays if trivial bound + |c_j| > cutoff.
    """
    trivial_bound = _trivial_bound(model)
    bound = trivial_bound - rounding_error(abs(trivial_bound))
    reduced_cost = np.where(model.moves_in_integer_steps(), model.cost, 0.0)
    lower, upper = fixed_bounds(bound, reduced_cost, model.lower, model.upper, search)
    return replace(model, lower=lower, upper=upper)


def _branching_column(model: Model) -> int | None:
    """The most expensive of the few dominant columns, or else of those with over two values.

    A near-tie can be cut off by one row only if every column with a cost has two values.
    """
    span = model.upper - model.lower
    sizes = np.abs(model.cost) * (model.integer & (span >= 1))
    dominant = sizes > SMALL_COST_SHARE * sizes.max(initial=0)
    if np.count_nonzero(dominant) > MAX_DOMINANT or not sizes[~dominant].any():
        sizes = sizes * (span > 1)
    return int(sizes.argmax()) if sizes.any() else None


def _branch(
    model: Model, column: int, search: Search, other_branches_bound: float, bound: float
) -> float:
    """Solve both branches. A fixed column's cost moves to the offset, hidden from the engine."""
    middle = math.floor((model.lower[column] + model.upper[column]) / 2)
    upper = model.upper.copy()
    upper[column] = middle
    down = replace(model, upper=upper)
    below = _finish_proof(down, search, min(other_branches_bound, bound), bound, rerun=True)
    if search.done or not search.meets_gap_limit(below):
        return bound

    lower = model.lower.copy()
    lower[column] = middle + 1
    up = replace(model, lower=lower)
    above = _finish_proof(up, search, min(other_branches_bound, below), bound, rerun=True)
    return min(below, above)
