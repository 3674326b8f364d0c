"""The GRASP that gives the paper's method its first solution (section 3.1).

A round builds a cycle on random hubs and improves it by local search. Then the backbone is split
into cycles and paths, and each is solved again by a smaller GRASP.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.graph.blocks import is_one_block
from survnet.mip.search import Search
from survnet.problems.star.heuristics.chains import Chain, decompose
from survnet.problems.star.heuristics.construction import sparsified
from survnet.problems.star.heuristics.ear_rounding import grow_by_ears
from survnet.problems.star.heuristics.hub_moves import Subproblem, change_hubs
from survnet.problems.star.heuristics.link_moves import (
    degrees,
    drop_or_move_links,
    exchange_links,
    move_segments,
)
from survnet.problems.star.instance import StarInstance
from survnet.problems.star.preprocessing import feasible_blocks
from survnet.tolerances import rounding_error

# The paper gives neither number. Larger values find better starting solutions, but take longer.
MAX_IDLE_ROUNDS = 50  # consecutive rounds without improvement; at most one for each node
ROUNDS_PER_CHAIN = 2  # of the smaller GRASP on one cycle or path


def grasp(instance: StarInstance, search: Search, seconds: float) -> None:
    """Offer backbones to `search` for up to `seconds`, or until the rounds stop improving.

    However short the time, a star gets a solution. On a sparse graph a ring may get none.
    """
    with search.limited_to(seconds):
        _run_rounds(instance, search)


def _run_rounds(instance: StarInstance, search: Search) -> None:
    state = Grasp(instance, np.random.default_rng(search.settings.seed), lambda: search.done)
    idle = 0
    while idle < min(instance.n, MAX_IDLE_ROUNDS):
        backbone = state.descend(state.full_problem, state.construct(state.full_problem))
        if not instance.ring and search.best is None and np.isinf(instance.cost(backbone)):
            backbone = state.descend(state.full_problem, state.fallback(search))
        if np.isfinite(instance.cost(backbone)):
            backbone = state.improve_chains(backbone)
        if search.offer(backbone, instance.cost(backbone)):
            idle = 0
        else:
            idle += 1
        search.statistics.add("grasp_rounds", 1)
        if search.done:
            break


class Grasp:
    """The construction and the local search, for backbones of any shape."""

    def __init__(
        self, instance: StarInstance, rng: np.random.Generator, expired: Callable[[], bool]
    ) -> None:
        self.instance = instance
        self.rng = rng
        self.expired = expired
        n = instance.n
        self.penalty = instance.penalty()
        self.full_problem = Subproblem(
            link=np.minimum(instance.link, self.penalty),
            access=instance.access,
            hub=instance.hub,
            outside_access=np.full(n, self.penalty),
            kept=np.arange(n) == instance.depot,
            ring=instance.ring,
            tolerance=rounding_error(self.penalty),
        )

    def fallback(self, search: Search) -> Ints:
        """Offer and return a backbone that every feasible star has: a sparsified feasible block."""
        block = sparsified(self.instance, next(feasible_blocks(self.instance)))
        search.offer(block, self.instance.cost(block))
        return block

    def construct(self, problem: Subproblem) -> Ints:
        """A cycle by cheapest insertion, on the kept hubs and a random share of the others."""
        has_links = (problem.link < self.penalty).any(axis=1)
        others = self.rng.permutation(np.flatnonzero(has_links & ~problem.kept))
        kept = self.rng.permutation(np.flatnonzero(problem.kept))
        count = self.rng.integers(max(0, 3 - len(kept)), len(others) + 1)
        return grow_by_ears(problem.link, np.r_[kept, others[:count]], ring=True)

    def descend(self, problem: Subproblem, backbone: Ints) -> Ints:
        """Sweep all neighbourhoods until none has an improving move."""
        cost = _cost(problem, backbone)
        while not self.expired():
            backbone = exchange_links(problem.link, backbone, problem.tolerance)
            backbone = change_hubs(problem, backbone)
            backbone = move_segments(problem.link, backbone, problem.ring, problem.tolerance)
            if not problem.ring:
                backbone = drop_or_move_links(problem.link, backbone, problem.tolerance)
            before = cost
            cost = _cost(problem, backbone)
            if cost >= before - problem.tolerance:
                break
        return backbone

    def improve_chains(self, backbone: Ints) -> Ints:
        """Replace the cycle or path that gives the largest improvement, while there is one."""
        instance = self.instance
        # A single cycle would only be the full problem again.
        while len(backbone) > len(np.unique(backbone)) and not self.expired():
            cycles, paths = decompose(backbone)
            chains = cycles + [path for path in paths if len(path) > 2]
            trials = [self._solve_again(backbone, chain) for chain in chains if not self.expired()]
            # Reordering a path can leave a cut vertex, if other chains end inside it.
            trials = [trial for trial in trials if is_one_block(instance.n, trial)]
            best = min(trials, key=instance.cost, default=backbone)
            if instance.cost(best) >= instance.cost(backbone) - self.full_problem.tolerance:
                break
            backbone = self.descend(self.full_problem, best)
        return backbone

    def _solve_again(self, backbone: Ints, chain: Chain) -> Ints:
        """The backbone with `chain` replaced by a GRASP's answer on its hubs and their terminals.

        Hubs with a link outside the chain are kept. A path is solved as a ring in which the link
        between its ends has a reward.
        """
        instance = self.instance
        full_problem = self.full_problem
        chain_links = {frozenset(link) for link in pairwise(chain)}
        rest = backbone[[frozenset(link) not in chain_links for link in backbone.tolist()]]
        nodes = np.flatnonzero(np.isin(instance.assignment(backbone), chain))
        other_hubs = np.setdiff1d(backbone, chain)
        to_other_hubs = full_problem.access[np.ix_(nodes, other_hubs)]
        is_path = chain[0] != chain[-1]
        problem = Subproblem(
            link=full_problem.link[np.ix_(nodes, nodes)],
            access=full_problem.access[np.ix_(nodes, nodes)],
            hub=full_problem.hub[nodes],
            outside_access=to_other_hubs.min(axis=1, initial=self.penalty),
            kept=np.isin(nodes, rest),
            ring=is_path,
            tolerance=full_problem.tolerance,
        )
        first, last = np.searchsorted(nodes, [chain[0], chain[-1]])
        if is_path:
            problem.link[first, last] = problem.link[last, first] = -self.penalty
        rounds = [self.descend(problem, self.construct(problem)) for _ in range(ROUNDS_PER_CHAIN)]
        found = min(rounds, key=lambda trial: _cost(problem, trial))
        if is_path:
            closes_ring = np.isin(found, [first, last]).all(axis=1)
            found = found[~closes_ring]
        links = np.sort(np.vstack([rest, nodes[found]]), axis=1)
        return np.ascontiguousarray(np.unique(links, axis=0))


def _cost(problem: Subproblem, backbone: Ints) -> float:
    """The subproblem's objective, with each terminal on its cheapest hub, inside or outside."""
    is_hub = degrees(len(problem.hub), backbone) > 0
    access: Floats = problem.access[np.ix_(~is_hub, is_hub)].min(axis=1)
    attached = np.minimum(access, problem.outside_access[~is_hub]).sum()
    return float(problem.link[*backbone.T].sum() + problem.hub[is_hub].sum() + attached)
