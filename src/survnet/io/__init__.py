"""Reading networks and solutions, and writing designs, instances and models.

`reader` detects a file's format and runs the steps below. `solutions` reads a design to be checked.

    formats    has one module for each format, which gives a graph or tables
    xlsx       gives the rows of a workbook, and evaluates its formulas
    tables     maps columns to attributes, for all formats that name their values
    network    builds the graph: parallel links, directions, coordinates and default costs
    export     has one module for each format that is written
"""

from survnet.io.reader import read_graph

__all__ = ["read_graph"]
