"""The sites and links whose failure splits a network, and the sites that each cuts off.

One depth-first search finds them all (Hopcroft and Tarjan). It is not compiled, as the search in
`blocks` is: it runs once, and would be over before the compiler was.

The lists of sites that are cut off can be quadratic together: on a path of n sites they hold about
n²/2 names. But a subtree of the search is a range of its preorder, so a failure keeps a few
ranges, and makes its list when it is asked.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any, Literal

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.graph.open_questions import refuse_if_unsettled

FORMAT_VERSION = 1
# In all the lists of one output: some tens of megabytes. No network of 2,400 sites has more.
MAX_NAMES = 3_000_000

Pair = tuple[Hashable, Hashable]
Range = tuple[int, int]  # from the first, up to but without the second


class _Search:
    """A depth-first forest. Each tree starts at its first site in the input.

    Sites are numbered in preorder, so the subtree of v is the range (v, v + size[v]).

    Attributes:
        site: The position of v in the input.
        parent: -1 at the root of a tree.
        parent_link: The position in the input of the link to the parent.
        low: The least site that the subtree of v holds, or reaches by a link outside the forest.
        earliest: The least position in the input of a site in the subtree of v.
    """

    def __init__(self, names: Sequence[Hashable], links: Sequence[Pair]) -> None:
        self.names = names
        position = {name: k for k, name in enumerate(names)}
        neighbours: list[list[tuple[int, int]]] = [[] for _ in names]
        for link, (u, v) in enumerate(links):
            neighbours[position[u]].append((position[v], link))
            neighbours[position[v]].append((position[u], link))

        self.site: list[int] = []
        self.parent: list[int] = []
        self.parent_link: list[int] = []
        number = [-1] * len(names)
        # Each entry is a site to visit, with the parent and the link that lead to it.
        stack = [(site, -1, -1) for site in reversed(range(len(names)))]
        while stack:
            site, parent, link = stack.pop()
            if number[site] < 0:
                v = number[site] = len(self.site)
                self.site.append(site)
                self.parent.append(parent)
                self.parent_link.append(link)
                stack += [(w, v, by) for w, by in reversed(neighbours[site]) if number[w] < 0]

        self.size = [1] * len(names)
        self.low = list(range(len(names)))
        self.earliest = self.site.copy()
        for v in reversed(range(len(names))):
            for site, link in neighbours[self.site[v]]:
                # Links are told apart, not their ends: a second duct to the parent is a way back.
                if link != self.parent_link[v] and number[site] < self.low[v]:
                    self.low[v] = number[site]
            if (parent := self.parent[v]) >= 0:
                self.size[parent] += self.size[v]
                self.low[parent] = min(self.low[parent], self.low[v])
                self.earliest[parent] = min(self.earliest[parent], self.earliest[v])

    def subtree(self, v: int) -> Range:
        return v, v + self.size[v]

    def largest(self, subtrees: Iterable[int]) -> int:
        return max(subtrees, key=lambda v: (self.size[v], -self.earliest[v]))

    def named(self, ranges: Iterable[Range], most: int | None = None) -> list[Hashable]:
        """The first `most` sites of the ranges, in the order of the input."""
        room = len(self.site) if most is None else most
        sites: list[int] = []
        for start, stop in ranges:
            sites += self.site[start : min(stop, start + room - len(sites))]
        names = self.names
        return [names[site] for site in sorted(sites)]


@dataclass(frozen=True, slots=True, eq=False)
class Failure:
    """A site or a link without which its piece of the network falls apart.

    The largest part that is left counts as the network, and the others are cut off. Of equal
    parts, the one with the earliest site of the input stays. A failed site is in no part.
    """

    kind: Literal["site", "link"]
    site: Hashable | None
    link: Pair | None
    cut_off_count: int
    _ranges: list[Range] = field(repr=False)
    _search: _Search = field(repr=False)

    @property
    def cut_off(self) -> list[Hashable]:
        """Every site that is cut off, in the order of the input."""
        return self.some_cut_off(None)

    def some_cut_off(self, most: int | None) -> list[Hashable]:
        """No more than `most` of them, without the time that it takes to list all."""
        return self._search.named(self._ranges, most)


@dataclass(frozen=True, eq=False)
class Inspection:
    """What single failures do to a network.

    Attributes:
        marked: Whether the links are those marked as existing, rather than all.
        pieces: The connected pieces before any failure; 1 unless the network is split already.
        apart: The sites outside the largest piece.
        failures: Most sites cut off first; then sites before links; then as in the input.
    """

    sites: list[Hashable] = field(repr=False)
    links: list[Pair] = field(repr=False)
    marked: bool
    pieces: int
    apart: list[Hashable]
    failures: list[Failure]
    _search: _Search = field(repr=False)

    def summary(self) -> str:
        """The outcome in a sentence or two."""
        links = counted(len(self.links), "existing link" if self.marked else "link")
        text = f"{counted(len(self.sites), 'site')} and {links}"
        split = "the network"
        if self.pieces > 1:
            apart = counted(len(self.apart), "site")
            text += f", split already into {self.pieces:,} pieces, with {apart} outside the largest"
            split = "it further"
        if not self.failures:
            return f"{text}. No failure of one site or link splits {split}."
        sites = sum(failure.kind == "site" for failure in self.failures)
        kinds = f"{counted(sites, 'site')} and {counted(len(self.failures) - sites, 'link')}"
        worst = counted(self.failures[0].cut_off_count, "site")
        return f"{text}. Failures that split {split}: {kinds}. The worst cuts off {worst}."

    @cached_property
    def most_listed(self) -> int | None:
        """The longest list that keeps an output within `MAX_NAMES`; None if all lists fit."""
        room = MAX_NAMES
        for done, failure in enumerate(reversed(self.failures)):
            share = room // (len(self.failures) - done)
            if failure.cut_off_count > share:
                return max(share, 1)
            room -= failure.cut_off_count
        return None

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints. Where lists are shortened, ranges give them whole."""
        complete = self.most_listed is None
        failures = []
        for failure in self.failures:
            entry: dict[str, Any] = {"kind": failure.kind}
            entry[failure.kind] = list(failure.link) if failure.link else failure.site
            entry["cut_off_count"] = failure.cut_off_count
            entry["cut_off"] = failure.some_cut_off(self.most_listed)
            if not complete:
                entry["cut_off_ranges"] = [list(each) for each in failure._ranges]
            failures.append(entry)
        document = {
            "format_version": FORMAT_VERSION,
            "site_count": len(self.sites),
            "link_count": len(self.links),
            "marked": self.marked,
            "pieces": self.pieces,
            "apart": self.apart,
            "complete": complete,
            "failures": failures,
        }
        if not complete:
            document["site_order"] = [self.sites[site] for site in self._search.site]
        return document


def inspect(graph: nx.Graph) -> Inspection:
    """Find each site and link whose failure splits the existing network, worst first.

    That network is all the sites, and the links whose `existing` is true, or all links if there
    is no such link. Parallel links of a `MultiGraph` fail one at a time.

    Raises:
        InputError: The graph is directed or empty, or an `existing` is not true or false.
    """
    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}; see read_graph")
    if graph.is_directed():
        raise InputError("the graph is directed; give graph.to_undirected()")
    if not graph:
        raise InputError("the network has no sites")
    existing = _existing_links(graph)
    refuse_if_unsettled(graph, "retired", "ducts", "shared duct")
    if not existing:
        refuse_if_unsettled(graph, "existing")
    return inspect_links(list(graph), existing or list(graph.edges()), marked=bool(existing))


def _existing_links(graph: nx.Graph) -> list[Pair]:
    links = []
    flags: Any = graph.edges(data="existing")
    for u, v, flag in flags:
        # The text "no" would count as true.
        if flag is not None and not (np.isscalar(flag) and flag in (0, 1)):
            raise InputError(f"link {u!r} -- {v!r}: existing is {flag!r}, not true or false")
        if flag:
            links.append((u, v))
    return links


def inspect_links(sites: list[Hashable], links: list[Pair], marked: bool = False) -> Inspection:
    """Inspect just these links. A pair that is given twice is two ducts."""
    links = [(u, v) for u, v in links if u != v]
    search = _Search(sites, links)
    roots = [v for v, parent in enumerate(search.parent) if parent < 0]
    ranked = []
    for root in roots:
        for v, ranges in _site_failures(search, root):
            failure = Failure("site", sites[search.site[v]], None, _count(ranges), ranges, search)
            ranked.append((-failure.cut_off_count, 0, search.site[v], failure))
        for link, ranges in _link_failures(search, root):
            failure = Failure("link", None, links[link], _count(ranges), ranges, search)
            ranked.append((-failure.cut_off_count, 1, link, failure))
    failures = [entry[-1] for entry in sorted(ranked)]
    main = search.largest(roots) if roots else None
    apart = search.named(search.subtree(root) for root in roots if root != main)
    return Inspection(sites, links, marked, len(roots), apart, failures, search)


def _site_failures(search: _Search, root: int) -> Iterator[tuple[int, list[Range]]]:
    """Without v, the subtree of a child c is a part of its own if low(c) ≥ v."""
    piece = search.subtree(root)
    loose: dict[int, list[int]] = {}
    for child in range(root + 1, piece[1]):
        if search.low[child] >= search.parent[child]:
            loose.setdefault(search.parent[child], []).append(child)
    for v, children in loose.items():
        if v == root and len(children) == 1:
            continue
        subtrees = [search.subtree(child) for child in children]
        largest = search.largest(children)
        # The rest holds the root, which is the earliest site, so it wins a tie.
        if search.size[root] - 1 - _count(subtrees) >= search.size[largest]:
            yield v, subtrees
        else:
            yield v, _without(piece, (v, v + 1), search.subtree(largest))


def _link_failures(search: _Search, root: int) -> Iterator[tuple[int, list[Range]]]:
    """The link from v to its parent is a bridge if low(v) = v."""
    piece = search.subtree(root)
    for v in range(root + 1, piece[1]):
        if search.low[v] == v:
            below = search.subtree(v)
            is_smaller = 2 * search.size[v] <= search.size[root]
            yield search.parent_link[v], [below] if is_smaller else _without(piece, below)


def _without(whole: Range, *holes: Range) -> list[Range]:
    """The holes are apart, and in rising order."""
    bounds = [whole[0], *chain.from_iterable(holes), whole[1]]
    return [(a, b) for a, b in zip(bounds[::2], bounds[1::2], strict=True) if a < b]


def _count(ranges: list[Range]) -> int:
    return sum(stop - start for start, stop in ranges)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
