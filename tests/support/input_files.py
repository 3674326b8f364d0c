"""Two small networks as rows of tables, and helpers to write them and compare what is read."""

import json

import networkx as nx

ROWS = [
    ("007", "São Paulo", 1234.5, True),
    ("São Paulo", "NA", 2, False),
    ("NA", "007", 0.25, False),
]
CLEAN = "source,target,cost,existing\n007,São Paulo,1234.5,1\nSão Paulo,NA,2,0\nNA,007,0.25,0\n"
GERMAN = (
    "From;To;Cost (€);Existing\n007;São Paulo;1.234,50 €;WAHR\nSão Paulo;NA;2;\nNA;007;0,25;no\n"
)

PLACES = {"Ash": (10, 60), "Bay": (11, 61), "Cove": (12.5, 60.5), "Dale": (12, 59)}
OLD = [("Ash", "Bay", 120), ("Bay", "Cove", 130), ("Cove", "Dale", 140)]
NEW = [("Dale", "Ash", 150), ("Ash", "Cove", 160)]
LINKS = OLD + NEW
DEGREE = 111.19508  # km
COSTS = sorted((*sorted((u, v)), cost) for u, v, cost in LINKS)
EXISTING = {frozenset(link[:2]) for link in OLD}


def saved(folder, content, name="links.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def costs(graph):
    return sorted((*sorted((u, v)), cost) for u, v, cost in graph.edges(data="cost"))


def existing(graph):
    return {frozenset((u, v)) for u, v, flag in graph.edges(data="existing") if flag}


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))


WRITERS = {"a.graphml": nx.write_graphml, "a.gml": nx.write_gml, "a.json": write_json}
