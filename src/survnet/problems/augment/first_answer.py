"""An augmentation and a bound in near-linear time, for a search that is stopped early."""

import logging
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from survnet.core.definition import FirstAnswer, Method
from survnet.core.options import OptionValue
from survnet.graph.arrays import Floats, Ints, spanning_forest
from survnet.graph.blocks import blocks
from survnet.graph.distinct import distinct
from survnet.graph.sparsification import sparse_certificate
from survnet.mip.search import Search
from survnet.problems.augment.instance import AugmentInstance, describe
from survnet.problems.augment.tree import TooLargeError
from survnet.tolerances import rounding_error

logger = logging.getLogger(__name__)


def first_answer(instance: AugmentInstance) -> FirstAnswer:
    """The answer has a design whenever the instance is feasible."""
    chosen = _construct(instance)
    if chosen is None:
        return FirstAnswer(bound=0.0)
    return FirstAnswer(describe(instance, chosen), instance.total(chosen), _leaf_bound(instance))


def within_memory(method: Method[AugmentInstance]) -> Method[AugmentInstance]:
    """The same method, but it ends with the first answer if its tables would not fit in memory."""
    return replace(method, run=_guarded(method.run))


@cache  # variants of a method must share one function, since `survnet methods` groups them by it
def _guarded(run: Callable[..., None]) -> Callable[..., None]:
    def guarded_run(instance: AugmentInstance, search: Search, /, **options: OptionValue) -> None:
        try:
            run(instance, search, **options)
        except TooLargeError:
            logger.warning("The search ends early: its table of failures would not fit in memory.")
            bound = _leaf_bound(instance)
            search.raise_bound(bound - rounding_error(bound))

    return guarded_run


def _construct(instance: AugmentInstance) -> Ints | None:
    """Connect the network by Kruskal's algorithm, then add the cheapest links that merge blocks."""
    n = len(instance.nodes)
    existing = len(instance.existing)
    ends = np.vstack([instance.existing, instance.links])
    cost = np.r_[np.full(existing, -1.0), instance.cost]  # existing links go before free candidates
    links = np.flatnonzero(sparse_certificate(n, ends, cost))
    ends = ends[links]
    cost = cost[links]
    in_tree = spanning_forest(n, ends, np.argsort(cost, kind="stable"))
    if np.count_nonzero(in_tree) < n - 1 or blocks(n, ends).total > 1:
        return None
    # An expensive link often makes cheaper ones redundant, so repeat in order of decreasing cost.
    expensive_first = np.where(in_tree | (links < existing), -np.inf, -cost)
    links = links[sparse_certificate(n, ends, expensive_first)]
    return links[links >= existing] - existing


def _leaf_bound(instance: AugmentInstance) -> float:
    """Each leaf block needs a new link, and each block that is a whole component needs two.

    A link that serves two such blocks is charged half to each.
    """
    built = np.vstack([instance.existing, instance.fixed])
    group, needed = _needed_links(len(instance.nodes), built)
    one = group[instance.links[:, 0]]
    other = group[instance.links[:, 1]]
    serves_two = (needed[one] > 0) & (needed[other] > 0)
    share = np.where(serves_two, instance.cost / 2, instance.cost)
    share[one == other] = np.inf  # such a link does not leave its group
    cheapest: Floats = np.full(len(needed), np.inf)
    np.minimum.at(cheapest, one, share)
    np.minimum.at(cheapest, other, share)
    served = np.isfinite(cheapest)
    return math.fsum(np.r_[instance.fixed_cost, needed[served] * cheapest[served]])


def _needed_links(n: int, built: Ints) -> tuple[Ints, Ints]:
    """Each node's group, and how many new links must leave each group.

    A cut vertex or an isolated node v forms group v by itself. The other nodes of block b form
    group n + b.
    """
    block_count, block_of, is_cut_vertex = blocks(n, built)
    block_at_end = np.c_[block_of, block_of]
    at_cut_vertex = is_cut_vertex[built]
    group = np.arange(n)
    group[built[~at_cut_vertex]] = n + block_at_end[~at_cut_vertex]
    # Each pair of a block and one of its cut vertices, coded as one number.
    pairs = distinct(block_at_end[at_cut_vertex] * n + built[at_cut_vertex])
    cut_vertices_in_block = np.bincount(pairs // n, minlength=block_count)
    needed_by_block = (2 - cut_vertices_in_block).clip(0)
    is_isolated = np.bincount(built.ravel(), minlength=n) == 0
    needed_by_node = np.where(is_isolated, min(2, n - 1), 0)
    return group, np.r_[needed_by_node, needed_by_block]
