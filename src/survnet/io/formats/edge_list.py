"""The edge lists of Carrabs, Cerulli, Gaudioso and Gentili: `n m 0`, then `u v 0` for each link."""

import networkx as nx

from survnet.errors import InputError
from survnet.io.links import MOST_NODES, Links, require_size
from survnet.io.numbers import parse_amount, parse_count, parse_node_number
from survnet.io.options import Reading
from survnet.io.text import decode


def parse_edge_list(data: bytes, reading: Reading) -> nx.Graph:
    """A link's third number is its `cost`, unless that is 0 on all of them."""
    links = Links(nx.Graph(), reading.parallel)
    stated = None
    listed = 0
    for number, line in enumerate(decode(data).split("\n"), 1):
        if not (fields := line.split()):
            continue
        try:
            if len(fields) not in (2, 3):
                raise InputError(f"expected 2 or 3 numbers, not {len(fields)}")
            if stated is None:
                nodes, stated = (parse_count(field, "a count") for field in fields[:2])
                require_size(nodes, MOST_NODES, "nodes")
                links.graph.add_nodes_from(range(1, nodes + 1))
                continue
            u, v = (parse_node_number(field, nodes) for field in fields[:2])
            cost = {"cost": parse_amount(fields[2], "the cost")} if fields[2:] else {}
            links.add(u, v, cost, f"line {number}")
            listed += 1
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    if listed != stated:
        raise InputError(f"the first line states {stated} links, but {listed} are listed")
    graph = links.finish()
    attributes = [link[2] for link in graph.edges(data=True)]
    if not any(each.get("cost") for each in attributes):
        for each in attributes:
            each.clear()
    return graph
