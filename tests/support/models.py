"""Small models whose optima are known by enumeration."""

import itertools
import math
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from survnet.mip.model import Model
from survnet.mip.numerics.objective_step import cost_step
from survnet.mip.rows import Rows
from survnet.mip.search import Search, Settings

COSTS = {
    "whole": lambda rng, n: rng.integers(-9, 20, n).astype(float),
    "negative": lambda rng, n: -rng.integers(1, 20, n) / 4,
    "zero": lambda rng, n: np.zeros(n),
    "real": lambda rng, n: rng.normal(size=n),
    "tiny": lambda rng, n: rng.integers(-9, 20, n) * 1e-9,
    "huge": lambda rng, n: rng.normal(size=n) * 1e18,
    "close": lambda rng, n: 1e10 + rng.integers(0, 9, n),
    "wide": lambda rng, n: rng.integers(1, 9, n) + 9e10 * (rng.random(n) < 0.5),
    "mixed": lambda rng, n: rng.integers(1, 9, n) + 1e12 * (rng.random(n) < 0.5),
}


def model_of(cost, rows=(), offset=0.0, **attributes):
    """A binary model, unless told otherwise, whose solutions are its points."""
    cost = np.asarray(cost, float)
    model = Model.binary(cost, list(rows), lambda x: (x, math.fsum([offset, *cost * x])))
    return replace(model, offset=offset, **attributes)


def search_for(model, engine="scip", **settings):
    step = cost_step(np.r_[model.cost, model.offset]) if model.integer.all() else 0.0
    return Search(Settings(engine, **settings), step)


def separator_of(rows):
    """Returns the most violated of `rows`."""

    def separate(point, live):
        violation = rows.violation(point)
        return [rows.take([violation.argmax()])] if violation.max() > 1e-6 else []

    return separate


def feasible_points(model, hidden=()):
    """Every point of an all-integer model that also satisfies `hidden`, and the cost of each."""
    sides = zip(np.ceil(model.lower), model.upper, strict=True)
    points = np.array(list(itertools.product(*(np.arange(a, b + 0.1) for a, b in sides))))
    points = points.reshape(-1, model.width)
    for rows in [*model.rows, *hidden]:
        activity = points @ rows.matrix.toarray().T
        points = points[((activity >= rows.lower) & (activity <= rows.upper)).all(axis=1)]
    return points, np.array([model.decode(point)[1] for point in points])


def optimum(model, hidden=()):
    return feasible_points(model, hidden)[1].min(initial=math.inf)


def random_model(seed, costs="whole", width=8):
    """A model with general integers and dead columns, and the rows that only `lazy` knows."""
    rng = np.random.default_rng(seed)
    cost = COSTS[costs](rng, width)
    lower = -1.0 * (rng.random(width) < 0.15)
    upper = rng.choice([0.0, 1.0, 2.0], width, p=[0.1, 0.7, 0.2])
    matrix = rng.integers(-3, 6, (6, width)) * (rng.random((6, width)) < 0.6)
    middle = matrix @ rng.integers(lower, upper + 1) + (rng.random(6) < 0.1)
    low = np.where(rng.random(6) < 0.8, middle - rng.integers(0, 3, 6), -np.inf)
    high = np.where(rng.random(6) < 0.4, middle + rng.integers(0, 3, 6), np.inf)
    rows = Rows.of("random", matrix, low, high)
    shown, hidden = rows.take([0, 1, 2]), rows.take([3, 4, 5])
    offset = float(rng.choice([0, -7, 3]) * cost[0])
    lazy = separator_of(hidden)
    return model_of(cost, [shown], offset, lower=lower, upper=upper, lazy=lazy), [hidden]


def knapsack(seed=0, width=14):
    """Three tight knapsack rows, which no engine solves without branching under `PLAIN`."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(20, 100, (3, width))
    rows = Rows.of("weight", weights, upper=weights.sum(axis=1) // 2)
    cost = -(weights.sum(axis=0) + rng.integers(0, 30, width))
    return model_of(cost, [rows], engine_heuristics=False, tuning=PLAIN)


# Left alone, engines solve small models before any callback is due.
PLAIN = {
    "scip": {
        "presolving/maxrounds": 0,
        "presolving/maxrestarts": 0,
        "separating/maxroundsroot": 2,
        "branching/mostinf/priority": 10**6,
    },
    "gurobi": {"Presolve": 0, "Cuts": 0},
}


class Tour:
    """A travelling salesman among two far clusters, so that subtours are cheap."""

    def __init__(self, seed, n=7):
        rng = np.random.default_rng(seed)
        places = rng.random((n, 2)) * 40 + 100 * (np.arange(n) % 2)[:, None]
        self.n, self.ends = n, np.triu_indices(n, 1)
        self.distance = np.rint(np.linalg.norm(places[:, None] - places, axis=2))
        degree = Rows.of("degree", [self.crossing(np.arange(n) == v) for v in range(n)], 2, 2)
        self.model = model_of(self.distance[self.ends], [degree], lazy=self.subtours)

    def crossing(self, inside):
        return inside[self.ends[0]] != inside[self.ends[1]]

    def subtours(self, point, live):
        support = np.zeros((self.n, self.n))
        support[self.ends] = point > 1e-6
        count, label = connected_components(support, directed=False)
        cuts = [self.crossing(label == k) for k in range(count)]
        return [Rows.of("subtour", cuts, lower=2)] if count > 1 else []

    def all_subtours(self):
        sets = list(itertools.product([False, True], repeat=self.n - 1))[1:]
        return Rows.of("subtour", [self.crossing(np.array([False, *s])) for s in sets], lower=2)

    def optimum(self):
        orders = np.array([(0, *rest, 0) for rest in itertools.permutations(range(1, self.n))])
        return self.distance[orders[:, :-1], orders[:, 1:]].sum(axis=1).min()
