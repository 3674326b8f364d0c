"""The instance families by name, for `survnet generate`. Each is imported on use."""

import inspect
from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any, get_type_hints

from survnet.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

# Each has its generator and an example of its arguments.
FAMILIES = {
    "points": ("generators.points.random_points", "nodes=30"),
    "network": ("generators.networks.real_network", "key=sndlib/polska"),
    "mesh": ("generators.ordinary.mesh", "nodes=300 single=75 double=30"),
    "street-map": ("generators.ordinary.street_map", "nodes=200"),
    "towns": ("generators.ordinary.towns", "nodes=40"),
    "all-pairs": ("generators.ordinary.all_pairs", "nodes=25 hops=yes"),
    "spokes": ("generators.ordinary.spokes", "nodes=50 hubs=3"),
    "scale-free": ("generators.ordinary.scale_free", "nodes=500"),
    "backbone": ("generators.ordinary.backbone", "key=backbone/africa block=yes"),
    "krz": ("studies.augment.generators.krz.random_augmentation", "group=A1"),
    "tsplib-augment": (
        "studies.augment.generators.tsplib.tsplib_augmentation",
        "path=pr226.tsp density=20",
    ),
    "points-augment": (
        "studies.augment.generators.tsplib.points_augmentation",
        "nodes=50 points_seed=0 density=dt",
    ),
    "grid": ("studies.snd.generators.grid", "side=10 costs=wide plus=no"),
    "streets": ("studies.snd.generators.streets", "nodes=190 links=377 plus=no"),
    "pcst-plus": ("studies.snd.generators.pcst_plus", "path=K100.stp"),
    "tsplib-plus": ("studies.snd.generators.tsplib_plus", "path=berlin52.tsp"),
    "hierarchy": ("studies.snd.witnesses.witness", "name=partition"),
    "clustered": ("studies.gmbv.generators.clustered", "clusters=12 nodes=36 density=3"),
    "non-hamiltonian": (
        "studies.ecmbv.generators.non_hamiltonian",
        "clique=15 added=12 triples=2 disjoint=yes",
    ),
    "bridgeless": ("studies.ecmbv.generators.bridgeless_network", "key=sndlib/ta2"),
    "ring-sites": ("studies.rings.generators.random_sites", "nodes=20"),
    "real-sites": ("studies.rings.generators.real_sites", "key=sndlib/polska"),
    "scaled-sites": ("studies.rings.generators.scaled_sites", "name=polska"),
}
MAX_VALUES = {"nodes": 100_000, "side": 1000, "clique": 3000}  # and a million for any other number


def find_generator(name: str) -> Any:
    """`name` is module.function, below `survnet.lab`."""
    module, function = name.rsplit(".", 1)
    return getattr(import_module(f"survnet.lab.{module}"), function)


def generate(family: str, arguments: Mapping[str, str], seed: int) -> "nx.Graph":
    """Arguments come as text, and take the types that the generator declares."""
    name, example = FAMILIES[family]
    generator = find_generator(name)
    signature = inspect.signature(generator)
    types = get_type_hints(generator)
    values = {key: _typed(key, text, types.get(key)) for key, text in arguments.items()}
    if "seed" in signature.parameters:
        values.setdefault("seed", seed)
    try:
        signature.bind(**values)
    except TypeError as error:
        raise InputError(f"{family}: {error}; for example: {example}") from None
    try:
        graph: nx.Graph = generator(**values)
    except InputError:
        raise
    except (ValueError, KeyError, IndexError, RuntimeError) as error:
        raise InputError(f"{family} has no graph with these arguments ({error})") from None
    return graph


def _typed(key: str, text: str, kind: Any) -> Any:
    from survnet.io.numbers import parse_count
    from survnet.io.tables.status import parse_flag

    if kind is bool:
        return parse_flag(text, key)
    if kind is int or (key == "density" and text.isdigit()):
        value = parse_count(text, key)
        limit = MAX_VALUES.get(key, 10**6)
        if value > limit:
            raise InputError(f"{key} is {value:,}, above the limit of {limit:,}")
        return value
    return text
