"""The simplex method against HiGHS, on random programs that have an optimum."""

import numpy as np
import pytest
import scipy.sparse as sp

from models.solvers.highs import LinearProgram, SolverError
from models.solvers.tableau import first_tableau
from models.station import responses

DAYS, CASES = 3, 4


def random_program(rng, kind):
    """A matrix, bounds by [day, variable] around a feasible point, and costs [case, variable]."""
    rows, columns = rng.integers(1, 13, 2)
    matrix = rng.normal(size=(rows, columns)) * (rng.random((rows, columns)) < 0.5)
    point = rng.normal(size=(DAYS, columns))
    below, above = rng.uniform(0, 3, (2, DAYS, columns + rows))
    cost = rng.normal(size=(CASES, columns + rows))
    if kind == "degenerate":
        # Small whole numbers and repeated rows put many vertices on one point, and tie many costs.
        matrix = np.sign(matrix)[rng.integers(rows, size=rows)]
        point, below, above, cost = point.round(), (below / 3).round(), above.round(), cost.round()
    if kind == "zero-size":
        fixed = rng.random(columns + rows) < rng.choice([0.5, 1])
        below[:, fixed] = above[:, fixed] = matrix[0] = matrix[:, 0] = cost[0] = 0
    if kind == "free":
        # Rows keep the first columns bounded, and a few rows are open on one side or both.
        count = min(rows, columns) // 2 + (min(rows, columns) == 1)
        matrix[:count, :count] = np.tril(matrix[:count, :count], -1) + np.eye(count)
        for room in (below, above):
            room[:, :count] = np.inf
            room[:, columns + count :][:, rng.random(rows - count) < 0.4] = np.inf
    values = np.hstack([point, point @ matrix.T])
    unit = (
        10 ** rng.uniform(-2, 2, columns + rows)
        if kind == "badly scaled"
        else np.ones(len(values.T))
    )
    matrix = unit[columns:, None] * matrix / unit[:columns]
    return matrix, unit * (values - below), unit * (values + above), cost / unit


def optima(matrix, lower, upper, cost):
    value, reduced_cost = np.empty((2, len(cost), *lower.shape))
    responses.optima(first_tableau(matrix), lower, upper, cost, value, reduced_cost)
    return value, reduced_cost


@pytest.mark.parametrize("kind", ["plain", "degenerate", "zero-size", "free", "badly scaled"])
def test_it_finds_the_optimum_of_highs_and_duals_that_prove_it(kind):
    for seed in range(40):
        matrix, lower, upper, cost = random_program(np.random.default_rng(seed), kind)
        value, reduced_cost = optima(matrix, lower, upper, cost)
        equations, zero = np.hstack([matrix, -np.eye(len(matrix))]), np.zeros(len(matrix))
        assert np.abs(value @ equations.T).max() < 1e-7, seed
        assert (value >= lower - 1e-7).all() and (value <= upper + 1e-7).all(), seed
        assert not ((reduced_cost > 1e-7) & (value > lower + 1e-7)).any(), seed
        assert not ((reduced_cost < -1e-7) & (value < upper - 1e-7)).any(), seed
        per_column = np.vstack([np.eye(matrix.shape[1]), matrix])
        assert np.abs((cost[:, None] - reduced_cost) @ per_column).max() < 1e-7, seed
        highs = LinearProgram(sp.csr_array(equations), (zero, zero), (lower[0], upper[0]))
        for case, day in np.ndindex(CASES, DAYS):
            highs.set_bounds(lower[day], upper[day])
            highs.set_cost(cost[case])
            least = cost[case] @ highs.solve()
            assert cost[case] @ value[case, day] == pytest.approx(least, abs=1e-6), seed


def test_it_ends_on_the_program_by_which_beale_showed_cycling():
    matrix = np.array([[0.25, -8, -1, 9], [0.5, -12, -0.5, 3], [0, 0, 1, 0]])
    lower, upper = np.r_[np.zeros(4), np.full(3, -np.inf)], np.r_[np.full(4, np.inf), 0, 0, 1]
    cost = np.array([[-0.75, 20, -0.5, 6, 0, 0, 0]])
    value, _ = optima(matrix, lower[None], upper[None], cost)
    assert cost[0] @ value[0, 0] == pytest.approx(-1.25)


@pytest.mark.parametrize(
    ("upper", "words"), [([1, 1, 5], "no plan"), ([np.inf, 1, np.inf], "without end")]
)
def test_a_program_without_an_optimum_is_an_error(upper, words):
    bounds = np.array([[[0, 0, 3]], [upper]], float)
    with pytest.raises(SolverError, match=words):
        optima(np.ones((1, 2)), *bounds, np.array([[-1.0, 0, 0]]))
