"""Partition inequalities: all of them on small graphs, and separation in the spanning case."""

from dataclasses import replace

import numpy as np

from survnet.errors import InputError
from survnet.graph.arrays import Floats, Ints
from survnet.graph.partitions import all_partitions, weakest_partition
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.snd.dcut import dcut_model
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.ucut import ucut_model
from survnet.runtime.deadline import time_is_up
from survnet.tolerances import FEASIBILITY, SUPPORT, VIOLATION

MOST_NODES = 10
MOST_ENTRIES = 2_000_000  # of one round's node-partition inequalities, which are dense


def ucut_plus_model(instance: SndInstance) -> Model:
    """p parts with customers need p - 1 links between them, or p if two of them need two paths."""
    labels = _labels(instance.n)
    model, need = ucut_model(instance), _pairwise_need(instance)
    parts = labels.max(axis=1) + 1
    lower = parts - (_parts_with(labels, need == 2) < 2)
    valid = _parts_with(labels, need > 0) == parts
    return _with_listed(model, "partition", _crossing(labels[valid], instance.ends), lower[valid])


def dcut_plus_model(instance: SndInstance) -> Model:
    """DCUT with the node-partition inequalities (36)."""
    rest = _labels(instance.n - 1)
    model, protected = dcut_model(instance), _pairwise_need(instance) == 2
    crossings, lowers = [], []
    for failed in range(instance.n):
        parts = rest.max(axis=1) + 1
        valid = _parts_with(rest, np.delete(protected, failed)) == parts
        crossing = _crossing(np.insert(rest[valid], failed, -1, axis=1), instance.ends)
        crossings.append(np.repeat(crossing, 2, axis=1))
        lowers.append(parts[valid] - 1)
    return _with_listed(model, "node_partition", np.vstack(crossings), np.concatenate(lowers))


def node_partition_cuts(instance: SndInstance, point: Floats, live: Ints) -> Rows:
    """(36) for the undirected model, where every node needs two paths."""
    live = live[live < instance.m]
    support = live[point[live] > SUPPORT]
    ends, z = instance.ends[support], point[support]
    # With all cuts satisfied, only a node of degree above two can give a violation.
    busy = np.bincount(ends.ravel(), np.repeat(z, 2), instance.n) > 2 + VIOLATION
    busy[instance.root] &= instance.root_fails
    sums: list[Ints] = []
    lowers = []
    for failed in np.flatnonzero(busy):
        if time_is_up() or sum(map(len, sums)) > MOST_ENTRIES:
            break
        others = (ends != failed).all(axis=1)
        part, violation = weakest_partition(instance.n, ends[others], z[others])
        # The failed node is a part of its own, which adds one to the violation.
        if violation > 1 + VIOLATION and (part == part[failed]).sum() == 1:
            lowers.append(part.max() - 1)
            part[failed] = -1
            sums.append(live[_crossing(part[None], instance.ends[live])[0]])
    return Rows.of_sums("node_partition", sums, len(point), lowers)


def _labels(count: int) -> Ints:
    if count > MOST_NODES:
        raise InputError(f"this method lists all partitions, so it takes up to {MOST_NODES} nodes")
    return all_partitions(count)


def _pairwise_need(instance: SndInstance) -> Ints:
    need = instance.need.copy()
    need[instance.root] = need.max()
    return need


def _parts_with(labels: Ints, members: np.ndarray) -> Ints:
    counts: Ints = (labels[:, members, None] == np.arange(labels.shape[1])).any(axis=1).sum(axis=1)
    return counts


def _crossing(labels: Ints, ends: Ints) -> np.ndarray:
    a, b = labels[:, ends[:, 0]], labels[:, ends[:, 1]]
    crossing: np.ndarray = (a != b) & (a >= 0) & (b >= 0)
    return crossing


def _with_listed(model: Model, kind: str, crossing: np.ndarray, lower: Ints) -> Model:
    listed = Rows.of(kind, np.pad(crossing, ((0, 0), (0, model.width - crossing.shape[1]))), lower)

    def cuts(point: Floats, live: Ints) -> list[Rows]:
        found = model.cuts(point, live) if model.cuts else []
        return [*found, listed.take(np.flatnonzero(listed.violation(point) > FEASIBILITY)[:100])]

    return replace(model, cuts=cuts)
