"""The compiled search, through a chain: its stations, trials, focus and annealing."""

import numpy as np
import pytest

from models.engine.search import chain as chains
from models.engine.search import stations
from models.engine.search.annealing import Epoch
from models.engine.search.overloads import over_kw_of
from models.engine.search.position import Score
from models.grid.feeder import MOST
from models.solvers.highs import SolverError
from tests.cases import small_request
from tests.models.engine.search.searches import EVENING, chain_of, context_of, truth_of

FLAT = np.full((2, 24), 200.0)
ANY = Score(np.inf, np.inf)
DEPOT, MARKET = small_request()["stations"]
CONTEXTS = {
    "plain": {},
    "tolerance": {"uncertainty": {"demand_margin": 0, "price_tolerance": 0.002}},
    "unlike stations": {"stations": [DEPOT, MARKET | {"storage": None, "flexibility_hours": 0}]},
}


def assert_true(context, position):
    truth = truth_of(context, position.steps)
    assert position.cost == pytest.approx(truth.costs.total.mean(axis=1), rel=1e-5)
    evening_kw = position.import_kw[:, 3:, MOST, 18:20]
    assert evening_kw == pytest.approx(truth.import_kw(MOST)[..., 18:20], abs=1e-4)


def annealed(chain, seed=0, to_beat=ANY):
    start = chain.played(FLAT, EVENING)
    return chain.run(Epoch(seed, 20_000, 0.05, to_beat, np.inf), EVENING, start, start.cost)


@pytest.mark.parametrize("name", CONTEXTS)
def test_played_prices_give_the_costs_and_worst_ties_of_the_full_check(name):
    context, random = context_of(**CONTEXTS[name]), np.random.default_rng(0)
    chain = chain_of(context)
    for steps in (FLAT, *(FLAT + random.integers(most, size=(2, 24)) for most in (3, 50, 800))):
        assert_true(context, chain.played(steps, EVENING))


def test_days_that_share_a_tableau_are_played_as_exactly(monkeypatch):
    monkeypatch.setattr(stations, "_MOST_BYTES", 1)
    context = context_of()
    assert_true(context, annealed(chain_of(context)))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", CONTEXTS)
def test_an_epoch_mends_the_overload_and_its_find_is_true_on_all_days(name, seed):
    context = context_of(**CONTEXTS[name])
    chain = chain_of(context)
    assert over_kw_of(EVENING, chain.played(FLAT, EVENING).import_kw).max() > 50
    find = annealed(chain, seed)
    assert over_kw_of(EVENING, find.import_kw).max() <= 0
    assert context.problem.tariff.allows(find.steps.astype(int)).all()
    assert_true(context, find)


def test_the_seed_alone_decides_the_walk():
    context = context_of()

    def walk(seed):
        # Long walks all end at the optimum, so the places on the way are compared too.
        chain = chain_of(context)
        start = chain.played(FLAT, EVENING)
        places = []
        for _ in range(10):
            chain.run(Epoch(seed, 2_000, 0.05, ANY, np.inf), EVENING, start, start.cost)
            places.append((chain.now.steps.tolist(), chain.penalty.tolist()))
        return places

    assert walk(1) == walk(1) != walk(2)


def test_nothing_is_found_below_a_cost_that_is_out_of_reach():
    assert annealed(chain_of(context_of()), to_beat=Score(0.0, 1.0)) is None


@pytest.mark.parametrize("fault", ["drift", "error"])
def test_after_a_spoilt_tableau_the_find_is_dropped_and_the_chain_goes_on(fault, monkeypatch):
    context, anneal = context_of(), chains.anneal
    chain = chain_of(context)

    def spoiling(state, epoch, parameters):
        found = anneal(state, epoch, parameters)
        if epoch.pivots:
            state.stations.tableaus.value[0, state.stations.imports[0, 5]] += 1
            if fault == "error":
                raise SolverError("the primal simplex does not end")
        return found

    with monkeypatch.context() as patch:
        patch.setattr(chains, "anneal", spoiling)
        assert annealed(chain) is None
    assert_true(context, annealed(chain))


def test_rounding_that_passes_for_entries_is_cleared_within_an_epoch(monkeypatch):
    context, anneal, residues = context_of(), chains.anneal, []

    def rounded(state, epoch, parameters):
        tableaus = state.stations.tableaus
        rates, plan = tableaus.rates[0], tableaus.value[0]
        if epoch.pivots:
            rates[rates == 0] = 1e-11
            plan[tableaus.basic[0, 0]] += 1e-7
        found = anneal(state, epoch, parameters)
        residues.append(np.count_nonzero((rates != 0) & (np.abs(rates) < 1e-9)))
        return found

    monkeypatch.setattr(chains, "anneal", rounded)
    assert_true(context, annealed(chain_of(context)))
    assert residues == [0, 0]
