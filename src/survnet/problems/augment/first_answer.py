"""An augmentation and a bound in near-linear time, for a search that is stopped early."""

import logging
import math
from dataclasses import replace

import numpy as np

from survnet.core.definition import FirstAnswer, Method
from survnet.graph.arrays import Floats, Ints, spanning_forest
from survnet.graph.blocks import blocks
from survnet.graph.certificates import sparse_certificate
from survnet.graph.distinct import distinct
from survnet.mip.search import Search
from survnet.problems.augment.instance import AugmentInstance, describe
from survnet.problems.augment.tree import TooLargeError
from survnet.tolerances import rounding_error

logger = logging.getLogger(__name__)


def first_answer(instance: AugmentInstance) -> FirstAnswer:
    """It has a design whenever there is one."""
    chosen = _construct(instance)
    if chosen is None:
        return FirstAnswer(bound=0.0)
    return FirstAnswer(describe(instance, chosen), instance.total(chosen), _leaf_bound(instance))


def within_memory(method: Method[AugmentInstance]) -> Method[AugmentInstance]:
    """The same method, but it leaves the first answer to stand where its tables would not fit."""

    def run(instance: AugmentInstance, search: Search) -> None:
        try:
            method.run(instance, search)
        except TooLargeError:
            logger.warning("The search ends early: its table of failures would not fit in memory.")
            bound = _leaf_bound(instance)
            search.raise_bound(bound - rounding_error(bound))

    return replace(method, run=run)


def _construct(instance: AugmentInstance) -> Ints | None:
    """Connect the network as Kruskal would, and then add the cheapest links that merge blocks."""
    n, existing = len(instance.nodes), len(instance.existing)
    ends = np.vstack([instance.existing, instance.links])
    cost = np.r_[np.full(existing, -1.0), instance.cost]
    links = np.flatnonzero(sparse_certificate(n, ends, cost))
    ends, cost = ends[links], cost[links]
    in_tree = spanning_forest(n, ends, np.argsort(cost, kind="stable"))
    if np.count_nonzero(in_tree) < n - 1 or blocks(n, ends).total > 1:
        return None
    # A dear link often does the work of cheaper ones, so go through them again from the back.
    dearest_first = np.where(in_tree | (links < existing), -np.inf, -cost)
    links = links[sparse_certificate(n, ends, dearest_first)]
    return links[links >= existing] - existing


def _leaf_bound(instance: AugmentInstance) -> float:
    """Each leaf block needs a new link, and each block that is a whole component needs two.

    A link that serves two such blocks is charged half to each.
    """
    site, needed = _needed_links(
        len(instance.nodes), np.vstack([instance.existing, instance.fixed])
    )
    one, other = site[instance.links[:, 0]], site[instance.links[:, 1]]
    serves_two = (needed[one] > 0) & (needed[other] > 0)
    share = np.where(one == other, np.inf, instance.cost / (1 + serves_two))
    cheapest: Floats = np.full(len(needed), np.inf)
    np.minimum.at(cheapest, one, share)
    np.minimum.at(cheapest, other, share)
    served = np.isfinite(cheapest)
    return math.fsum(np.r_[instance.fixed_cost, needed[served] * cheapest[served]])


def _needed_links(n: int, built: Ints) -> tuple[Ints, Ints]:
    """Each node's site, and how many new links must leave each site.

    The site of a cut vertex or of a node without links is the node itself, else n plus its block.
    """
    total, block, is_cut_vertex = blocks(n, built)
    block_at_end, at_cut_vertex = np.c_[block, block], is_cut_vertex[built]
    site = np.arange(n)
    site[built[~at_cut_vertex]] = n + block_at_end[~at_cut_vertex]
    memberships = distinct(block_at_end[at_cut_vertex] * n + built[at_cut_vertex])
    ways_out = np.bincount(memberships // n, minlength=total)
    is_alone = np.bincount(built.ravel(), minlength=n) == 0
    return site, np.r_[min(2, n - 1) * is_alone, (2 - ways_out).clip(0)]
