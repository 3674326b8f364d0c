"""Methods that are no more than a formulation: solved as it stands, or only its LP."""

import math
from collections.abc import Callable
from dataclasses import replace

from survnet.core.definition import Instance, Method
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.root_lp import RootLP
from survnet.mip.search import Search


def integer_method(formulate: Callable[[Instance], Model]) -> Method[Instance]:
    def run(instance: Instance, search: Search) -> None:
        branch_and_cut(formulate(instance), search)

    return Method(run)


def relaxation_method(formulate: Callable[[Instance], Model]) -> Method[Instance]:
    """A method that records the LP's unrounded optimum as the count `lp_bound`, if time allows.

    It has a design only where that optimum is integer.
    """

    def run(instance: Instance, search: Search) -> None:
        search.settings = replace(search.settings, gap=0.0)
        root = RootLP(formulate(instance), search).solve()
        # An LP that a time limit or an interrupt cut short has a bound, but not the LP's own.
        if search.remaining > 0 and math.isfinite(root.bound):
            search.statistics.add("lp_bound", root.bound)

    return Method(run, exact=False)
