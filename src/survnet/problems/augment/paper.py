"""The branch-and-cut-and-price of Ljubić (2010), and its variants."""

import math
from dataclasses import dataclass, replace

import numpy as np

from survnet.core.definition import Method
from survnet.formulations.methods import integer_method, relaxation_method
from survnet.graph.arrays import Floats
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.root_lp import Pricing, RootLP
from survnet.mip.search import Search
from survnet.problems.augment.heuristics.memetic import memetic
from survnet.problems.augment.heuristics.primal import PrimalHeuristic
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.model.dcut import dcut_model
from survnet.problems.augment.model.ucut import encode, nearest_links, ucut_model

# The two initialisations of section 4.4: the memetic algorithm's population, and its patience Ω.
WEAK = (100, 1000)
STRONG = (800, 10_000)
MEMETIC_SHARE = 0.5  # of the time limit, so that time is left for a bound; the paper had no limit

# Nearest neighbours in the sparse graph and in the reserve graph, as in section 3.2.
SPARSE_NEIGHBOURS = 5
RESERVE_NEIGHBOURS = 10


@dataclass(frozen=True)
class Variant:
    """A setting of the paper's algorithm. The defaults are its BCP.

    Attributes:
        pricing: Whether the root LP prices from the sparse and reserve graphs, and fixes columns.
        threshold: The primal heuristic's p, or None for no primal heuristic.
        initialisation: WEAK or STRONG.
    """

    pricing: bool = True
    threshold: float | None = 0.5
    initialisation: tuple[int, int] = WEAK

    def __call__(self, instance: AugmentInstance, search: Search) -> None:
        search.raise_bound(instance.fixed_total())
        size, patience = self.initialisation
        memetic(instance, search, size, patience, MEMETIC_SHARE * search.settings.time_limit)
        if search.done:
            return
        model = ucut_model(instance)
        primal = PrimalHeuristic(instance, search.settings.seed)

        def heuristic(x: Floats) -> Floats | None:
            if self.threshold is None:
                return None
            chosen = primal.round(x, self.threshold)
            # Fixing may have removed some of these links from the engine's model.
            search.offer(chosen, instance.total(chosen))
            return encode(instance, chosen)

        if self.pricing:
            sparse = nearest_links(instance, SPARSE_NEIGHBOURS)
            reserve = np.setdiff1d(nearest_links(instance, RESERVE_NEIGHBOURS), sparse)
            pricing = Pricing(sparse, reserve, eager=False)
            root = RootLP(model, search, pricing).solve()
            if root.point is not None and not search.done:
                heuristic(root.point)
            model = root.remainder(search)
        if not search.done and search.best is not None:
            # The engine's own heuristics would hide the effect of the paper's.
            model = replace(model, heuristic=heuristic, engine_heuristics=False)
            branch_and_cut(model, search, encode(instance, search.best))


def solve_memetic(instance: AugmentInstance, search: Search) -> None:
    """The memetic algorithm alone, in its strong setting."""
    search.raise_bound(instance.fixed_total())
    size, patience = STRONG
    memetic(instance, search, size, patience, math.inf)


METHODS = {
    "paper": Method(Variant()),
    "paper-bc": Method(Variant(pricing=False, threshold=None)),
    "paper-no-heuristic": Method(Variant(threshold=None)),
    "paper-p0": Method(Variant(threshold=0.0)),
    "paper-p0.2": Method(Variant(threshold=0.2)),
    "paper-p0.8": Method(Variant(threshold=0.8)),
    "paper-strong": Method(Variant(initialisation=STRONG)),
    "memetic": Method(solve_memetic, exact=False),
    "dcut": integer_method(dcut_model),
    "ucut-lp": relaxation_method(ucut_model),
    "dcut-lp": relaxation_method(dcut_model),
}
