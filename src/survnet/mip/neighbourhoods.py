"""Large-neighbourhood search: fix most columns of a model, and solve the rest exactly."""

import math
from dataclasses import replace

from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search, Watch


def search_neighbourhood(part: Model, search: Search, rounds: int) -> None:
    """Offer the better solutions that branch-and-cut finds in `part`. No bound is reported.

    Args:
        part: The problem's model with columns fixed, such as those outside a region, or those on
            which the best solution agrees with the LP (Danna, Rothberg and Le Pape 2005).
        rounds: It ends after so many calls of `cuts`, which the model must have. Unlike seconds,
            they repeat in every run.
    """
    separator = part.cuts
    assert separator is not None
    if search.done:
        return
    watch = Watch()
    inner = search.snapshot()
    inner.settings = replace(search.settings, watch=watch)

    def counted(point: Floats, live_columns: Ints) -> list[Rows]:
        nonlocal rounds
        rounds -= 1
        watch.stopped = rounds <= 0 or search.done
        return separator(point, live_columns)

    def offered(point: Floats) -> tuple[Ints, float]:
        solution, cost = part.decode(point)
        search.offer(solution, cost)
        return solution, cost

    model = replace(part, cuts=counted, decode=offered)
    branch_and_cut(model, inner, other_branches_bound=-math.inf)
