"""The cut inequalities (5.2)."""

import numpy as np

from survnet.graph.arrays import NO_NODE, Floats, Ints, components
from survnet.graph.cuts import crossing_links, cut_rows, cuts_below
from survnet.graph.inseparable import inseparable_classes
from survnet.mip.rows import Rows
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.tolerances import SUPPORT, VIOLATION

# Cuts times links, in one round. Each row takes a pass over all links, so on a very large graph
# the remaining cuts wait for the next round.
MAX_LINKS_SCANNED = 50_000_000
MIN_NODES_TO_CONTRACT = 200  # with fewer, the Gomory-Hu tree of the whole support is quick


def connectivity_cuts(instance: EcmbvInstance, point: Floats, unfixed_columns: Ints) -> list[Rows]:
    """Separate x(δ(W)) ≥ 2 for ∅ ≠ W ⊂ V: at least two links leave every set of nodes.

    Inequality (5.2). Exact: W is a component of the support, or else a side of a cut in its
    Gomory-Hu tree (section 5.4.1).
    """
    x = point[: instance.m]
    component = components(instance.n, instance.ends[x > SUPPORT], NO_NODE)
    if component.any():
        return [_component_cuts(instance, component)]
    ends, x = instance.ends[x > SUPPORT], x[x > SUPPORT]
    part = np.arange(instance.n)
    if instance.n >= MIN_NODES_TO_CONTRACT:
        part = inseparable_classes(instance.n, ends, x, 2 - VIOLATION)
    between = crossing_links(part, ends, NO_NODE)
    sides = cuts_below(part.max() + 1, part[ends[between]], x[between], 2 - VIOLATION)
    max_cuts = 1 + MAX_LINKS_SCANNED // len(point)
    crossing = cut_rows(sides[:max_cuts].take(part, axis=1), instance.ends, unfixed_columns)
    return [Rows.of_sums("cut", crossing, len(point), lower=2)]


def _component_cuts(instance: EcmbvInstance, component: Ints) -> Rows:
    """x(δ(W)) ≥ 2 for each component W. There may be thousands, so one pass builds them all."""
    between = crossing_links(component, instance.ends, NO_NODE)
    terms = [(component[instance.ends[between]], between[:, None], 1)]  # a row at either end
    shape = component.max() + 1, instance.m + instance.n
    return Rows.of_entries("cut", shape, terms, lower=2)
