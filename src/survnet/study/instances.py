"""The instance job, and the loading of what it made."""

import traceback
from importlib import import_module

import networkx as nx

from survnet.io import read_graph
from survnet.io.node_link import write_node_link
from survnet.study.jobs import Instance, InstanceJob


def make_instances(job: InstanceJob) -> None:
    """Generate or read each instance. A public file is used where it lies, never copied."""
    job.folder.mkdir(parents=True, exist_ok=True)
    for instance in job.instances:
        source = instance.source
        try:
            graph = _build(instance)
            if source.generator and source.stored:
                write_node_link(graph, job.graph_file(instance))
        except Exception:
            # Preprocessing meets the same fault, and records it for this instance's runs alone.
            traceback.print_exc()
        else:
            print(f"{source.name}: {len(graph)} nodes, {graph.number_of_edges()} links")


def load_instance(job: InstanceJob, instance: Instance) -> nx.Graph:
    stored = job.graph_file(instance)
    return read_graph(stored) if stored.exists() else _build(instance)


def _build(instance: Instance) -> nx.Graph:
    source = instance.source
    given = [instance.path] if instance.path else []
    if source.generator is None:
        return read_graph(*given)
    module, function = source.generator.split(".")
    generate = getattr(import_module(f"survnet.generators.{module}"), function)
    graph: nx.Graph = generate(*given, **source.arguments)
    return graph
