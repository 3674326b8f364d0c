"""The answer that stands if the search is stopped before it has a better one."""

import math

from survnet.core.definition import FirstAnswer
from survnet.graph.arrays import Ints
from survnet.problems.star.heuristics.construction import (
    ring_by_detours,
    ring_by_insertion,
    ring_links,
    sparsified,
)
from survnet.problems.star.instance import StarInstance, describe
from survnet.problems.star.preprocessing import feasible_blocks


def first_answer(instance: StarInstance) -> FirstAnswer:
    """A design for every feasible star, and for a ring on every complete graph and many others."""
    bound = math.inf if instance.n < 3 else instance.node_bound()
    if bound == math.inf:
        return FirstAnswer()  # preprocessing says why there is no design
    backbone = min(_backbones(instance), key=instance.cost, default=None)
    if backbone is None:
        return FirstAnswer(bound=bound)
    return FirstAnswer(describe(instance, backbone), instance.cost(backbone), bound)


def _backbones(instance: StarInstance) -> list[Ints]:
    """A ring by insertion or, if missing links prevent that, backbones within a feasible block."""
    order = ring_by_insertion(instance)
    if order is not None:
        return [ring_links(order)]
    block = next(feasible_blocks(instance), None)
    if block is None:
        return []
    backbones = []
    order = ring_by_detours(instance, block)
    if order is not None:
        backbones.append(ring_links(order))
    if not instance.ring:
        backbones.append(sparsified(instance, block))
    return backbones
