"""A problem's compact model as an MPS or LP file, whose optimum is survnet's objective."""

import json
import re
import tempfile
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import highspy
import networkx as nx
import numpy as np
from scipy import sparse

from survnet.core.compact import CompactModel
from survnet.core.input.candidates import completed
from survnet.core.input.defaults import fixed_cost
from survnet.core.input.ducts import Midpoint
from survnet.core.input.transformation import transform_input
from survnet.errors import InputError
from survnet.io.export.numbered_instance import numbering
from survnet.mip.engines.highs_calls import check, new_highs
from survnet.mip.model import Model
from survnet.mip.rows import Rows

COMMENT_MARKS = {".mps": "*", ".lp": "\\"}
PLAIN_NAME = re.compile("[A-Za-z0-9]{1,60}")
MAX_COMMENT = 250  # characters; some readers limit a line's length


class ModelFile(NamedTuple):
    content: bytes
    columns: int
    rows: int


def model_file(
    problem: str, graph: nx.Graph, parameters: Mapping[str, Any], extension: str
) -> ModelFile:
    """Build the compact model, with no preprocessing or cost rescaling. Raises `InputError`."""
    transformed = transform_input(problem, completed(problem, graph, parameters), parameters)
    if transformed.problem.compact is None:
        raise InputError(f"{problem} has no compact model")
    compact = transformed.problem.compact(transformed.read())
    labels = _labels(graph)
    constant = compact.model.offset + float(fixed_cost(transformed.problem, graph))
    program = _program(compact.model, constant, _column_names(compact, labels))
    program.model_name_ = problem
    highs = new_highs({}, seed=0)
    check(highs.passModel(program), "take the model")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model{extension}")
        check(highs.writeModel(str(path)), f"write the model in {folder}")
        body = path.read_bytes()
    lines = _comments(problem, transformed.parameters, labels)
    head = "".join(f"{COMMENT_MARKS[extension]} {line[:MAX_COMMENT]}\n" for line in lines)
    return ModelFile(head.encode() + body, program.num_col_, program.num_row_)


def _labels(graph: nx.Graph) -> dict[Hashable, str]:
    """The nodes' own names if all can stand in a column's name, and else numbers."""
    labels = {node: str(node) for node in graph}
    if len(set(labels.values())) == len(labels) and all(map(PLAIN_NAME.fullmatch, labels.values())):
        return labels
    return {node: str(number) for node, number in numbering(graph).items()}


def _comments(
    problem: str, parameters: Mapping[str, Any], labels: Mapping[Hashable, str]
) -> Iterator[str]:
    yield f"survnet export {problem} {json.dumps(dict(parameters), default=str)}"
    if any(label != str(node) for node, label in labels.items()):
        for node, label in labels.items():
            yield f"Node {label} is {json.dumps(node, default=str)}"


def _column_names(compact: CompactModel, labels: Mapping[Hashable, str]) -> list[str]:
    """Name the columns, as in `link_3_7`, or `link_3_7_2` for a second link between 3 and 7."""
    names = [f"aux{column}" for column in range(compact.model.width)]
    index = {node: k for k, node in enumerate(labels)}
    named = []
    for kind, columns, node_columns in compact.variables:
        for column, positions in zip(columns.tolist(), node_columns.tolist(), strict=True):
            nodes = [compact.nodes[position] for position in positions]
            middle = next((node for node in nodes if isinstance(node, Midpoint)), None)
            if middle is None:
                named.append((False, kind, nodes, column))
            elif middle.u in nodes:  # the half that carries the cost stands for the link
                ends = sorted((middle.u, middle.v), key=index.__getitem__)
                named.append((True, kind, ends, column))
    uses: Counter[str] = Counter()
    for _, kind, nodes, column in sorted(named, key=lambda entry: entry[0]):
        name = "_".join([kind, *(labels[node] for node in nodes)])
        uses[name] += 1
        names[column] = name if uses[name] == 1 else f"{name}_{uses[name]}"
    return names


def _program(model: Model, constant: float, names: list[str]) -> Any:
    """Convert the model to a form that all MPS and LP readers interpret alike.

    Readers differ on the sign of an objective's constant, and some refuse empty rows and a lower
    bound above the upper one. So an extra column is fixed at 1, and has the constant as its cost.
    If an empty row or crossed bounds make the model infeasible, a row limits that column to 0.
    """
    live = model.live_columns()
    rows = Rows.stack("all", model.rows, model.width).on_columns(live)
    rows.matrix.eliminate_zeros()
    is_empty = np.diff(rows.matrix.indptr) == 0
    is_violated = is_empty & ((rows.lower > 0) | (rows.upper < 0))
    kinds = np.repeat([batch.kind for batch in model.rows], [len(batch) for batch in model.rows])
    row_names = [f"{kind}{k}" for k, kind in enumerate(kinds[~is_empty].tolist())]
    rows = rows.take(~is_empty)
    rows.matrix.resize(len(rows), len(live) + 1)
    if is_violated.any() or model.has_crossed_bounds():
        last = Rows.of_entries("infeasible", (1, len(live) + 1), [(0, len(live), 1)], upper=0)
        rows = Rows.stack("all", [rows, last], len(live) + 1)
        row_names.append(last.kind)

    program: Any = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(live) + 1, len(rows)
    program.col_names_ = [*(names[column] for column in live.tolist()), "constant"]
    program.col_cost_ = np.r_[model.cost[live], constant]
    program.col_lower_ = np.r_[model.lower[live], 1]
    program.col_upper_ = np.r_[np.maximum(model.lower, model.upper)[live], 1]
    types = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
    program.integrality_ = [
        types[is_integer] for is_integer in [*model.integer[live].tolist(), False]
    ]
    program.row_names_, program.row_lower_, program.row_upper_ = row_names, rows.lower, rows.upper
    by_column = sparse.csc_array(rows.matrix)
    matrix = program.a_matrix_
    matrix.start_, matrix.index_ = by_column.indptr, by_column.indices
    matrix.value_ = by_column.data
    return program
