import math

import numpy as np
import pytest
from scipy import optimize, sparse, special, stats

from models.faults import InputError
from models.problem.ambiguity import (
    build_ambiguity_set,
    copula_distances,
    copula_ranks,
    wasserstein_radius,
)
from models.schema import Uncertainty


def sample(seed, count=None):
    """Features and costs; on odd seeds, coarse enough for many ties."""
    rng = np.random.default_rng(seed)
    count = count or int(rng.integers(1, 25))
    features = rng.normal([10, 0, 5000], [8, 5, 400], (count, 3))
    features[:, 1] = features[:, 1].clip(0)
    costs = 0.3 * features[:, 2] + rng.normal(0, 80, count) - 1500
    if seed % 2:
        features[:, 2], costs = (features[:, 2] / 300).round() * 300, costs.round(-2)
    return features, costs


def worst(features, costs, **uncertainty):
    ambiguity = build_ambiguity_set(Uncertainty(**uncertainty), features)
    return ambiguity.worst_distribution(costs) @ costs


def dual_value(ambiguity, costs):
    """min mean(s) + μ·radius + ν·copula_radius, with s_i ≥ cost_j − μ·|L_i − L_j| − ν·c_j."""
    count, energy = len(costs), ambiguity.demand_kwh
    prices = np.c_[
        np.abs(energy[:, None] - energy).ravel(), np.tile(ambiguity.copula_distance, count)
    ]
    rows = sparse.hstack([sparse.kron(sparse.eye(count), np.ones((count, 1))), prices])
    objective = np.r_[np.full(count, 1 / count), ambiguity.radius_kwh, ambiguity.copula_radius or 0]
    bounds = [(None, None)] * count + [(0, None), (0, 0 if ambiguity.method == "wdro" else None)]
    return optimize.linprog(objective, -rows, -np.tile(costs, count), bounds=bounds).fun


@pytest.mark.parametrize("seed", range(24))
def test_worst_distribution_lies_in_the_set_and_meets_the_dual(seed):
    features, costs = sample(seed, 90 if seed == 0 else None)
    mean_distance = copula_distances(features).mean()
    for uncertainty in (
        {"method": "wdro"},
        {"method": "wdro", "radius_kwh": 0},
        {},
        {"radius_kwh": 0},
        {"radius_kwh": 20},
        {"radius_kwh": 1e6},
        {"copula_radius": mean_distance * 1.02},
    ):
        ambiguity = build_ambiguity_set(Uncertainty(**uncertainty), features)
        weights = ambiguity.worst_distribution(costs)
        assert weights.min() >= 0
        assert weights.sum() == pytest.approx(1, abs=1e-12)
        moved = stats.wasserstein_distance(features[:, 2], features[:, 2], None, weights)
        assert moved <= ambiguity.radius_kwh + 1e-7
        if ambiguity.method == "cwdro":
            assert weights @ ambiguity.copula_distance <= ambiguity.copula_radius + 1e-10
        assert weights @ costs == pytest.approx(dual_value(ambiguity, costs), abs=1e-6)


def test_two_days_by_hand():
    # 25 kWh of transport moves a quarter of the weight across the 100 kWh between them.
    features = np.array([[0.0, 0, 100], [5, 1, 200]])
    assert worst(features, np.array([10.0, 50]), method="wdro", radius_kwh=25) == pytest.approx(40)


@pytest.mark.parametrize(("seed", "count"), [(0, 1), (2, 2), (3, 30), (4, 30), (6, 365)])
def test_methods_are_ordered(seed, count):
    features, costs = sample(seed, count)
    values = [worst(features, costs, method=method) for method in ("so", "cwdro", "wdro", "ro")]
    assert (np.diff(values) >= -1e-9).all()
    assert (values[0], values[-1]) == pytest.approx((costs.mean(), costs.max()))


def test_worst_expectation_rises_with_each_radius_and_levels_off():
    features, costs = sample(4, 30)
    costs += 500 * copula_distances(features)  # unusual days are dear, so the copula radius binds
    by_radius = [
        worst(features, costs, method="wdro", radius_kwh=r) for r in (0, 50, 200, 5e3, 1e4)
    ]
    least = copula_distances(features).mean()
    by_copula = [worst(features, costs, copula_radius=least + r) for r in (0, 0.01, 0.03, 2, 3)]
    for values in (by_radius, by_copula):
        assert values[0] < values[1] < values[2] <= values[3] == pytest.approx(values[4])
    assert by_radius[-1] == pytest.approx(costs.max())
    assert by_copula[-1] == pytest.approx(worst(features, costs, method="wdro"))


def test_empty_set_is_refused_with_the_least_radius_that_works():
    features, costs = sample(4, 30)
    with pytest.raises(InputError) as refusal:
        worst(features, costs, copula_radius=0.1)
    least = float(refusal.value.faults[0].detail.rstrip(".").split()[-1])
    assert least < copula_distances(features).mean()
    ambiguity = build_ambiguity_set(Uncertainty(copula_radius=least), features)
    assert ambiguity.worst_distribution(costs) @ costs == pytest.approx(
        dual_value(ambiguity, costs)
    )
    with pytest.raises(InputError):
        worst(features, costs, copula_radius=least - 2e-6)


def test_radius_by_hand_where_the_infimum_is_a_limit():
    # Every (L − mean)² is 50², so C = 2·√(50² / 2).
    expected = 2 * math.sqrt(1250) * math.sqrt(math.log(5) / 2)
    assert wasserstein_radius(np.array([100.0, 200]), 0.8) == pytest.approx(expected, rel=1e-9)
    assert wasserstein_radius(np.full(3, 0.1), 0.8) == 0


def test_radius_matches_a_direct_minimisation():
    energy = sample(4, 30)[0][:, 2]
    squares = (energy - energy.mean()) ** 2
    least = optimize.minimize_scalar(
        lambda log: (1 + special.logsumexp(np.exp(log) * squares, b=1 / 30)) / (2 * np.exp(log)),
        bounds=(-20, 0),
    ).fun
    expected = 2 * math.sqrt(least * math.log(20) / 30)
    assert wasserstein_radius(energy, 0.95) == pytest.approx(expected, rel=1e-8)


def test_ranks_average_ties_after_rounding():
    features = np.array([[1.0, 0, 30], [2, 1e-8, 20], [3, 4, 10]])
    assert (copula_ranks(features) * 4).tolist() == [[1, 1.5, 3], [2, 1.5, 2], [3, 3, 1]]
    assert copula_distances(features) * 12 == pytest.approx([7.5, 5.5, 9])
