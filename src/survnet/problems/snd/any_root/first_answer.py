"""The first answer without a root: a network rooted at the highest prize, and a lower bound."""

from dataclasses import replace

import numpy as np

from survnet.core.definition import FirstAnswer
from survnet.graph.sparsification import cheapest_costs_at_nodes
from survnet.problems.snd import first_answer as rooted
from survnet.problems.snd.any_root.instance import UnrootedInstance
from survnet.tolerances import rounding_error


def first_answer(instance: UnrootedInstance) -> FirstAnswer:
    """Each node but the root r has its own link to its parent, or is left out and loses its prize.

    So with g_v = min(p_v, cost of the cheapest link at v),  objective ≥ Σ (g_v - p_v) - max g_r.
    """
    first = rooted.first_answer(instance.rooted_at(int(instance.prize.argmax())))
    cheapest = cheapest_costs_at_nodes(instance.n, instance.ends, instance.cost, 1)[:, 0]
    given_up = np.minimum(cheapest, instance.prize)
    bound = instance.trivial_bound + float(given_up.sum() - given_up.max())
    bound -= rounding_error(abs(bound) - instance.trivial_bound)
    return replace(first, bound=max(bound, instance.trivial_bound))
