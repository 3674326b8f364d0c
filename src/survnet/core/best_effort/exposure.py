"""The sites that lack their paths even if every link is built."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from survnet.errors import InfeasibleError
from survnet.graph.arrays import NO_NODE, Bools, Ints, components
from survnet.graph.blocks import blocks, bridges
from survnet.graph.distinct import distinct

MAX_NAMES = 20  # in a message, where they fill about three lines
BEST_EFFORT_HINT = "--best-effort (in Python, best_effort=True) protects all that can be protected"


@dataclass(frozen=True)
class Exposure:
    """`exposed` sites have fewer paths than they ask for. Of those, the `unreachable` have none."""

    exposed: list[Hashable]
    unreachable: list[Hashable]

    @classmethod
    def of_paths(cls, nodes: list[Hashable], requirement: Ints, paths: Ints) -> "Exposure":
        exposed = np.flatnonzero(paths < requirement)
        return cls([nodes[v] for v in exposed], [nodes[v] for v in exposed if paths[v] == 0])

    def details(self) -> dict[str, list[Hashable]]:
        return {"exposed": self.exposed, "unreachable": self.unreachable}

    def error(self, cause: str, *remedies: str) -> InfeasibleError:
        """The proof of infeasibility, with the names of the exposed sites after its cause."""
        sites = "1 site" if len(self.exposed) == 1 else f"{len(self.exposed):,} sites"
        named = f"{sites} cannot be protected: {listed(self.exposed)}"
        return InfeasibleError("; ".join([cause, named, *remedies]), self.details())


def listed(sites: Sequence[Hashable]) -> str:
    """The names of the first `MAX_NAMES` sites, and the number of the rest."""
    names = ", ".join(map(repr, sites[:MAX_NAMES]))
    rest = len(sites) - MAX_NAMES
    return f'{names} and {rest:,} more (the result\'s "exposed" has all)' if rest > 0 else names


def part_of_links(n: int, ends: Ints, nodes_fail: bool) -> Ints:
    """A number for each link's part: its block, or if only links fail, its bridgeless component.

    A bridge is a part by itself. Two nodes have two disjoint paths if and only if they share a
    part that is not a bridge.
    """
    if nodes_fail:
        return blocks(n, ends).of_edge
    is_bridge = bridges(n, ends)
    component = components(n, ends[~is_bridge], NO_NODE)
    return np.where(is_bridge, n + np.arange(len(ends)), component[ends[:, 0]])


def memberships(n: int, ends: Ints, part_of_link: Ints) -> tuple[Ints, Ints]:
    """Each pair of a part and one of its nodes once, sorted by part and then by node."""
    pairs = distinct(part_of_link[:, None] * n + ends)
    return pairs // n, pairs % n


def paths_to_main_network(ends: Ints, requirement: Ints, nodes_fail: bool) -> Ints:
    """0, 1 or 2 for each node, in a problem without a root.

    The main network is the part that protects the most nodes of requirement 2. Where no part
    protects two of them, no node has two paths, and the component with the most customers counts.
    """
    n = len(requirement)
    component = components(n, ends, NO_NODE)
    in_main = _main_part(ends, requirement, nodes_fail)
    if in_main.any():
        main_component = component[in_main.argmax()]
    else:
        main_component = np.bincount(component[requirement > 0], minlength=1).argmax()
    paths = np.where(in_main, 2, component == main_component)
    if np.count_nonzero(requirement == 2) == 1:
        return 2 * paths  # a second path is asked only between two nodes of requirement 2
    return paths


def _main_part(ends: Ints, requirement: Ints, nodes_fail: bool) -> Bools:
    """Its nodes of requirement 2. A tie goes to the part whose nodes come first in the graph."""
    n = len(requirement)
    part_of_link = part_of_links(n, ends, nodes_fail)
    part, node = memberships(n, ends, part_of_link)
    is_protected = (np.bincount(part_of_link)[part] > 1) & (requirement[node] == 2)
    part, node = part[is_protected], node[is_protected]
    protected_in = np.bincount(part, minlength=1)
    max_protected = protected_in.max()
    in_main = np.zeros(n, bool)
    if max_protected >= 2:
        largest_parts = node[protected_in[part] == max_protected].reshape(-1, max_protected)
        in_main[min(largest_parts.tolist())] = True
    return in_main


def spanning_exposure(nodes: list[Hashable], ends: Ints, nodes_fail: bool) -> Exposure:
    """The exposure where every node asks for two paths to every other."""
    requirement = np.full(len(nodes), 2)
    paths = paths_to_main_network(ends, requirement, nodes_fail)
    return Exposure.of_paths(nodes, requirement, paths)
