"""The branch-and-cut-and-price of Ljubić (2010), and its variants."""

import math
from dataclasses import dataclass, replace

import numpy as np

from survnet.core.definition import Method
from survnet.formulations.methods import integer_method, relaxation_method
from survnet.graph.arrays import Floats
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.root_lp import Pricing, Root, RootLP
from survnet.mip.search import Search
from survnet.mip.tuning import NO_ENGINE_CUTS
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
        pricing: Whether the root LP prices from the sparse and reserve graphs. If not, it starts
            with all columns, and nothing else changes.
        threshold: The primal heuristic's p, or None for no primal heuristic.
        initialisation: WEAK or STRONG.
        engine_cuts: Whether the engine may add cuts of its own. The paper's ABACUS had none.
    """

    pricing: bool = True
    threshold: float | None = 0.5
    initialisation: tuple[int, int] = WEAK
    engine_cuts: bool = True

    def __call__(self, instance: AugmentInstance, search: Search) -> None:
        search.raise_bound(instance.fixed_total())
        primal = PrimalHeuristic(instance, search.settings.seed)
        size, patience = self.initialisation
        memetic(primal, search, size, patience, MEMETIC_SHARE * search.settings.time_limit)
        if search.done:
            return

        def heuristic(x: Floats) -> Floats | None:
            if self.threshold is None:
                return None
            chosen = primal.round(x, self.threshold)
            # Fixing may have removed some of these links from the engine's model.
            search.offer(chosen, instance.total(chosen))
            return encode(instance, chosen)

        root = self._solve_root(instance, search)
        if root.point is not None and not search.done:
            heuristic(root.point)
        if not search.done and search.best is not None:
            # LEAN was no faster than the engine's defaults, and FEW_ENGINE_CUTS was slower.
            tuning = {} if self.engine_cuts else NO_ENGINE_CUTS
            # The engine's own heuristics would hide the effect of the paper's.
            model = replace(
                root.remainder(search), heuristic=heuristic, engine_heuristics=False, tuning=tuning
            )
            branch_and_cut(model, search, encode(instance, search.best))

    def _solve_root(self, instance: AugmentInstance, search: Search) -> Root:
        """A root that ends in time counts its seconds, and the columns that entered it."""
        started = search.elapsed
        first_columns = np.arange(len(instance.cost))
        reserve = None
        if self.pricing:
            first_columns = nearest_links(instance, SPARSE_NEIGHBOURS)
            reserve = np.setdiff1d(nearest_links(instance, RESERVE_NEIGHBOURS), first_columns)
        pricing = Pricing(first_columns, reserve, eager=False)
        root = RootLP(ucut_model(instance), search, pricing).solve()
        if search.remaining > 0:
            statistics = search.statistics
            priced = statistics.counts.get("columns_priced", 0)
            statistics.add("root_lp_columns", len(first_columns) + priced)
            statistics.add("root_lp_seconds", search.elapsed - started)
        return root


def solve_memetic(instance: AugmentInstance, search: Search) -> None:
    """The memetic algorithm alone, in its strong setting."""
    search.raise_bound(instance.fixed_total())
    size, patience = STRONG
    memetic(PrimalHeuristic(instance, search.settings.seed), search, size, patience, math.inf)


METHODS = {
    "paper": Method(Variant()),
    "paper-bc": Method(Variant(pricing=False, threshold=None)),
    "paper-no-heuristic": Method(Variant(threshold=None)),
    "paper-p0": Method(Variant(threshold=0.0)),
    "paper-p0.2": Method(Variant(threshold=0.2)),
    "paper-p0.8": Method(Variant(threshold=0.8)),
    "paper-strong": Method(Variant(initialisation=STRONG)),
    "paper-no-engine-cuts": Method(Variant(engine_cuts=False)),
    "paper-bc-no-engine-cuts": Method(Variant(pricing=False, threshold=None, engine_cuts=False)),
    "paper-no-heuristic-no-engine-cuts": Method(Variant(threshold=None, engine_cuts=False)),
    "paper-strong-no-engine-cuts": Method(Variant(initialisation=STRONG, engine_cuts=False)),
    "memetic": Method(solve_memetic, exact=False),
    "dcut": integer_method(dcut_model),
    "ucut-lp": relaxation_method(ucut_model),
    "dcut-lp": relaxation_method(dcut_model),
}
