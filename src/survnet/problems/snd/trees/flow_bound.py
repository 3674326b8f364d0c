"""The path bound of the survivable problems, on a reduced tree problem.

For a tree it approaches the value of the directed cut LP, which dual ascent may miss by far.
"""

from collections.abc import Hashable

import numpy as np

from survnet.core.options import Options
from survnet.problems.snd.bounds.branching import MIN_ARCS, PathNode, PathRelaxation, surviving_arcs
from survnet.problems.snd.bounds.path_bound import PathBound
from survnet.problems.snd.bounds.splitting import suits_splitting
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.trees.ascent import TreeAscent
from survnet.problems.snd.trees.incumbent import Incumbent
from survnet.problems.snd.trees.leaves import without_leaf_costs
from survnet.problems.snd.trees.problem import TreeProblem
from survnet.problems.snd.trees.rounding import Rounding

MAX_ENTRIES = 1_500_000  # terminals times links, which is the work of one iteration
MIN_NODES_PER_TERMINAL = 5  # with fewer, paths are short and cutting planes converge quickly
ROUNDS_PER_HEURISTIC = 2
# If no more than this share of the links is left, the reductions take over again.
SHRUNK = 0.7


def shrunk_by_paths(
    ascent: TreeAscent, heuristic: Rounding, options: Options
) -> TreeProblem | None:
    """The problem without the links that the path bound rules out, or None if those are few.

    It branches only if the root rules out too few.
    """
    problem, search = ascent.problem, heuristic.incumbent.search
    count = len(problem.terminals)
    if count * problem.m > MAX_ENTRIES or count * MIN_NODES_PER_TERMINAL > problem.n:
        return None
    paths = _path_bound(ascent, heuristic.incumbent)
    if len(paths.arcs) < MIN_ARCS / 2 or not suits_splitting(paths):
        return None

    def rounding(node: PathBound, round_number: int) -> None:
        if round_number % ROUNDS_PER_HEURISTIC == 0:
            heuristic.along_point(problem, ascent.root, np.nan_to_num(node.x))

    relaxation = PathRelaxation(paths, search, rounding, options["electrical_flows"])
    relaxation.solve(PathNode(search.bound, paths), 0, np.inf)
    links = np.unique(paths.arcs // 2)
    if len(links) > SHRUNK * problem.m and not search.done:
        links = np.unique(surviving_arcs(paths, search, rounding, options) // 2)
    return problem.keeping(links) if len(links) <= SHRUNK * problem.m else None


def _path_bound(ascent: TreeAscent, incumbent: Incumbent) -> PathBound:
    problem = ascent.problem
    cost, discount = without_leaf_costs(problem, ascent.root)
    requirement = problem.is_terminal.astype(np.int64)
    requirement[ascent.root] = 0
    nodes: list[Hashable] = list(range(problem.n))
    no_prize = np.zeros(problem.n)
    instance = SndInstance(
        "2rsn", nodes, problem.ends, cost * incumbent.unit, requirement, no_prize, ascent.root
    )
    arcs = np.flatnonzero(~ascent.eliminated_arcs(incumbent.limit(problem)))
    return PathBound(instance, arcs, incumbent.objective(problem.offset + discount))
