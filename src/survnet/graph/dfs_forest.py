"""Cut vertices and bridges with the nodes that each cuts off, by one depth-first search.

The method is that of Hopcroft and Tarjan (1973), as in `blocks`. This version is not compiled,
because it runs once and would finish before the compiler did. A set of nodes is returned as a few
ranges of the preorder, which keeps the total time linear.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain

Pair = tuple[Hashable, Hashable]
Range = tuple[int, int]  # half-open


class DfsForest:
    """A depth-first forest. Each tree is rooted at its first node in the input.

    Nodes are numbered in preorder, so the subtree of v is the range (v, v + size[v]). When a node
    or a link is removed, all parts of its component but the largest are cut off. A tie goes to the
    part with the earliest node of the input.

    Attributes:
        position: The position of v in the input.
        parent: -1 at a root.
        parent_link: The position in the input of the link to the parent.
        low: The lowest node that the subtree of v contains, or reaches by a back edge.
        earliest: The first position in the input of a node in the subtree of v.
    """

    def __init__(self, names: Sequence[Hashable], links: Sequence[Pair]) -> None:
        self.names = names
        position_of = {name: k for k, name in enumerate(names)}
        neighbours: list[list[tuple[int, int]]] = [[] for _ in names]
        for link, (u, v) in enumerate(links):
            one, other = position_of[u], position_of[v]
            neighbours[one].append((other, link))
            neighbours[other].append((one, link))

        self.position: list[int] = []
        self.parent: list[int] = []
        self.parent_link: list[int] = []
        self.low: list[int] = []
        number = [-1] * len(names)
        # Each entry is a node to visit, with the parent and the link that lead to it.
        stack = [(node, -1, -1) for node in reversed(range(len(names)))]
        while stack:
            node, parent, link = stack.pop()
            if number[node] < 0:
                v = number[node] = len(self.position)
                self.position.append(node)
                self.parent.append(parent)
                self.parent_link.append(link)
                # Visited neighbours are ancestors. A parallel link to the parent is a back edge.
                low = v
                for w, by in reversed(neighbours[node]):
                    if number[w] < 0:
                        stack.append((w, v, by))
                    elif by != link and number[w] < low:
                        low = number[w]
                self.low.append(low)
        self.roots = [v for v, parent in enumerate(self.parent) if parent < 0]

        self.size = [1] * len(names)
        self.earliest = self.position.copy()
        size, lows, earliest = self.size, self.low, self.earliest
        for v in reversed(range(len(names))):
            if (parent := self.parent[v]) >= 0:
                size[parent] += size[v]
                if lows[v] < lows[parent]:
                    lows[parent] = lows[v]
                if earliest[v] < earliest[parent]:
                    earliest[parent] = earliest[v]

    def subtree(self, v: int) -> Range:
        return v, v + self.size[v]

    def largest(self, subtrees: Iterable[int]) -> int:
        return max(subtrees, key=lambda v: (self.size[v], -self.earliest[v]))

    def names_in(self, ranges: Iterable[Range], limit: int | None = None) -> list[Hashable]:
        """The names of the first `limit` nodes of the ranges, in the order of the input."""
        limit = len(self.position) if limit is None else limit
        nodes: list[int] = []
        for start, stop in ranges:
            nodes += self.position[start : min(stop, start + limit - len(nodes))]
        return list(map(self.names.__getitem__, sorted(nodes)))

    def cut_vertices(self, root: int) -> Iterator[tuple[int, list[Range]]]:
        """Each cut vertex of this tree, as its position in the input, and what it cuts off.

        Without v, the subtree of a child c is a component of its own if low(c) ≥ v.
        """
        component = self.subtree(root)
        separated: dict[int, list[int]] = {}
        for child in range(root + 1, component[1]):
            if self.low[child] >= self.parent[child]:
                separated.setdefault(self.parent[child], []).append(child)
        for v, children in separated.items():
            if v == root and len(children) == 1:
                continue
            subtrees = [self.subtree(child) for child in children]
            largest = self.largest(children)
            # The rest contains the root, which is the earliest node, so it wins a tie.
            if self.size[root] - 1 - node_count(subtrees) >= self.size[largest]:
                yield self.position[v], subtrees
            else:
                yield self.position[v], _without(component, (v, v + 1), self.subtree(largest))

    def bridges(self, root: int) -> Iterator[tuple[int, list[Range]]]:
        """Each bridge of this tree, as its position in the input, and what it cuts off.

        The link from v to its parent is a bridge if low(v) = v.
        """
        component = self.subtree(root)
        for v in range(root + 1, component[1]):
            if self.low[v] == v:
                below = self.subtree(v)
                is_smaller = 2 * self.size[v] <= self.size[root]
                yield self.parent_link[v], [below] if is_smaller else _without(component, below)


def node_count(ranges: list[Range]) -> int:
    return sum(stop - start for start, stop in ranges)


def _without(outer: Range, *holes: Range) -> list[Range]:
    """What is left of `outer`. The holes must be disjoint and in increasing order."""
    bounds = [outer[0], *chain.from_iterable(holes), outer[1]]
    return [(a, b) for a, b in zip(bounds[::2], bounds[1::2], strict=True) if a < b]
