"""Trees from the solutions of relaxations, and their recombination."""

from dataclasses import dataclass, field

import numpy as np

from survnet.core.options import Options
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.snd.trees.ascent import TreeAscent
from survnet.problems.snd.trees.heuristics import improved, shortest_path_tree
from survnet.problems.snd.trees.incumbent import Incumbent
from survnet.problems.snd.trees.leaves import barred_arcs, without_leaf_costs
from survnet.problems.snd.trees.problem import TreeProblem
from survnet.problems.snd.trees.treewidth import cheapest_tree_by_width

REDUCED_COST_WEIGHT = 100  # in the heuristic's arc lengths, so that it follows the saturated arcs
NOISE = 0.05  # the relative perturbation of those lengths, which breaks ties at random
PARENTS = 4  # recent trees that are recombined with the best; more make the union too wide
SUPPORT_LEVELS = (0.02, 0.15, 0.3)  # links above the first whose subgraph is narrow enough count
WORK_PER_LINK = 1000  # of the dynamic program on a subgraph


@dataclass
class Rounding:
    """Builds trees, and offers them to the incumbent. `options` are those of `best`."""

    incumbent: Incumbent
    rng: np.random.Generator
    options: Options
    _recent: list[Ints] = field(default_factory=list)  # as links of the incumbent's problem

    def along_ascent(self, ascent: TreeAscent) -> None:
        """The shortest path heuristic, guided by the ascent's reduced costs."""
        problem = ascent.problem
        cost, _ = without_leaf_costs(problem, ascent.root)
        length = np.repeat(cost, 2) + REDUCED_COST_WEIGHT * ascent.reduced_cost
        self._build(problem, length * (1 + NOISE * self.rng.random(len(length))), ascent.root)
        parents = np.concatenate([self.incumbent.links, *self._recent])
        self._solve_on(problem, problem.links_within(parents))

    def along_point(self, problem: TreeProblem, root: int, x: Floats) -> None:
        """The same along the arcs of a fractional point, and then the best tree in its support."""
        if not self.options["rounding"]:
            return
        cost, _ = without_leaf_costs(problem, root)
        tree = self._build(problem, np.repeat(cost, 2) * (1 - x).clip(0), root)
        for level in SUPPORT_LEVELS:
            is_offered = (x[::2] + x[1::2] > level) | problem.links_within(self.incumbent.links)
            is_offered[tree] = True
            if self._solve_on(problem, is_offered):
                break

    def _build(self, problem: TreeProblem, length: Floats, root: int) -> Ints:
        is_barred = barred_arcs(problem, root)
        length[is_barred] = length[~is_barred].sum() + 1
        tree = shortest_path_tree(problem, length, root)
        if self.options["local_search"]:
            tree = improved(problem, tree, self.rng)
        self.incumbent.offer(problem, tree)
        self._recent = [problem.original_links(tree), *self._recent][:PARENTS]
        return tree

    def _solve_on(self, problem: TreeProblem, links: Bools) -> bool:
        """Find the best tree of a subgraph if its treewidth is small, and say whether it was."""
        part = problem.keeping(links).simplified() if self.options["recombination"] else None
        if part is None or part.m == 0:
            return True
        limit = self.incumbent.limit(part)
        bound, tree = cheapest_tree_by_width(part, limit, WORK_PER_LINK * problem.m)
        if tree is not None:
            self.incumbent.offer(part, tree)
        return tree is not None or bound > limit
