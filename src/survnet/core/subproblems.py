"""Run a method on a subproblem, as one step of a larger search."""

from collections.abc import Callable
from functools import partial

from survnet.core.definition import Instance
from survnet.graph.arrays import Ints
from survnet.mip.parallel.worker_pool import WorkerPool
from survnet.mip.search import Search


def solve_subproblem(
    run: Callable[[Instance, Search], None],
    instance: Instance,
    search: Search,
    parent: Search,
    to_parent: Callable[[Ints, float], tuple[Ints, float]],
) -> None:
    """Run on `search` with all cores of `parent`, and add to its statistics.

    Args:
        to_parent: Turns a solution and its cost into those of the parent problem, for checking.
    """
    search.statistics.cuts = parent.statistics.cuts
    if isinstance(parent.workers, WorkerPool):
        parent.workers.run_subproblem(search, partial(run, instance), to_parent)
    else:
        run(instance, search)
    parent.engine = search.engine
    parent.numerical_issue = parent.numerical_issue or search.numerical_issue
    parent.statistics.nodes += search.statistics.nodes
    parent.statistics.add_iterations_of(search.statistics)
    parent.statistics.callback_seconds += search.statistics.callback_seconds
