"""The rule `instance`, and the folder of graphs that it writes."""

import json
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from survnet.lab.runner.paths import RECIPES, distinct_file_names
from survnet.lab.runner.runs import Instance
from survnet.runtime.files import write_atomically

if TYPE_CHECKING:  # slow to import, and a job with nothing to do needs no graph
    import networkx as nx


def make_instances(instances: Sequence[Instance], folder: Path) -> None:
    """Write each generated graph, and the recipe of every instance. Files are not copied."""
    stems = distinct_file_names(instance.name for instance in instances)
    recipes = []
    for instance, stem in zip(instances, stems, strict=True):
        recipes.append(instance.recipe | {"digest": instance.digest, "stem": stem})
        if not _is_stored(instance):
            continue
        try:
            write_atomically(folder / f"{stem}.json", _generated_text(instance), durable=False)
        except Exception:
            # Its runs will raise the same error, and record it.
            traceback.print_exc()
        else:
            print(f"{instance.name}: generated")
    write_atomically(folder / RECIPES, "".join(f"{json.dumps(each)}\n" for each in recipes))


class GraphFolder:
    """The output of an instance job."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        recipes = map(json.loads, (folder / RECIPES).read_bytes().splitlines())
        self._recipes = {recipe["source"]["name"]: recipe for recipe in recipes}
        self.instances = {name: Instance.from_recipe(each) for name, each in self._recipes.items()}

    def stem(self, instance: Instance) -> str:
        """Its name in file names, which is unique in the folder."""
        return str(self._recipes[instance.name]["stem"])

    def load(self, instance: Instance) -> "nx.Graph":
        """The graph is made again if its generator or its file has changed since it was stored."""
        from survnet.lab.runner.jobs.loading import stored_graph

        if not _is_stored(instance):
            return build_instance(instance)
        path = self._folder / f"{self.stem(instance)}.json"
        is_current = path.exists() and self._recipes[instance.name]["digest"] == instance.digest
        # Storing reorders a graph's links, and the search depends on their order.
        return stored_graph(path.read_text("utf-8") if is_current else _generated_text(instance))


def build_instance(instance: Instance) -> "nx.Graph":
    from survnet.lab.generators.families import find_generator
    from survnet.lab.runner.jobs.loading import read_files

    source = instance.source
    if source.generator is None:
        return read_files(source, instance.paths)
    graph: nx.Graph = find_generator(source.generator)(*instance.paths, **source.arguments)
    return graph


def _is_stored(instance: Instance) -> bool:
    return instance.source.generator is not None and instance.source.stored


def _generated_text(instance: Instance) -> str:
    from survnet.lab.runner.jobs.loading import stored_text

    return stored_text(build_instance(instance))
