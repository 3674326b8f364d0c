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
    whole: Search,
    in_whole: Callable[[Ints, float], tuple[Ints, float]],
) -> None:
    """Lend `search` all cores of `whole`, and add its work to the statistics of that.

    Args:
        in_whole: Turns a solution and its cost into those of the whole problem, for checking.
    """
    search.statistics.cuts = whole.statistics.cuts
    if isinstance(whole.workers, WorkerPool):
        whole.workers.run_subproblem(search, partial(run, instance), in_whole)
    else:
        run(instance, search)
    whole.engine = search.engine
    whole.numerical_issue = whole.numerical_issue or search.numerical_issue
    whole.statistics.nodes += search.statistics.nodes
    whole.statistics.add_iterations_of(search.statistics)
    whole.statistics.callback_seconds += search.statistics.callback_seconds
