"""Checking and writing output files. The extension chooses the format."""

import os
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path

import networkx as nx

from survnet.errors import InputError, error_context
from survnet.io.export.design import SolvedInstance
from survnet.io.text import output_extension
from survnet.runtime.files import FilePath, write_atomically
from survnet.runtime.garbage import no_garbage_collection

# The writers are imported on demand, since the pictures load matplotlib.
WRITERS = {
    ".json": "io.export.json_result.as_json",
    ".csv": "io.export.delimited.as_csv",
    ".xlsx": "io.export.workbook.as_xlsx",
    ".graphml": "io.export.graphml.as_graphml",
    ".geojson": "io.export.geojson.as_geojson",
    ".svg": "drawing.design.as_svg",
    ".png": "drawing.design.as_png",
    ".html": "drawing.design.as_html",
}


def require_writable(path: FilePath, inputs: Iterable[FilePath]) -> None:
    """Raise `InputError` before a long solve if the file cannot or must not be written."""
    target = Path(path)
    with error_context(path):
        if target.is_dir():
            raise InputError("this is a folder")
        if target.exists() and any(
            Path(each).exists() and target.samefile(each) for each in inputs
        ):
            raise InputError("this is an input file, which is never overwritten")
        folder = next(above for above in target.absolute().parents if above.exists())
        if not (folder.is_dir() and os.access(folder, os.W_OK)):
            raise InputError(f"cannot write in {folder}")


def require_format(path: FilePath, graph: nx.Graph) -> None:
    suffix = output_extension(path, WRITERS)
    if suffix == ".geojson" and not nx.get_node_attributes(graph, "pos"):
        raise InputError(f"{path}: GeoJSON needs coordinates, and no node has any")


@no_garbage_collection()
def write_design(path: FilePath, solved: SolvedInstance) -> None:
    module, function = WRITERS[Path(path).suffix.lower()].rsplit(".", 1)
    save(path, getattr(import_module(f"survnet.{module}"), function)(solved))


def save(path: FilePath, content: str | bytes) -> None:
    try:
        write_atomically(path, content)
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror or error}") from None
