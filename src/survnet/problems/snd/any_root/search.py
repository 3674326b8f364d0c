"""Enumerate the roots, with bounds. docs/problems/snd.md shows that no network is lost.

A network is of one of three classes, by its protected nodes:

    They lie in one block, or there is one.   Each of them is a valid root.
    There are none.                           Each node is a valid root.
    They lie in several blocks.               Only the cut vertex between those is.

In the first two classes, a root that has been dealt with is removed from the graph.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from survnet.core.definition import Method
from survnet.core.subproblems import solve_subproblem
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.search import Search
from survnet.problems.snd.any_root.bounds import root_bounds
from survnet.problems.snd.any_root.instance import UnrootedInstance
from survnet.problems.snd.any_root.subsearch import Subproblem, Subsearch
from survnet.problems.snd.any_root.valid_roots import possible_cut_vertices
from survnet.problems.snd.best import BEST
from survnet.problems.snd.bounds.ascent import dual_ascent
from survnet.problems.snd.instance import LINK_DISJOINT_PRIZES, SndInstance, origin_of
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.preprocessing.reductions import reduce
from survnet.runtime.deadline import phase

# Shares of the time that is left. They matter only under a time limit.
ASCENT_SHARE = 0.2
DESIGN_SHARE = 0.5  # for a root's first try, so that its relaxation has time to give a bound

Preprocess = Callable[[SndInstance], SndInstance]


def solve_over_roots(
    preprocessors: Mapping[str, Preprocess],
    method: Method[SndInstance],
    instance: UnrootedInstance,
    search: Search,
) -> None:
    """Give each root that is not pruned to the rooted `method`, after its preprocessing."""
    richest = int(instance.prize.argmax())
    search.offer(np.array([richest]), 0.0 - instance.prize[richest])
    roots = _RootEnumeration(instance, search, preprocessors[method.preprocessing], method)
    roots.search_with_removal(instance.requirement == 2)
    roots.search_with_removal(instance.requirement == 1)
    roots.search_cut_vertices()


class _RootEnumeration:
    """The subproblems, each with a bound on those of its networks that beat the incumbent.

    Attributes:
        is_removed: The customers that have been dealt with.
        as_root: For each customer, on the networks with that root and no customer removed earlier.
        as_member: For each protected customer, the same whatever the root.
        as_cut_vertex: For each node, on the networks of the third class with that root.
    """

    def __init__(
        self,
        instance: UnrootedInstance,
        search: Search,
        preprocess: Preprocess,
        method: Method[SndInstance],
    ) -> None:
        self.instance = instance
        self.search = search
        self.preprocess = preprocess
        self.method = method
        self.is_removed = np.zeros(instance.n, bool)
        self.as_root = np.where(instance.requirement > 0, instance.trivial_bound, np.inf)
        self.as_member = np.where(instance.requirement == 2, instance.trivial_bound, np.inf)
        self.as_cut_vertex = np.full(instance.n, np.inf)
        cut_vertices = np.flatnonzero(possible_cut_vertices(instance))
        if len(cut_vertices):
            self.as_cut_vertex[cut_vertices] = self._ascent_bounds(cut_vertices)
        self._report_bound()

    def search_with_removal(self, roots: Bools) -> None:
        """Deal with these customers, the lowest bound first. Each removal raises all bounds."""
        search = self.search
        while len(candidates := np.flatnonzero(roots & ~self.is_removed)) and not search.done:
            customers = np.flatnonzero((self.instance.requirement > 0) & ~self.is_removed)
            self._raise(customers, self._ascent_bounds(customers), self.as_root, self.as_member)
            if search.statistics.root_bound is None:
                search.statistics.root_bound = search.bound
            bounds = self.as_root[candidates]
            pruned = candidates[[search.meets_gap_limit(bound) for bound in bounds.tolist()]]
            if len(pruned):
                self.is_removed[pruned] = True
            else:
                root = int(candidates[bounds.argmin()])
                self._solve_customer(root)
                self.is_removed[root] = True

    def search_cut_vertices(self) -> None:
        """The third class, on the whole graph. The relaxations have usually pruned it by now."""
        self.is_removed[:] = False
        for root in np.argsort(self.as_cut_vertex, kind="stable").tolist():
            if self.search.done or self.search.meets_gap_limit(self.as_cut_vertex[root]):
                return
            self._solve_rooted(root, self.as_cut_vertex)

    def _solve_customer(self, root: int) -> None:
        """A protected customer has two link-disjoint paths to all others, whatever the root.

        So the problem with such paths, rooted at it, is a relaxation for all networks that hold it.
        """
        search = self.search
        may_need_cut_vertex = not search.meets_gap_limit(
            max(self.as_member[root], self.as_cut_vertex.min())
        )
        if not (may_need_cut_vertex and self.method.exact):
            self._solve_rooted(root, self.as_root)
            return
        self._solve_rooted(root, self.as_root, DESIGN_SHARE)
        relaxation = self._subproblem(root, LINK_DISJOINT_PRIZES, reduce)
        solver = self.method if self.method.run is BEST.run else BEST  # with the user's options
        self._solve(solver.solve, relaxation, 1.0, self.as_root, self.as_member)
        if not search.meets_gap_limit(self.as_root[root]):
            self._solve_rooted(root, self.as_root)

    def _solve_rooted(self, root: int, bounds: Floats, share: float = 1.0) -> None:
        subproblem = self._subproblem(root, "2rpcsn", self.preprocess)
        counts = self._solve(self.method.solve, subproblem, share, bounds).statistics.counts
        if "lp_bound" in counts:
            own = self.search.statistics.counts
            own["lp_bound"] = min(counts["lp_bound"], own.get("lp_bound", self.search.objective))

    def _subproblem(self, root: int, kind: str, preprocess: Preprocess) -> Subproblem:
        rest, links = self.instance.avoiding(self.is_removed)
        rooted = replace(rest.rooted_at(root), kind=kind)
        reduced = preprocess(replace(rooted, origin=origin_of(rooted)))
        return Subproblem(self.instance, root, reduced, links)

    def _solve(
        self,
        run: Callable[[SndInstance, Search], None],
        subproblem: Subproblem,
        share: float,
        *bounds: Floats,
    ) -> Search:
        """Run a method, unless a dual ascent prunes the subproblem. Raise the root's `bounds`."""
        search = Subsearch(
            self.search,
            subproblem,
            share * self.search.remaining,
            lambda bound: self._raise(subproblem.root, bound, *bounds),
        )
        layout = Layout(subproblem.instance, directed=True)
        with search.limited_to(ASCENT_SHARE * search.remaining):
            search.raise_bound(dual_ascent(layout, layout.model([])).proof.bound)
        if not search.done:
            self.search.statistics.add("rooted_solves", 1)
            with phase(search.remaining):
                solve_subproblem(run, subproblem.instance, search, self.search, search.in_parent)
        return search

    def _ascent_bounds(self, roots: Ints) -> Floats:
        with self.search.limited_to(ASCENT_SHARE * self.search.remaining):
            return root_bounds(self.instance.avoiding(self.is_removed)[0], roots)

    def _raise(self, roots: Ints | int, new: Floats | float, *bounds: Floats) -> None:
        for each in bounds:
            each[roots] = np.maximum(each[roots], new)
        self._report_bound()

    def _report_bound(self) -> None:
        third_class = max(self.as_member.min(), self.as_cut_vertex.min())
        self.search.raise_bound(float(min(self.as_root.min(), third_class)))
