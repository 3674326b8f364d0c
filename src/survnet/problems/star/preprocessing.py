"""Keep only the links of blocks that could hold the backbone. The paper has no preprocessing."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from survnet.core.best_effort.exposure import listed
from survnet.errors import InfeasibleError
from survnet.graph.arrays import Bools, Ints
from survnet.graph.blocks import blocks
from survnet.problems.star.instance import StarInstance, symmetric_matrix, through_depot
from survnet.runtime.deadline import checkpoint


def preprocess(instance: StarInstance) -> StarInstance:
    """Drop backbone links outside feasible blocks, and access links to nodes left without any."""
    feasible = list(feasible_blocks(instance))
    if not feasible:
        raise _infeasibility(instance)
    links = np.concatenate(feasible)
    # The matrices are large, so they are copied only to be changed.
    link = instance.link
    access = instance.access
    if len(links) < instance.sizes()["links"]:
        link = symmetric_matrix(instance.n, links, link[*links.T])
        may_be_hub = np.isfinite(link).any(axis=0)
        access = np.where(may_be_hub, access, np.inf)
    return _with_depot_as_hub(replace(instance, link=link, access=access))


def unreduced(instance: StarInstance) -> StarInstance:
    """The instance with all its backbone links, if some block could hold the backbone."""
    if next(feasible_blocks(instance), None) is None:
        raise _infeasibility(instance)
    return _with_depot_as_hub(instance)


def _with_depot_as_hub(instance: StarInstance) -> StarInstance:
    """A depot is never a terminal, so its own access links go."""
    if instance.depot is None:
        return instance
    access = instance.access.copy()
    access[instance.depot] = np.inf
    return replace(instance, access=access)


def feasible_blocks(instance: StarInstance) -> Iterator[Ints]:
    """The links of each block that has a cycle and the depot, and can serve all other nodes.

    A backbone lies within one block, and that block as a whole would be a backbone too. So a
    star exists exactly if there is such a block; a ring may still not.
    """
    links = instance.links()
    block_of = blocks(instance.n, links).of_edge
    by_block = links[np.argsort(block_of, kind="stable")]
    block_starts = np.cumsum(np.bincount(block_of))[:-1]
    max_served = 1 + np.count_nonzero(np.isfinite(instance.access), axis=0)  # by each hub
    for block in np.split(by_block, block_starts):
        checkpoint()
        if len(block) < 3:
            continue
        is_hub = _nodes_of(instance, block)
        if instance.depot is not None and not is_hub[instance.depot]:
            continue
        if max_served[is_hub].sum() < instance.n:
            continue  # a quick count that spares most small blocks the next test
        if len(_out_of_reach(instance, is_hub)) == 0:
            yield block


def _nodes_of(instance: StarInstance, links: Ints) -> Bools:
    return np.bincount(links.ravel(), minlength=instance.n) > 0


def _out_of_reach(instance: StarInstance, is_hub: Bools) -> Ints:
    """The terminals without an access link to any of these hubs."""
    reached = np.isfinite(instance.access[np.ix_(~is_hub, is_hub)]).any(axis=1)
    return np.flatnonzero(~is_hub)[~reached]


def _infeasibility(instance: StarInstance) -> InfeasibleError:
    links = instance.links()
    block_of = blocks(instance.n, links).of_edge
    sizes = np.bincount(block_of, minlength=1)
    if instance.depot is not None:
        at_depot = (links == instance.depot).any(axis=1)
        has_depot = np.isin(np.arange(len(sizes)), block_of[at_depot])
        sizes[~has_depot] = 0
    where = through_depot(instance)
    if sizes.max() < 3:
        return InfeasibleError(f"the links form no cycle{where}, so there is no backbone")
    largest = links[block_of == sizes.argmax()]
    stranded = [instance.nodes[v] for v in _out_of_reach(instance, _nodes_of(instance, largest))]
    return InfeasibleError(
        f"no backbone{where} reaches every node: the largest possible one has no link to "
        f"{'node' if len(stranded) == 1 else 'nodes'} {listed(stranded)}",
        {"exposed": stranded},
    )
