"""UCut+ and DCut+ of Corollary 4, for graphs so small that all partitions can be listed."""

from dataclasses import replace

import numpy as np

from survnet.errors import InputError
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.partitions import all_partitions
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.model.dcut import dcut_model
from survnet.problems.snd.model.ucut import ucut_model
from survnet.tolerances import FEASIBILITY

MAX_NODES = 10  # ten nodes have 115,975 partitions, and eleven have six times as many
CUTS_PER_ROUND = 100  # thousands may be violated at first, and a few of them repair the rest
NO_PART = -1  # the label of the failed node


def ucut_plus_model(instance: SndInstance) -> Model:
    """UCUT with the partition inequalities of section 5.4, for parts that each hold a customer:

        z(δ(W₁, ..., W_p)) ≥ p        if two of the parts hold a node of requirement 2,
        z(δ(W₁, ..., W_p)) ≥ p - 1    otherwise.

    The network joins the parts, in the first case with a cycle. Exact, by enumeration.
    """
    partitions = _partitions(instance.n)
    requirement = instance.pairwise_requirement()
    p = partitions.max(axis=1) + 1
    is_valid = _parts_with(partitions, requirement > 0) == p
    needs_cycle = _parts_with(partitions, requirement == 2) >= 2
    left_sides = _joins_two_parts(partitions[is_valid], instance.ends)
    right_sides = np.where(needs_cycle, p, p - 1)[is_valid]
    return _with_cut_pool(ucut_model(instance), "partition", left_sides, right_sides)


def dcut_plus_model(instance: SndInstance) -> Model:
    """DCUT with z(δ(W₁, ..., W_p)) ≥ p - 1 in G - v, the node-partition inequalities (36).

    Each part holds a node of requirement 2, and z_e = x_ij + x_ji. Exact, by enumeration.
    """
    of_other_nodes = _partitions(instance.n - 1)
    p = of_other_nodes.max(axis=1) + 1
    needs_two_paths = instance.pairwise_requirement() == 2
    left_sides = []
    right_sides = []
    for v in range(instance.n):
        is_valid = _parts_with(of_other_nodes, np.delete(needs_two_paths, v)) == p
        partitions = np.insert(of_other_nodes[is_valid], v, NO_PART, axis=1)
        links = _joins_two_parts(partitions, instance.ends)
        left_sides.append(np.repeat(links, 2, axis=1))  # both arcs of each link
        right_sides.append(p[is_valid] - 1)
    return _with_cut_pool(
        dcut_model(instance), "node_partition", np.vstack(left_sides), np.concatenate(right_sides)
    )


def _partitions(count: int) -> Ints:
    """A row for each partition of `count` nodes, with each node's part."""
    if count > MAX_NODES:
        raise InputError(f"this method lists all partitions, so it takes up to {MAX_NODES} nodes")
    return all_partitions(count)


def _parts_with(partitions: Ints, is_member: Bools) -> Ints:
    """For each partition, how many of its parts hold a member."""
    parts = np.arange(partitions.shape[1])
    holds_member = (partitions[:, is_member, None] == parts).any(axis=1)
    counts: Ints = holds_member.sum(axis=1)
    return counts


def _joins_two_parts(partitions: Ints, ends: Ints) -> Bools:
    """The matrix of z(δ(W₁, ..., W_p)), with a row for each partition."""
    first = partitions[:, ends[:, 0]]
    second = partitions[:, ends[:, 1]]
    joins: Bools = (first != second) & (first != NO_PART) & (second != NO_PART)
    return joins


def _with_cut_pool(model: Model, kind: str, left_sides: Bools, right_sides: Ints) -> Model:
    """The model that also separates left_sides @ (its first columns) ≥ right_sides."""
    other_columns = model.width - left_sides.shape[1]
    pool = Rows.of(kind, np.pad(left_sides, ((0, 0), (0, other_columns))), lower=right_sides)

    def cuts(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        found = model.cuts(point, unfixed_columns) if model.cuts else []
        violated = np.flatnonzero(pool.violation(point) > FEASIBILITY)
        return [*found, pool.take(violated[:CUTS_PER_ROUND])]

    return replace(model, cuts=cuts)
