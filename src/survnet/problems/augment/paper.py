"""The branch-and-cut-and-price of Ljubić (2010), and its variants."""

import math
from dataclasses import dataclass, replace

import numpy as np

from survnet.graph.arrays import Floats
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.root_lp import Pricing, RootLP
from survnet.mip.search import Search
from survnet.problems.augment.heuristics import Builder, memetic
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.ucut import encode, nearest_links, ucut_model

WEAK = (100, 1000)  # the memetic algorithm's population, and its patience Ω
STRONG = (800, 10_000)
MEMETIC_SHARE = 0.5  # of the time limit; the paper had none
SPARSE, RESERVE = 5, 10  # nearest neighbours


@dataclass(frozen=True)
class Variant:
    """A setting of the paper's algorithm. `threshold` is p, or None for no primal heuristic."""

    pricing: bool = True
    threshold: float | None = 0.5
    initialisation: tuple[int, int] = WEAK

    def __call__(self, instance: AugmentInstance, search: Search) -> None:
        search.raise_bound(instance.total(np.empty(0, np.int64)))
        memetic(instance, search, *self.initialisation, MEMETIC_SHARE * search.settings.time_limit)
        if search.done:
            return
        model, builder = ucut_model(instance), Builder(instance, search.settings.seed)

        def heuristic(x: Floats) -> Floats | None:
            if self.threshold is None:
                return None
            chosen = builder.round(x, self.threshold)
            # Fixing may have removed some of these links from the engine's model.
            search.offer(chosen, instance.total(chosen))
            return encode(instance, chosen)

        if self.pricing:
            sparse, reserve = nearest_links(instance, SPARSE), nearest_links(instance, RESERVE)
            pricing = Pricing(sparse, np.setdiff1d(reserve, sparse), eager=False)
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
    search.raise_bound(instance.total(np.empty(0, np.int64)))
    memetic(instance, search, *STRONG, math.inf)
