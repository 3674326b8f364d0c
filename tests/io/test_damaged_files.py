"""Seeded damage to a valid file of each format gives a graph or an `InputError`."""

import random
import re
from collections import Counter

import pytest

import survnet.io.reader
from survnet import InputError
from tests.support.input_files import (
    CLEAN,
    GERMAN,
    ROWS,
)
from tests.support.samples import GML, GRAPHML, SNDLIB, SNDLIB_XML
from tests.support.workbooks import workbook

SAMPLES = {
    "a.json": '{"directed": false, "graph": {}, "nodes": [{"id": 1, "pos": [0, 1]}, {"id": "b"}],\n'
    '"edges": [{"source": 1, "target": "b", "cost": 2.5}, {"source": 1, "target": "b"}]}',
    "points.tsp": "TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 1\n"
    "2 3.5 4\nEOF\n",
    "matrix.tsp": "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    "EDGE_WEIGHT_SECTION\n0 5\n5 0\nDISPLAY_DATA_SECTION\n1 0 1\n2 3 4\n",
    "a.stp": "SECTION Graph\nNodes 2\nEdges 1\nE 1 2 5\nEND\nSECTION Terminals\nTerminals 2\nT 1\n"
    "TP 2 4\nRootP 1\nEND\nSECTION Presolve\nFixed 3\nEND\nEOF\n",
    "mbv.txt": "3 2 0\n1 2 0\n2 3 0\n",
    "or-library.txt": " 3 2\n 1 2 4\n 2 3 5\n 2\n 1 3\n",
    "a.hcp": "TYPE: HCP\nDIMENSION: 3\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n"
    "2 3 -1\n-1\nDISPLAY_DATA_SECTION\n1 0 1\n2 3 4\n3 5 6\nEOF\n",
    "a.col": "c a path\np edge 3 2\nn 1 4\ne 1 2\ne 2 3\n",
    "a.gr": "p sp 2 2\na 1 2 5\na 2 1 5\n",
    "a.graph": "% a path\n4 2 11 1\n1 2 5\n1 1 5 3 7\n1 2 7\n0\n",
    "cycle.txt": "3 3\n2 3\n1 3\n1 2\n",
    "a.g6": ">>graph6<<D]{\n",
    "a.s6": ":Fa@x^\n",
    "clean.csv": CLEAN,
    "german.csv": GERMAN,
    "sites.csv": "id,name,lat,lon,requirement,cluster\n1,a,1.5,2,2,x\n2,b,3,4,0,\n",
    "a.gml": GML,
    "a.graphml": GRAPHML,
    "sndlib.txt": SNDLIB,
    "sndlib.xml": SNDLIB_XML,
}
STRAYS = [
    *"\n\"'[]()<>;,é²\0",
    "",
    "null",
    "true",
    "[]",
    "{}",
    "-1",
    "0",
    "1e999",
    "NaN",
    "9" * 400,
]


def outcomes_of(name, variants, monkeypatch):
    outcomes = Counter()
    for variant in variants:
        monkeypatch.setattr(survnet.io.reader, "read_unpacked", lambda _, data=variant: data)
        try:
            survnet.read_graph(name)
            outcomes["read"] += 1
        except InputError as error:
            outcomes["refused"] += str(error).startswith(f"{name}: ")
    assert outcomes.total() == len(variants)
    return outcomes


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_text(name, monkeypatch):
    text, rng = SAMPLES[name], random.Random(0)
    tokens = re.findall(r"[\w.]+|\W", text)
    variants = [text[:end] for end in range(len(text))]
    for _ in range(1500):
        damaged = tokens.copy()
        for _ in range(rng.randint(1, 2)):
            damaged[rng.randrange(len(tokens))] = rng.choice(rng.choice([STRAYS, tokens]))
        variants.append("".join(damaged))
    outcomes = outcomes_of(name, [variant.encode() for variant in variants], monkeypatch)
    assert outcomes["read"] > 0
    assert outcomes["refused"] > 0


def test_damaged_workbooks(monkeypatch):
    content, rng = workbook(Links=[("from", "to", "cost", "existing"), *ROWS]), random.Random(0)
    places = [rng.randrange(len(content)) for _ in range(100)]
    variants = [content[:k] + rng.randbytes(1) + content[k + 1 :] for k in places]
    assert outcomes_of("a.xlsx", variants, monkeypatch)["refused"] > 0
