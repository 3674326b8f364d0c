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
from survnet.problems.star.chains import Chain, decompose
from survnet.problems.star.construction import thinned
from survnet.problems.star.ear_rounding import grow_by_ears
from survnet.problems.star.hub_moves import Terms, change_hubs
from survnet.problems.star.instance import StarInstance, host_blocks
from survnet.problems.star.link_moves import degrees, exchange_links, move_segments, thin_links
from survnet.tolerances import rounding_error

MOST_IDLE_ROUNDS = 50  # rounds without gain; smaller graphs stop after one for each node
ROUNDS_PER_PIECE = 2


def grasp(instance: StarInstance, search: Search, seconds: float) -> None:
    """Offer backbones to `search` for up to `seconds`, or until the rounds stop gaining.

    However short the time, a star gets a solution. On a sparse graph a ring may get none.
    """
    with search.limited_to(seconds):
        _run_rounds(instance, search)


def _run_rounds(instance: StarInstance, search: Search) -> None:
    state = Grasp(instance, np.random.default_rng(search.settings.seed), lambda: search.done)
    idle = 0
    while idle < min(instance.n, MOST_IDLE_ROUNDS):
        backbone = state.descend(state.whole, state.construct(state.whole))
        if not instance.ring and search.best is None and np.isinf(instance.cost(backbone)):
            backbone = state.descend(state.whole, state.fallback(search))
        if np.isfinite(instance.cost(backbone)):
            backbone = state.improve_pieces(backbone)
        idle = 0 if search.offer(backbone, instance.cost(backbone)) else idle + 1
        search.statistics.add("grasp_rounds", 1)
        if search.done:
            break


class Grasp:
    """The construction and the local search, for backbones of any shape."""

    def __init__(
        self, instance: StarInstance, rng: np.random.Generator, expired: Callable[[], bool]
    ) -> None:
        self.instance, self.rng, self.expired = instance, rng, expired
        n = instance.n
        self.penalty = instance.penalty()
        self.whole = Terms(
            np.minimum(instance.link, self.penalty),
            instance.access,
            instance.hub,
            np.full(n, self.penalty),
            np.arange(n) == instance.depot,
            instance.ring,
            rounding_error(self.penalty),
        )

    def fallback(self, search: Search) -> Ints:
        """Offer and return a backbone that every feasible star has: a thinned host block."""
        host = thinned(self.instance, next(host_blocks(self.instance)))
        search.offer(host, self.instance.cost(host))
        return host

    def construct(self, terms: Terms) -> Ints:
        """A cycle by cheapest insertion, on the kept hubs and a random share of the others."""
        has_links = (terms.link < self.penalty).any(axis=1)
        others = self.rng.permutation(np.flatnonzero(has_links & ~terms.kept))
        kept = self.rng.permutation(np.flatnonzero(terms.kept))
        count = self.rng.integers(max(0, 3 - len(kept)), len(others) + 1)
        return grow_by_ears(terms.link, np.r_[kept, others[:count]], True)

    def descend(self, terms: Terms, backbone: Ints) -> Ints:
        """Sweep all neighbourhoods until none gains."""
        cost = _cost(terms, backbone)
        while not self.expired():
            backbone = exchange_links(terms.link, backbone, terms.tolerance)
            backbone = change_hubs(terms, backbone)
            backbone = move_segments(terms.link, backbone, terms.ring, terms.tolerance)
            if not terms.ring:
                backbone = thin_links(terms.link, backbone, terms.tolerance)
            before, cost = cost, _cost(terms, backbone)
            if cost >= before - terms.tolerance:
                break
        return backbone

    def improve_pieces(self, backbone: Ints) -> Ints:
        """Replace the cycle or path that gains most, for as long as one does."""
        instance = self.instance
        # A single cycle would only be the whole problem again.
        while len(backbone) > len(np.unique(backbone)) and not self.expired():
            cycles, paths = decompose(backbone)
            pieces = cycles + [path for path in paths if len(path) > 2]
            trials = [self._resolve(backbone, piece) for piece in pieces if not self.expired()]
            # Reordering a path can leave a cut vertex, if other chains end inside it.
            trials = [trial for trial in trials if is_one_block(instance.n, trial)]
            best = min(trials, key=instance.cost, default=backbone)
            if instance.cost(best) >= instance.cost(backbone) - self.whole.tolerance:
                break
            backbone = self.descend(self.whole, best)
        return backbone

    def _resolve(self, backbone: Ints, piece: Chain) -> Ints:
        """The backbone with `piece` replaced by a GRASP's answer on its hubs and their terminals.

        Hubs with a link outside the piece are kept. A path is solved as a ring in which the link
        between its ends has a reward.
        """
        instance, whole = self.instance, self.whole
        inside = {frozenset(link) for link in pairwise(piece)}
        rest = backbone[[frozenset(link) not in inside for link in backbone.tolist()]]
        nodes = np.flatnonzero(np.isin(instance.assignment(backbone), piece))
        outside = np.setdiff1d(backbone, piece)
        is_path = piece[0] != piece[-1]
        terms = Terms(
            whole.link[np.ix_(nodes, nodes)],
            whole.access[np.ix_(nodes, nodes)],
            whole.hub[nodes],
            whole.access[np.ix_(nodes, outside)].min(axis=1, initial=self.penalty),
            np.isin(nodes, rest),
            is_path,
            whole.tolerance,
        )
        s, t = np.searchsorted(nodes, [piece[0], piece[-1]])
        if is_path:
            terms.link[s, t] = terms.link[t, s] = -self.penalty
        rounds = [self.descend(terms, self.construct(terms)) for _ in range(ROUNDS_PER_PIECE)]
        found = min(rounds, key=lambda trial: _cost(terms, trial))
        if is_path:
            found = found[~np.isin(found, [s, t]).all(axis=1)]
        return np.ascontiguousarray(np.unique(np.sort(np.vstack([rest, nodes[found]])), axis=0))


def _cost(terms: Terms, backbone: Ints) -> float:
    is_hub = degrees(len(terms.hub), backbone) > 0
    access: Floats = terms.access[np.ix_(~is_hub, is_hub)].min(axis=1)
    attached = np.minimum(access, terms.outside_access[~is_hub]).sum()
    return float(terms.link[*backbone.T].sum() + terms.hub[is_hub].sum() + attached)
