"""The instance job, and the loading of what it made."""

import traceback
from collections.abc import Sequence
from pathlib import Path

import networkx as nx

from survnet.io import read_graph
from survnet.io.node_link import write_node_link
from survnet.lab.generators.families import find_generator
from survnet.lab.runner.experiment import Source
from survnet.lab.runner.jobs import Instance, Job


def make_instances(job: Job) -> None:
    """Generate the instances that are new. A file is read where it lies, never copied."""
    stored = [each for each in job.instances if each.source.generator and each.source.stored]
    for instance in stored:
        if job.graph_file(instance).exists():
            continue
        try:
            graph = build_instance(instance.source, instance.paths)
            write_node_link(graph, job.graph_file(instance))
        except Exception:
            # Preprocessing meets the same fault, and records it for this instance's runs alone.
            traceback.print_exc()
        else:
            print(f"{instance.source.name}: {len(graph)} nodes, {graph.number_of_edges()} links")
    job.finish(map(job.graph_file, stored))


def load_instance(job: Job, instance: Instance) -> nx.Graph:
    stored = job.graph_file(instance)
    return (
        read_graph(stored) if stored.exists() else build_instance(instance.source, instance.paths)
    )


def build_instance(source: Source, paths: Sequence[Path]) -> nx.Graph:
    if source.generator is None:
        return read_graph(*paths)
    graph: nx.Graph = find_generator(source.generator)(*paths, **source.arguments)
    return graph
