"""The feasibility test, and the split of an infeasible instance into blocks for best effort."""

import numpy as np

from survnet.core.best_effort.exposure import BEST_EFFORT_HINT, spanning_exposure
from survnet.core.best_effort.parts import Part, Split, links_by_part, renumbered
from survnet.graph.arrays import NO_NODE, Ints, components
from survnet.graph.blocks import blocks
from survnet.problems.augment.instance import AugmentInstance


def require_feasible(instance: AugmentInstance) -> None:
    """An augmentation exists if and only if all links together are 2-vertex-connected."""
    if cause := _obstacle(instance):
        if len(instance.links) == 0:
            cause = f"every link exists already, so {cause}"
        exposure = spanning_exposure(instance.nodes, _all_links(instance), nodes_fail=True)
        raise exposure.error(cause, BEST_EFFORT_HINT)


def split(instance: AugmentInstance) -> Split | None:
    """The blocks of all links together, if the instance is infeasible; else None."""
    if not _obstacle(instance):
        return None
    everything = _all_links(instance)
    candidate_count = len(instance.links)
    forced: list[int] = []
    parts = []
    for block in links_by_part(blocks(len(instance.nodes), everything).of_edge):
        is_candidate = block < candidate_count
        candidates = block[is_candidate]
        if len(candidates) == 0:
            continue
        nodes, ends = renumbered(everything[block])
        if len(block) <= len(nodes):  # a bridge or a cycle needs all of its links
            forced += candidates.tolist()
            continue
        cost = instance.cost[candidates]
        existing, links = ends[~is_candidate], ends[is_candidate]
        own = AugmentInstance(nodes.tolist(), existing, links, cost, ends[:0], cost[:0])
        parts.append(Part(own, candidates))
    exposure = spanning_exposure(instance.nodes, everything, nodes_fail=True)
    return Split(instance.nodes, instance.links, instance.cost, forced, parts, exposure)


def _all_links(instance: AugmentInstance) -> Ints:
    """The candidates, and after them the existing links."""
    return np.vstack([instance.links, instance.existing])


def _obstacle(instance: AugmentInstance) -> str | None:
    """One reason why there is no augmentation, or None if there is one."""
    nodes = instance.nodes
    everything = _all_links(instance)
    label = components(len(nodes), everything, NO_NODE)
    if label.any():
        a, b = nodes[0], nodes[label.argmax()]
        return f"no links, existing or candidate, connect node {a!r} to node {b!r}"
    is_cut_vertex = blocks(len(nodes), everything).is_cut_vertex
    if not is_cut_vertex.any():
        return None
    v = int(is_cut_vertex.argmax())
    _, first_in_component = np.unique(components(len(nodes), everything, v), return_index=True)
    one, other = np.setdiff1d(first_in_component, [v])[:2]
    return (
        f"no candidate covers the failure of node {nodes[v]!r}, which separates node "
        f"{nodes[one]!r} from node {nodes[other]!r}"
    )
