"""The sites and links whose failure splits a network, and the sites that each cuts off.

Together, the lists of sites that are cut off can have quadratic size: on a path of n sites they
hold about n²/2 names. So a failure keeps only a few ranges of the preorder of `dfs_forest`, and
builds its list on demand.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.graph.dfs_forest import DfsForest, Pair, Range, node_count
from survnet.graph.open_questions import refuse_if_unsettled

FORMAT_VERSION = 1
# The number of names in all lists of one output, which is some tens of megabytes. No network of up
# to 2,400 sites needs more.
MAX_NAMES = 3_000_000


@dataclass(frozen=True, slots=True, eq=False)
class Failure:
    """A site or a link without which its component of the network falls apart.

    The largest part that is left counts as the network, and the others are cut off. Of equal
    parts, the one with the earliest site of the input stays. A failed site is in no part.
    """

    kind: Literal["site", "link"]
    site: Hashable | None
    link: Pair | None
    cut_off_count: int
    _ranges: list[Range] = field(repr=False)
    _forest: DfsForest = field(repr=False)

    @property
    def cut_off(self) -> list[Hashable]:
        """Every site that is cut off, in the order of the input."""
        return self.some_cut_off(None)

    def some_cut_off(self, limit: int | None) -> list[Hashable]:
        """At most `limit` of them, in time that does not depend on how many there are."""
        return self._forest.names_in(self._ranges, limit)


@dataclass(frozen=True, eq=False)
class Inspection:
    """What single failures do to a network.

    Attributes:
        marked: Whether the links are those marked as existing, rather than all.
        pieces: The number of components before any failure; 1 unless the network is split already.
        apart: The sites outside the largest component.
        failures: Most sites cut off first; then sites before links; then as in the input.
    """

    sites: list[Hashable] = field(repr=False)
    links: list[Pair] = field(repr=False)
    marked: bool
    pieces: int
    apart: list[Hashable]
    failures: list[Failure]
    _forest: DfsForest = field(repr=False)

    def summary(self) -> str:
        """The outcome in a sentence or two."""
        links = _counted(len(self.links), "existing link" if self.marked else "link")
        text = f"{_counted(len(self.sites), 'site')} and {links}"
        split = "the network"
        if self.pieces > 1:
            apart = _counted(len(self.apart), "site")
            text += f", split already into {self.pieces:,} pieces, with {apart} outside the largest"
            split = "it further"
        if not self.failures:
            return f"{text}. No failure of one site or link splits {split}."
        sites = sum(failure.kind == "site" for failure in self.failures)
        kinds = f"{_counted(sites, 'site')} and {_counted(len(self.failures) - sites, 'link')}"
        worst = _counted(self.failures[0].cut_off_count, "site")
        return f"{text}. Failures that split {split}: {kinds}. The worst cuts off {worst}."

    @cached_property
    def max_list_length(self) -> int | None:
        """The longest list that keeps an output within `MAX_NAMES`; None if all lists fit."""
        room = MAX_NAMES
        for done, failure in enumerate(reversed(self.failures)):
            share = room // (len(self.failures) - done)
            if failure.cut_off_count > share:
                return max(share, 1)
            room -= failure.cut_off_count
        return None

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints. Where lists are shortened, ranges give them in full."""
        complete = self.max_list_length is None
        failures = []
        for failure in self.failures:
            entry: dict[str, Any] = {"kind": failure.kind}
            entry[failure.kind] = list(failure.link) if failure.link else failure.site
            entry["cut_off_count"] = failure.cut_off_count
            entry["cut_off"] = failure.some_cut_off(self.max_list_length)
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
            document["site_order"] = [self.sites[site] for site in self._forest.position]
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
        if not (flag is None or type(flag) is bool or (np.isscalar(flag) and flag in (0, 1))):
            raise InputError(f"link {u!r} -- {v!r}: existing is {flag!r}, not true or false")
        if flag:
            links.append((u, v))
    return links


def inspect_links(sites: list[Hashable], links: list[Pair], marked: bool = False) -> Inspection:
    """Inspect just these links. A pair that is given twice is two ducts."""
    links = [(u, v) for u, v in links if u != v]
    forest = DfsForest(sites, links)
    ranked = []
    for root in forest.roots:
        for site, ranges in forest.cut_vertices(root):
            failure = Failure("site", sites[site], None, node_count(ranges), ranges, forest)
            ranked.append((-failure.cut_off_count, 0, site, failure))
        for link, ranges in forest.bridges(root):
            failure = Failure("link", None, links[link], node_count(ranges), ranges, forest)
            ranked.append((-failure.cut_off_count, 1, link, failure))
    failures = [entry[-1] for entry in sorted(ranked)]
    main = forest.largest(forest.roots) if forest.roots else None
    apart = forest.names_in(forest.subtree(root) for root in forest.roots if root != main)
    return Inspection(sites, links, marked, len(forest.roots), apart, failures, forest)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
