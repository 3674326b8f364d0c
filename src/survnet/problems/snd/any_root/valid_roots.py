"""The valid roots of a network: the nodes that share a block with each of its protected nodes."""

import numpy as np

from survnet.graph.arrays import Bools, Ints
from survnet.graph.blocks import blocks
from survnet.problems.snd.any_root.instance import UnrootedInstance


def valid_root(instance: UnrootedInstance, links: Ints, preferred: int) -> int | None:
    """A root at which a connected network is valid, if there is one. `preferred` is in it."""
    ends = instance.ends[links]
    is_inside = np.bincount(np.r_[ends.ravel(), preferred], minlength=instance.n) > 0
    is_protected = is_inside & (instance.requirement == 2)
    _, partners = _on_cycles(ends, is_protected)
    is_valid = is_inside & (partners + is_protected == np.count_nonzero(is_protected))
    if is_valid[preferred]:
        return preferred
    return int(is_valid.argmax()) if is_valid.any() else None


def possible_cut_vertices(instance: UnrootedInstance) -> Bools:
    """The nodes that may join two blocks of a network, each with another protected node."""
    degree, partners = _on_cycles(instance.ends, instance.requirement == 2)
    return (degree >= 4) & (partners >= 2)


def _on_cycles(ends: Ints, is_protected: Bools) -> tuple[Ints, Ints]:
    """For each node, its links on cycles, and the other protected nodes on a cycle with it."""
    n = len(is_protected)
    block = blocks(n, ends).of_edge
    is_on_cycle = np.bincount(block)[block] > 1
    link_ends = ends[is_on_cycle].ravel()
    block, member = np.divmod(np.unique(block[is_on_cycle].repeat(2) * n + link_ends), n)
    others = np.bincount(block, is_protected[member])[block] - is_protected[member]
    return np.bincount(link_ends, minlength=n), np.bincount(member, others, n).astype(np.int64)
