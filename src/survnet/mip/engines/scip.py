"""The SCIP engine, through PySCIPOpt."""

import math
from collections import deque
from itertools import repeat
from typing import Any

import numpy as np
import pyscipopt as scip
from pyscipopt import SCIP_EVENTTYPE, SCIP_HEURTIMING, SCIP_PARAMSETTING, SCIP_RESULT

from survnet.errors import EngineError
from survnet.graph.arrays import Floats
from survnet.mip.engines.loading import row_chunks
from survnet.mip.engines.program import Program
from survnet.mip.rows import Rows
from survnet.runtime.memory import megabytes_under_limit

PARAMETERS = {
    # These reductions reason from the rows that SCIP can see, so lazy constraints break them.
    "misc/usesymmetry": 0,
    "misc/allowstrongdualreds": False,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    # A row that is only nearly parallel to the objective would be taken for a bound on it.
    "constraints/linear/detectcutoffbound": False,
    "constraints/linear/detectlowerbound": False,
    # The cutoff keeps half a step from integer values, which rescaling would shrink.
    "misc/scaleobj": False,
    # SCIP's own handler prints to standard output and then returns as from any limit.
    "misc/catchctrlc": False,
    # Search the cut pool at every depth, because our cuts are expensive to separate again.
    "separating/poolfreq": 1,
    "limits/gap": 0.0,
    "limits/absgap": 0.0,
}
NO_LIMIT = 1e20  # SCIP's infinity
SEEDS = 10**9  # SCIP adds to the seed for its copies, so it must stay well below the largest int
BUILD_CHUNK = 2000  # variables added between two checks of the time limit
# SCIP often crashes after a failed allocation, so it must stop earlier. It counts only its own
# memory, and checks it only now and then, so it gets this share of what is left.
MEMORY_SHARE = 0.75
LP_ERROR = "SCIP: error in LP solver!"  # PySCIPOpt raises a bare Exception with these words
Reply = dict[str, Any]


def solve(program: Program) -> None:
    run = _Run(program)
    try:
        if run.build():
            run.optimize()
    except Exception as error:
        if str(error) != LP_ERROR:
            raise
        # SCIP has one code for all of SoPlex's exceptions.
        program.give_up("SCIP's LP solver failed, for lack of memory or from numerical trouble")
    finally:
        run.model.free()


class _Run:
    """One SCIP model, and what its plugins share."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.model: Any = scip.Model()
        self.variables: Any = np.empty(len(program.cost), object)
        self.cutoff = math.inf
        self.branched = False

    def build(self) -> bool:
        """Load the program, and say whether there was time for it."""
        program, model = self.program, self.model
        settings = program.search.settings
        model.hideOutput()
        if not program.model.engine_heuristics:
            model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.setParams(PARAMETERS)
        model.setParams(dict(program.model.tuning.get("scip", {})))
        model.setParam("randomization/randomseedshift", settings.seed % SEEDS)
        arrays = program.integer, program.lower, program.upper, program.cost
        for k, (is_integer, lower, upper, cost) in enumerate(zip(*map(list, arrays), strict=True)):
            kind = _variable_type(is_integer, lower, upper)
            self.variables[k] = model.addVar(f"x{k}", kind, lower, upper, cost)
            if k % BUILD_CHUNK == 0 and program.should_stop:
                return False
        if program.priority is not None:
            _exhaust(map(model.chgVarBranchPriority, self.variables, program.priority.tolist()))
        if program.has_integral_objective:
            model.setObjIntegral()
        for part in row_chunks(program.rows, program):
            self.add_constraints(part)
        if program.should_stop:
            return False
        self._include_plugins()
        if program.start is not None:
            model.addSol(self.solution_at(program.start, None))
        return True

    def _include_plugins(self) -> None:
        # Negative priorities put the handler after integrality and after the linear rows.
        late = -5_000_000
        self.model.includeConshdlr(
            _Separation(self),
            "survnet",
            "lazy constraints and cuts",
            sepapriority=1_000_000,
            enfopriority=late,
            chckpriority=late,
            sepafreq=1,
            needscons=False,
        )
        self.model.includeEventhdlr(_Progress(self), "survnet", "bounds, solutions and limits")
        if self.program.search.workers is not None:
            self.model.includeEventhdlr(_Sharing(self), "sharing", "the tree on several cores")
        if self.program.model.heuristic is not None:
            timing = SCIP_HEURTIMING.AFTERLPNODE
            self.model.includeHeur(_Rounding(self), "survnet", "rounding", "Y", timingmask=timing)

    def optimize(self) -> None:
        program, model = self.program, self.model
        self.follow_cutoff()
        self.limit_memory()
        status = "timelimit"
        # SCIP's clock keeps running while a callback compiles, so it may stop too soon.
        while status == "timelimit":
            self.follow_clock()
            model.optimizeNogil()  # each of PySCIPOpt's callbacks takes the GIL back
            status = model.getStatus()
            if program.should_stop:
                break
        with program.guard():
            if model.getNSols() > 0:
                self.accept_best()
            if status in ("optimal", "infeasible"):
                bound = model.getDualbound() if status == "optimal" else math.inf
                program.report_proof(bound, self.at_root())
            elif status in ("timelimit", "userinterrupt"):
                self.report_bound()
            elif status == "memlimit":
                self.report_bound()
                raise MemoryError
            else:
                raise EngineError(f"SCIP stopped with status {status}")
        program.search.statistics.nodes += model.getNTotalNodes()
        program.count_iterations(self.iterations(), has_ended=True)

    def iterations(self) -> int:
        model = self.model
        # SCIP prints an error if it is asked about strong branching after a stop in presolving.
        has_searched = model.getStage() in (scip.SCIP_STAGE.SOLVING, scip.SCIP_STAGE.SOLVED)
        if not has_searched:
            return 0
        return int(model.getNLPIterations() + model.getNStrongbranchLPIterations())

    def limit_memory(self) -> None:
        share = MEMORY_SHARE * megabytes_under_limit()
        if math.isfinite(share):
            used = self.model.getMemUsed() / 2**20
            if share < used:  # SCIP copies the model before it first checks the limit
                raise MemoryError
            self.model.setParam("limits/memory", used + share)

    def follow_clock(self) -> None:
        """Set SCIP's time limit by the search's clock, which skips compiling."""
        limit = self.model.getSolvingTime() + self.program.search.remaining
        self.model.setParam("limits/time", min(limit, NO_LIMIT))

    def follow_cutoff(self) -> None:
        if self.program.cutoff < self.cutoff:
            self.cutoff = self.program.cutoff
            self.model.setObjlimit(self.cutoff)

    def poll(self) -> None:
        if self.program.should_interrupt:
            self.model.interruptSolve()

    def at_root(self) -> bool:
        # A restart resets the node count.
        self.branched = self.branched or self.model.getNNodes() > 1
        return not self.branched

    def report_bound(self) -> None:
        bound = self.model.getDualbound()
        bound = math.copysign(math.inf, bound) if abs(bound) >= NO_LIMIT else bound
        self.program.report_bound(bound, self.at_root())

    def accept_best(self) -> None:
        self.program.accept(self.values(self.model.getBestSol()))

    def lp_values(self) -> Floats:
        return np.fromiter(map(scip.Variable.getLPSol, self.variables), float, len(self.variables))

    def values(self, solution: Any) -> Floats:
        values = map(self.model.getSolVal, repeat(solution), self.variables)
        return np.fromiter(values, float, len(self.variables))

    def solution_at(self, point: Floats, heuristic: Any) -> Any:
        solution = self.model.createOrigSol(heuristic)
        for k in np.flatnonzero(point):
            self.model.setSolVal(solution, self.variables[k], point[k])
        return solution

    def add_constraints(self, rows: Rows) -> None:
        model = self.model
        for columns, values, lower, upper in rows:
            sides = scip.ExprCons(scip.Expr(), max(lower, -NO_LIMIT), min(upper, NO_LIMIT))
            row = model.addCons(sides)
            _exhaust(map(model.addCoefLinear, repeat(row), self.variables[columns], values))

    def add_cuts(self, rows: Rows, force: bool) -> Any:
        """Put rows in the LP, and return the result code that says so (None without rows).

        They also go to the pool, from which SCIP restores those that it has dropped as slack.
        """
        model = self.model
        result = None
        for columns, values, lower, upper in rows:
            sides = max(lower, -NO_LIMIT), min(upper, NO_LIMIT)
            row = model.createEmptyRowUnspec("cut", *sides, local=False)
            model.cacheRowExtensions(row)
            _exhaust(map(model.addVarToRow, repeat(row), self.variables[columns], values))
            model.flushRowExtensions(row)
            infeasible = model.addCut(row, forcecut=force)
            if not infeasible:
                model.addPoolCut(row)
            model.releaseRow(row)
            if infeasible:
                return SCIP_RESULT.CUTOFF
            result = SCIP_RESULT.SEPARATED
        return result


class _Separation(scip.Conshdlr):
    """The constraint handler for the model's lazy rows and cuts.

    After a failure no callback accepts a point, SCIP is stopped, and its bound is ignored.
    """

    def __init__(self, run: _Run) -> None:
        self.run = run
        self.started_run = 0  # the last of SCIP's runs whose LP got the known cuts

    def conslock(self, constraint: Any, locktype: Any, nlockspos: int, nlocksneg: int) -> None:
        # A lazy row may bound any variable in either direction. Without locks, presolve fixes them.
        if self.run.program.model.lazy is not None:
            locks = nlockspos + nlocksneg
            for variable in self.run.variables:
                self.model.addVarLocksType(variable, locktype, locks, locks)

    def consinitlp(self, constraints: Any) -> Reply:
        # SCIP calls this throughout the tree, but only a restart gives it an empty LP again.
        program = self.run.program
        with program.guard():
            if self.started_run != self.model.getNRuns():
                self.started_run = self.model.getNRuns()
                for part in row_chunks(program.known_cuts, program):
                    if self.run.add_cuts(part, force=True) == SCIP_RESULT.CUTOFF:
                        return {"infeasible": True}
        return {"infeasible": False}

    def conscheck(self, constraints: Any, solution: Any, *flags: bool) -> Reply:
        feasible = False
        with self.run.program.guard():
            feasible = self.run.program.satisfies_lazy_rows(self.run.values(solution))
        return {"result": SCIP_RESULT.FEASIBLE if feasible else SCIP_RESULT.INFEASIBLE}

    def consenfolp(self, constraints: Any, nusefulconss: int, solinfeasible: bool) -> Reply:
        """Enforce the lazy rows on an integer point of the LP."""
        run = self.run
        result = SCIP_RESULT.CUTOFF
        with run.program.guard():
            rows = run.program.lazy_rows(run.lp_values())
            result = run.add_cuts(rows, force=True) or SCIP_RESULT.FEASIBLE
        run.poll()
        return {"result": result}

    def consenfops(
        self, constraints: Any, nusefulconss: int, solinfeasible: bool, objinfeasible: bool
    ) -> Reply:
        if solinfeasible:
            return {"result": SCIP_RESULT.INFEASIBLE}
        # SCIP comes here when it has no LP at this node, so the rows must be constraints.
        run = self.run
        result = SCIP_RESULT.CUTOFF
        with run.program.guard():
            rows = run.program.lazy_rows(run.values(None))
            run.add_constraints(rows)
            result = SCIP_RESULT.CONSADDED if rows else SCIP_RESULT.FEASIBLE
        run.poll()
        return {"result": result}

    def conssepalp(self, constraints: Any, nusefulconss: int) -> Reply:
        """Separate cuts at a point of the LP."""
        run = self.run
        result = None
        with run.program.guard():
            run.report_bound()
            if run.program.model.cuts is not None and not run.program.should_stop:
                result = run.add_cuts(run.program.cut_rows(run.lp_values()), force=False)
        run.poll()
        return {"result": result or SCIP_RESULT.DIDNOTFIND}


class _Rounding(scip.Heur):
    """Calls the model's heuristic after the LP of each node."""

    def __init__(self, run: _Run) -> None:
        self.run = run

    def heurexec(self, heurtiming: Any, nodeinfeasible: bool) -> Reply:
        run = self.run
        found = False
        with run.program.guard():
            if not nodeinfeasible and self.model.getLPSolstat() == scip.SCIP_LPSOLSTAT.OPTIMAL:
                run.program.count_iterations(run.iterations())
                point = run.program.run_heuristic(run.lp_values())
                if point is not None:
                    found = self.model.trySol(run.solution_at(point, self), printreason=False)
                run.follow_cutoff()
        return {"result": SCIP_RESULT.FOUNDSOL if found else SCIP_RESULT.DIDNOTFIND}


class _Progress(scip.Eventhdlr):
    """Hands SCIP's solutions and bounds to the search as they come, and stops SCIP in time."""

    EVENTS = SCIP_EVENTTYPE.BESTSOLFOUND | SCIP_EVENTTYPE.NODESOLVED | SCIP_EVENTTYPE.LPEVENT

    def __init__(self, run: _Run) -> None:
        self.run = run

    def eventinit(self) -> None:
        self.model.catchEvent(self.EVENTS, self)

    def eventexec(self, event: Any) -> None:
        run = self.run
        with run.program.guard():
            if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
                run.accept_best()
            else:
                run.report_bound()
                run.follow_clock()
        if self.model.getStage() == scip.SCIP_STAGE.SOLVING:
            run.poll()


class _Sharing(scip.Eventhdlr):
    """Before each node: follows the other processes' solutions, and shares the tree with them.

    A node that was given away stays in SCIP's queue, and is cut off when it is selected.
    """

    def __init__(self, run: _Run) -> None:
        self.run = run
        self.given_away: set[tuple[int, int]] = set()

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.NODEFOCUSED, self)

    def eventexec(self, event: Any) -> None:
        program = self.run.program
        with program.guard():
            self.run.follow_cutoff()
            focus = self.model.getCurrentNode()
            if not self._is_given_away(focus) and program.tree.is_due and program.may_be_shared:
                self._split(focus)
            if self._is_given_away(focus):
                self.model.cutoffNode(focus)

    def _split(self, focus: Any) -> None:
        waiting = [node for nodes in self.model.getOpenNodes() for node in nodes]
        own = [node for node in [focus, *waiting] if not self._is_given_away(node)]
        own.sort(key=lambda node: node.getLowerbound())
        names = list(map(self._name, own))
        kept = self.run.program.tree.split(names)
        if len(kept) < len(names):
            self.given_away |= set(names) - set(kept)
            # After a restart, each process would search the other's nodes again.
            self.model.setParam("presolving/maxrestarts", 0)

    def _is_given_away(self, node: Any) -> bool:
        return self._name(node) in self.given_away

    def _name(self, node: Any) -> tuple[int, int]:
        return self.model.getNRuns(), node.getNumber()


def _variable_type(is_integer: bool, lower: float, upper: float) -> str:
    """SCIP's letter for a continuous, binary or general integer variable."""
    if not is_integer:
        return "C"
    return "B" if lower >= 0 and upper <= 1 else "I"


def _exhaust(calls: Any) -> None:
    """Run a `map` for its effects, at the speed of C."""
    deque(calls, maxlen=0)
