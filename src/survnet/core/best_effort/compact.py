"""The compact model of best effort: the block-diagonal union of the models of its parts."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from survnet.core.best_effort.parts import Split
from survnet.core.compact import LINK, CompactModel, Variables
from survnet.core.definition import Problem
from survnet.mip.model import Model
from survnet.mip.rows import Rows


def compact_model(
    problem: Problem[Any], split: Callable[[Any], Split | None], instance: Any
) -> CompactModel:
    """The forced links come first, fixed at 1. Only links are named: parts may share nodes."""
    assert problem.compact is not None
    decomposition = split(instance)
    if decomposition is None:
        return problem.compact(instance)
    forced = np.array(decomposition.forced, np.int64)
    fixed = Model.binary(
        decomposition.cost[forced], [], lambda _: (forced, decomposition.total(forced))
    )
    models = [fixed.fixing(np.arange(len(forced)), 1)]
    variables = [Variables.of_links(decomposition.ends[forced])]
    width = len(forced)
    for part in decomposition.parts:
        compact = problem.compact(part.instance)
        links = next(each for each in compact.variables if each.kind == LINK)
        original_node = np.array(compact.nodes)
        variables.append(Variables(LINK, width + links.columns, original_node[links.of_nodes]))
        models.append(compact.model)
        width += compact.model.width
    return CompactModel(_side_by_side(models, width), decomposition.nodes, variables)


def _side_by_side(models: list[Model], width: int) -> Model:
    """The block-diagonal model. It is only written, so it cannot decode a point."""
    rows = []
    first_column = 0
    for model in models:
        for batch in model.rows:
            own = batch.matrix
            entries = own.data, first_column + own.indices, own.indptr
            shifted = sparse.csr_array(entries, shape=(len(batch), width))
            rows.append(Rows(batch.kind, shifted, batch.lower, batch.upper))
        first_column += model.width
    return Model(
        cost=np.concatenate([model.cost for model in models]),
        lower=np.concatenate([model.lower for model in models]),
        upper=np.concatenate([model.upper for model in models]),
        integer=np.concatenate([model.integer for model in models]),
        rows=rows,
        decode=lambda _: NotImplemented,
        offset=sum(model.offset for model in models),
    )
