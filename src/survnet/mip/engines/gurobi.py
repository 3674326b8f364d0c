"""The Gurobi engine, through gurobipy."""

import math
import signal
import threading
from collections.abc import Callable
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from survnet.errors import EngineError, LicenceError
from survnet.mip.engines.environment import LicenceInUseError, borrow_environment
from survnet.mip.engines.licence import BUNDLED_SIZE_LIMIT
from survnet.mip.engines.loading import row_chunks
from survnet.mip.engines.program import Program
from survnet.mip.rows import Rows
from survnet.tolerances import GUROBI_PRUNING_GAP

PARAMETERS = {
    "MIPGap": 0.0,
    "MIPGapAbs": 0.0,
    # Without these two, presolve ignores lazy constraints and user cuts may be dropped.
    "LazyConstraints": 1,
    "PreCrush": 1,
}
# A gurobi.env file may set these, but the search has its own limits and relies on the tolerances.
KEPT_AT_DEFAULT = (
    *("TimeLimit", "WorkLimit", "NodeLimit", "IterationLimit", "SolutionLimit"),
    *("BestBdStop", "BestObjStop", "FeasibilityTol", "IntFeasTol", "OptimalityTol"),
)
LIMITS = {
    GRB.ITERATION_LIMIT: "its iteration limit",
    GRB.NODE_LIMIT: "its node limit",
    GRB.TIME_LIMIT: "its time limit",
    GRB.SOLUTION_LIMIT: "its solution limit",
    GRB.USER_OBJ_LIMIT: "its objective limit",
    GRB.WORK_LIMIT: "its work limit",
    GRB.MEM_LIMIT: "its memory limit",
}
LICENCE_TIMEOUT = 60.0  # seconds to wait for a licence that others are using
BUILD_CHUNK = 50_000  # variables added between two checks of the time limit
MAX_ROOT_ROUNDS = 100  # of separation, where Gurobi does not call back at its nodes
SEEDS = 10**9  # Gurobi's seed is a 32-bit number
HARMLESS_GAP_SHARE = 0.1  # of the resolution; pruning within this gap cannot lose a better point


def solve(program: Program) -> None:
    try:
        with (
            borrow_environment(LICENCE_TIMEOUT, lambda: program.should_stop) as environment,
            gp.Model(env=environment) as model,
        ):
            run = _Run(program, model)
            if run.build():
                run.optimize()
    except LicenceInUseError as error:
        if not program.should_stop:
            raise
        _give_up(program, str(error))
    except gp.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise LicenceError(
                f"this model has {len(program.cost):,} variables and {len(program.rows):,} "
                f"constraints before cuts, but Gurobi's bundled licence stops at "
                f"{BUNDLED_SIZE_LIMIT:,} of either; use the engine scip or a full Gurobi licence"
            ) from None
        if error.errno == GRB.Error.OUT_OF_MEMORY:
            raise MemoryError from None
        if error.errno == GRB.Error.NO_LICENSE or program.search.best is None:
            raise EngineError(f"Gurobi cannot run ({error}); use the engine scip") from None
        _give_up(program, str(error))  # such as a lost server


def _give_up(program: Program, cause: str) -> None:
    """The search keeps its design and its bound, and the user learns why there is no proof."""
    program.give_up(f"Gurobi stopped without a proof: {cause}")


def _restore_interrupt_handler() -> None:
    """Gurobi's handler of Ctrl-C prints to standard output, and a run about to end forgets it.

    gurobipy installs that handler only when it is called on the main thread.
    """
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is threading.main_thread() and handler is not None:
        signal.signal(signal.SIGINT, handler)


class _Run:
    """One Gurobi model, which may be solved several times.

    Gurobi prunes within a relative gap that no parameter turns off. Where that could hide a better
    point, the objective is shifted so that the cutoff is zero, and Gurobi runs again.
    """

    def __init__(self, program: Program, model: Any) -> None:
        self.program = program
        self.model = model
        self.rounded_node = -1.0  # the last node at which the heuristic ran
        self.origin = 0.0  # the objective value that Gurobi sees as zero
        self.stopped = False  # whether we interrupted Gurobi, rather than the user
        self.has_restored_handler = False  # whether our Ctrl-C handler is back in this run
        self.has_numeric_focus = False  # set when numerical trouble makes Gurobi start again
        self.calls_at_nodes = False
        self.root_separated = False
        self.kinds = np.where(program.integer, GRB.INTEGER, GRB.CONTINUOUS)
        self.variables: list[Any] = []

    def build(self) -> bool:
        """Load the program, and say whether there was time for it."""
        program = self.program
        for first in range(0, len(self.kinds), BUILD_CHUNK):
            part = slice(first, first + BUILD_CHUNK)
            cost = program.cost[part]
            lower, upper = program.lower[part], program.upper[part]
            columns = self.model.addMVar(len(cost), lower, upper, cost, self.kinds[part])
            self.variables += columns.tolist()
            if program.priority is not None:
                columns.BranchPriority = program.priority[part]
            if program.start is not None:
                columns.Start = program.start[part]
            if program.should_stop:
                return False
        self.columns: Any = gp.MVar.fromlist(self.variables)
        for rows in (program.rows, program.known_cuts):
            for some_rows in row_chunks(rows, program):
                self._add_constraints(some_rows)
        return not program.should_stop

    def _add_constraints(self, rows: Rows) -> None:
        equal = rows.lower == rows.upper
        for sense, side, which in (
            ("=", rows.lower, equal),
            (">", rows.lower, ~equal & np.isfinite(rows.lower)),
            ("<", rows.upper, ~equal & np.isfinite(rows.upper)),
        ):
            if which.any():
                self.model.addMConstr(rows.matrix[which], self.columns, sense, side[which])

    def optimize(self) -> None:
        program, model = self.program, self.model
        settings = program.search.settings
        parameters = PARAMETERS | {"Threads": settings.threads, "Seed": settings.seed % SEEDS}
        if not program.model.engine_heuristics:
            parameters["Heuristics"] = 0
        for name in KEPT_AT_DEFAULT:
            *_, default = model.getParamInfo(name)
            model.setParam(name, default)
        for name, value in (parameters | dict(program.model.tuning.get("gurobi", {}))).items():
            model.setParam(name, value)
        again = True
        while again and not program.should_stop:
            if self._needs_new_origin():
                self.origin = program.cutoff
                model.ObjCon = -self.origin
            model.setParam("Cutoff", program.cutoff - self.origin)
            again = False
            self.has_restored_handler = False
            self.stopped = False
            self._run_gurobi()
            nodes = int(model.NodeCount)
            with program.guard():
                again = self._collect(at_root=nodes <= 1)
            program.search.statistics.nodes += nodes
            if model.Status == GRB.INTERRUPTED and not program.should_stop:
                self._separate_root()
                again = True

    def _run_gurobi(self) -> None:
        self.model.optimize(self._callback)
        self.program.count_iterations(int(self.model.IterCount), has_ended=True)

    def _misses_node_calls(self) -> bool:
        """Whether Gurobi has branched without a MIPNODE callback, as a Compute Server does."""
        if self.calls_at_nodes or self.root_separated or self.program.model.cuts is None:
            return False
        return bool(self.model.cbGet(GRB.Callback.MIP_NODCNT) > 1)

    def _separate_root(self) -> None:
        """Add the root's cuts between solves of the LP, since no callback will ask for them."""
        program, model = self.program, self.model
        self.root_separated = True
        self.columns.VType = GRB.CONTINUOUS
        for _ in range(MAX_ROOT_ROUNDS):
            self.has_restored_handler = False
            self._run_gurobi()
            if model.Status != GRB.OPTIMAL or program.should_stop:
                break
            program.search.statistics.add("rounds_without_callbacks", 1)
            point = self.columns.X
            proposal = program.run_heuristic(point)
            if proposal is not None and program.is_feasible(proposal):
                program.accept(proposal)
            if not (cuts := program.cut_rows(point)):
                break
            self._add_constraints(cuts)
        self.columns.VType = self.kinds

    def _pruning_gap_matters(self, value: float) -> bool:
        """Whether Gurobi's pruning gap could hide a better point this far from the origin."""
        return GUROBI_PRUNING_GAP * abs(value) > HARMLESS_GAP_SHARE * self.program.resolution

    def _needs_new_origin(self) -> bool:
        """Whether the pruning gap matters at the cutoff, so that the origin must move there."""
        cutoff = self.program.cutoff
        return math.isfinite(cutoff) and self._pruning_gap_matters(cutoff - self.origin)

    def _collect(self, at_root: bool) -> bool:
        """Take the final bound and solution, and say whether Gurobi has to run again."""
        program, model = self.program, self.model
        if model.Status == GRB.INTERRUPTED and not self.stopped:
            raise KeyboardInterrupt
        violated = None
        again = False
        if model.SolCount > 0:
            point = np.array(model.getAttr("X", self.variables))
            violated = program.lazy_rows(point)
            trusted = model.Status not in (GRB.NUMERIC, GRB.SUBOPTIMAL)
            if not violated and (trusted or program.is_feasible(point)):
                program.accept(point)
        if model.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD, GRB.CUTOFF):
            program.report_proof(math.inf, at_root)
        elif model.Status == GRB.OPTIMAL and self._pruning_gap_matters(model.ObjBound):
            self._report(model.ObjBound, at_root)
            again = self._needs_new_origin()
        elif model.Status == GRB.OPTIMAL:
            program.report_proof(model.ObjBound + self.origin, at_root)
        elif model.Status in LIMITS:
            _give_up(program, f"it reached {LIMITS[model.Status]}")
            return False
        elif model.Status != GRB.INTERRUPTED:
            # Its last bound is not to be trusted.
            if self.has_numeric_focus:
                _give_up(program, f"numerical trouble (status {model.Status})")
                return False
            self.has_numeric_focus = True
            again = True
            model.setParam("NumericFocus", 3)
            model.reset()
        if violated:
            # Gurobi can end on a point that the callback rejected; its bound is valid even so.
            self._add_constraints(violated)
        return again or bool(violated)

    def _callback(self, model: Any, where: int) -> None:
        program = self.program
        restart = False
        with program.guard():
            if not self.has_restored_handler:
                self.has_restored_handler = True
                _restore_interrupt_handler()
            if where == GRB.Callback.MIPSOL:
                self._enforce()
            elif where == GRB.Callback.MIPNODE and not program.should_stop:
                self.calls_at_nodes = True
                self._separate()
            elif where == GRB.Callback.MIP:
                at_root = model.cbGet(GRB.Callback.MIP_NODCNT) == 0
                self._report(model.cbGet(GRB.Callback.MIP_OBJBND), at_root)
                program.count_iterations(int(model.cbGet(GRB.Callback.MIP_ITRCNT)))
                restart = self._misses_node_calls()
        # The time limit is enforced here because the search's clock skips compiling.
        if restart or program.should_interrupt:
            self.stopped = True
            model.terminate()

    def _enforce(self) -> None:
        point = np.array(self.model.cbGetSolution(self.variables))
        # Gurobi may violate a lazy constraint that it already has, so none is skipped.
        rows = self.program.lazy_rows(point)
        if rows:
            self._add(rows, self.model.cbLazy)
        else:
            self.program.accept(point)

    def _separate(self) -> None:
        program, model = self.program, self.model
        if model.cbGet(GRB.Callback.MIPNODE_STATUS) != GRB.OPTIMAL:
            return
        node = model.cbGet(GRB.Callback.MIPNODE_NODCNT)
        self._report(model.cbGet(GRB.Callback.MIPNODE_OBJBND), node == 0)
        point = np.array(model.cbGetNodeRel(self.variables))
        # Gurobi may ignore a lazy constraint that was first added as a user cut.
        self._add(program.cut_rows(point), model.cbLazy if program.model.lazy else model.cbCut)
        if node != self.rounded_node:
            self.rounded_node = node
            proposal = program.run_heuristic(point)
            if proposal is not None:
                model.cbSetSolution(self.variables, proposal.tolist())

    def _add(self, rows: Rows, add: Callable[[Any, str, float], None]) -> None:
        for columns, values, lower, upper in rows:
            total = gp.LinExpr(values, [self.variables[k] for k in columns.tolist()])
            if lower > -math.inf:
                add(total, GRB.GREATER_EQUAL, lower)
            if upper < math.inf:
                add(total, GRB.LESS_EQUAL, upper)

    def _report(self, bound: float, at_root: bool) -> None:
        if abs(bound) >= GRB.INFINITY:
            bound = math.copysign(math.inf, bound)
        else:
            bound += self.origin - GUROBI_PRUNING_GAP * abs(bound)
        self.program.report_bound(bound, at_root)
