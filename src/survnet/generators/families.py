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
    "points": ("points.random_points", "nodes=30"),
    "network": ("networks.real_network", "key=sndlib/polska"),
    "krz": ("krz.random_augmentation", "group=A1"),
    "tsplib-augment": ("tsplib_augment.tsplib_augmentation", "path=pr226.tsp density=20"),
    "points-augment": ("tsplib_augment.points_augmentation", "nodes=50 points_seed=0 density=dt"),
    "grid": ("snd.grid", "side=10 costs=wide plus=no"),
    "streets": ("snd.streets", "nodes=190 links=377 plus=no"),
    "pcst-plus": ("snd.pcst_plus", "path=K100.stp"),
    "tsplib-plus": ("snd.tsplib_plus", "path=berlin52.tsp"),
    "hierarchy": ("snd_hierarchy.witness", "name=partition"),
    "clustered": ("branch_vertices.clustered", "clusters=12 nodes=36 density=3"),
    "non-hamiltonian": (
        "branch_vertices.non_hamiltonian",
        "clique=15 added=12 triples=2 disjoint=yes",
    ),
    "bridgeless": ("branch_vertices.bridgeless_network", "key=sndlib/ta2"),
    "ring-sites": ("rings.random_sites", "nodes=20"),
    "real-sites": ("rings.real_sites", "key=sndlib/polska"),
}
LARGEST = {"nodes": 100_000, "side": 1000, "clique": 3000}  # and a million for any other number


def find_generator(name: str) -> Any:
    """`name` is module.function."""
    module, function = name.split(".")
    return getattr(import_module(f"survnet.generators.{module}"), function)


def generate(family: str, arguments: Mapping[str, str], seed: int) -> "nx.Graph":
    """Arguments come as text, and take the types that the generator declares."""
    name, example = FAMILIES[family]
    generator = find_generator(name)
    signature, types = inspect.signature(generator), get_type_hints(generator)
    values = {key: _typed(key, text, types.get(key)) for key, text in arguments.items()}
    values = ({"seed": seed} if "seed" in signature.parameters else {}) | values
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
    from survnet.io.cells import parse_flag
    from survnet.io.numbers import parse_count

    if kind is bool:
        return parse_flag(text, key)
    if kind is int or (key == "density" and text.isdigit()):
        if (value := parse_count(text, key)) > (most := LARGEST.get(key, 10**6)):
            raise InputError(f"{key} is {value:,}, above the limit of {most:,}")
        return value
    return text
