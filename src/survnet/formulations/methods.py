"""Methods that only hand a formulation to a solver: as an integer program, or as its LP."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from survnet.core.definition import Instance, Method
from survnet.core.options import Option, OptionValue
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.root.price_and_cut import RootLP
from survnet.mip.search import Search


def integer_method(formulate: Callable[[Instance], Model]) -> Method[Instance]:
    """Its preprocessing cannot be changed, since the model may not be valid after another."""

    def run(instance: Instance, search: Search) -> None:
        branch_and_cut(formulate(instance), search)

    return Method(run, any_preprocessing=False)


def relaxation_method(formulate: Callable[..., Model], **options: Option) -> Method[Any]:
    """A method that records the LP's unrounded optimum as the count `lp_bound`, if time allows.

    It has a design only where that optimum is integer. `formulate` takes the instance and the
    values of the `options`.
    """

    def run(instance: Any, search: Search, /, **values: OptionValue) -> None:
        search.settings = replace(search.settings, gap=0.0)
        root = RootLP(formulate(instance, **values), search).solve()
        # An LP that a time limit or an interrupt cut short has a bound, but not the LP's own.
        if search.remaining > 0 and math.isfinite(root.bound):
            search.statistics.add("lp_bound", root.bound)

    return Method(run, exact=False, options=options)
