"""The instance job, and the loading of what it made."""

import traceback
from collections.abc import Sequence
from pathlib import Path

import networkx as nx

from survnet.io import read_graph
from survnet.io.formats.node_link import write_node_link
from survnet.lab.generators.families import find_generator
from survnet.lab.runner.experiment import Source
from survnet.lab.runner.jobs import Instance, Job
from survnet.lab.runner.journal import read_lines
from survnet.runtime.files import write_atomically

RECIPES = "recipes.jsonl"


def make_instances(job: Job) -> None:
    """Write each generated graph, and the recipe of every instance. Files are not copied."""
    for instance in job.instances:
        if instance.source.generator is None or not instance.source.stored:
            continue
        try:
            graph = build_instance(instance.source, instance.paths)
            write_node_link(graph, _graph_file(job, instance))
        except Exception:
            # Preprocessing meets the same fault, and records it for this instance's runs alone.
            traceback.print_exc()
        else:
            print(f"{instance.source.name}: {len(graph)} nodes, {graph.number_of_edges()} links")
    recipes = "".join(f"{instance.model_dump_json()}\n" for instance in job.instances)
    write_atomically(job.graph_folder / RECIPES, recipes)


def load_instance(job: Job, instance: Instance) -> nx.Graph:
    """The stored graph if it was made from this very recipe, and else a new one."""
    stored = _graph_file(job, instance)
    if stored.exists() and instance.digest in read_lines(job.graph_folder / RECIPES):
        return read_graph(stored)
    return build_instance(instance.source, instance.paths)


def build_instance(source: Source, paths: Sequence[Path]) -> nx.Graph:
    if source.own_files:  # as the commands read it
        return read_graph(*paths, **source.arguments)
    if source.generator is None:
        return read_graph(*paths, multigraph=False)
    graph: nx.Graph = find_generator(source.generator)(*paths, **source.arguments)
    return graph


def _graph_file(job: Job, instance: Instance) -> Path:
    return job.graph_folder / f"{instance.stem}.json"
