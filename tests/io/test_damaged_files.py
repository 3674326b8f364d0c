import random
import re
from collections import Counter

import pytest

from survnet import InputError
from survnet.io.node_link import parse_node_link
from survnet.io.tsplib import parse_tsplib

SAMPLES = {
    "json": (
        parse_node_link,
        '{"directed": false, "graph": {}, "nodes": [{"id": 1, "pos": [0, 1]}, {"id": "b"}],\n'
        '"edges": [{"source": 1, "target": "b", "cost": 2.5}]}',
    ),
    "points": (
        parse_tsplib,
        "TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 1\n2 3.5 4\nEOF\n",
    ),
    "matrix": (
        parse_tsplib,
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
        "EDGE_WEIGHT_SECTION\n0 5\n5 0\nDISPLAY_DATA_SECTION\n1 0 1\n2 3 4\n",
    ),
}
STRAYS = [
    "",
    "\n",
    "null",
    "true",
    "[]",
    "{}",
    '""',
    "-1",
    "0",
    "1e999",
    "NaN",
    "9" * 400,
    "é",
    "²",
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_gives_a_graph_or_an_input_error(name):
    parse, text = SAMPLES[name]
    rng, outcomes = random.Random(0), Counter()
    tokens = re.findall(r'"[^"]*"|[\w.]+|\W', text)
    variants = [text[:end] for end in range(len(text))]
    for _ in range(2000):
        damaged = tokens.copy()
        for _ in range(rng.randint(1, 2)):
            damaged[rng.randrange(len(tokens))] = rng.choice(rng.choice([STRAYS, tokens]))
        variants.append("".join(damaged))
    for variant in variants:
        try:
            outcomes["read"] += len(parse(variant.encode())) > 0
        except InputError:
            outcomes["refused"] += 1
    assert outcomes.total() == len(variants)
    assert 0 < outcomes["read"] < outcomes["refused"]
