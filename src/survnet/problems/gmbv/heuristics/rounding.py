"""Randomised rounding of an LP solution of the arborescence model."""

from collections.abc import Iterator

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Floats, Ints
from survnet.problems.gmbv.heuristics.greedy import greedy_tree
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.arborescence import link_values

TIE_BREAK = 1e-3  # small, so that degrees and chance order only links of nearly equal x
NOISES = (TIE_BREAK, *[0.3] * 5, *[0.7] * 5)  # on x, for each tree; more noise varies them more
MAX_WORK = 20_000_000  # links that all of these trees together may pass over: about 0.2 s
BRANCH_THRESHOLD = 0.9  # a node whose z is above this may branch from the start


def round_to_trees(
    instance: GmbvInstance, point: Floats, random: np.random.Generator
) -> Iterator[Ints]:
    """Greedy trees that prefer links that need no new branch vertex, and then those of large x."""
    m, ends = instance.m, instance.ends
    x = link_values(instance, point)
    z = point[2 * m : 2 * m + instance.n]
    degree = degrees(instance.n, ends)
    may_branch = instance.must_branch | (z > BRANCH_THRESHOLD)
    is_free = (may_branch | (degree <= 2))[ends].all(axis=1)
    score = x + is_free - TIE_BREAK * degree[ends].min(axis=1)
    greedy_picks = MAX_WORK // len(NOISES) // m
    for noise in NOISES:
        order = np.argsort(noise * random.random(m) - score)
        yield greedy_tree(ends, order, may_branch.copy(), z, greedy_picks)
