"""The true optimum of a tiny problem, by trying every allowed price vector at every bus.

It shares the station's statement, the AC power flow and the ambiguity set with the engine, and no
more. HiGHS solves every program. Ties are found by capping the station's bill, not from reduced
costs, and the feeder's slopes by finite differences.
"""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from models.arrays import Bools, Floats, Ints
from models.grid.limits import EXCESS_TOLERANCE
from models.grid.power_flow import solve_flow
from models.problem import Problem, StationSpec
from models.solvers.highs import LinearProgram
from models.station.compiler import compile_station
from models.station.model import build_station

_SAME_BILL = 1e-9
_NUDGE_KW = 0.01
_MOST_ROUNDS = 30
_TARIFFS_PER_BATCH = 256


@dataclass(frozen=True)
class Optimum:
    total: float
    steps: Ints  # [bus, period]


def optimum(problem: Problem) -> Optimum | None:
    """The cheapest secure tariff under the problem's tie rule, or None if none is secure.

    Limits must hold with the problem's demand and load margins too. Where high voltage binds
    under cooperative ties the limit is not convex, and the total may be a little too high.
    """
    if len(problem.dates) > 2:
        raise ValueError("The oracle weighs at most two days.")
    if problem.price_tolerance or problem.tariff.excess_price is not None:
        raise ValueError("The oracle knows neither price_tolerance nor excess_price.")
    return _Enumeration(problem).best()


def allowed_steps(problem: Problem) -> Ints:
    """[vector, period]: every price vector that the tariff rules allow at one bus."""
    rules = problem.tariff
    levels = [range(a, b + 1) for a, b in zip(rules.floor_steps, rules.cap_steps, strict=True)]
    vectors = np.array(list(itertools.product(*levels)))
    return vectors[[rules.allows(steps) for steps in vectors]]


class _Station:
    """A station's program in HiGHS, with its bill as one more row."""

    def __init__(self, problem: Problem, spec: StationSpec) -> None:
        self.problem, self.spec = problem, spec
        model = build_station(spec, problem.step_h, two_blocks=False)
        self.program = program = compile_station(model, problem.step_h)
        matrix = sp.vstack([program.equations, sp.csr_array(program.fixed_bill[None])])
        rows, columns = map(np.zeros, matrix.shape)
        self.lp = LinearProgram(matrix, (rows, rows), (columns, columns))


class _Answers:
    """The plans that are cheapest for one station, at one price, on one day."""

    def __init__(self, station: _Station, price: Floats, demand_kw: Floats) -> None:
        problem, program = station.problem, station.program
        self.program, self._lp = program, station.lp
        self._bill = program.with_tariff(program.fixed_bill, price)
        cost = (1 + problem.loss_factor) * program.with_tariff(program.fixed_purchase, price)
        cost[program.shed] += station.spec.shedding_penalty
        self.cost = problem.step_h * cost
        (lower,), (upper,) = program.bounds(demand_kw[None])
        self.bounds, zero = (lower, upper), np.zeros(program.equations.shape[0])
        self.rows = np.append(zero, -np.inf), np.append(zero, np.inf)
        self.rows[1][-1] = self.least_by(self._bill[None])[0] + _SAME_BILL

    @property
    def matrix(self) -> sp.csr_array:
        return sp.vstack([self.program.equations, sp.csr_array(self._bill[None])])

    def least_by(self, costs: Floats) -> Floats:
        """For each row of costs, its least value over these plans."""
        lp, values = self._lp, []
        for column in self.program.priced:
            lp.highs.changeCoeff(len(self.rows[0]) - 1, column, self._bill[column])
        lp.set_bounds(*self.bounds)
        lp.set_rows(*self.rows)
        for cost in costs:
            lp.set_cost(cost)
            values.append(cost @ lp.solve())
        return np.array(values)

    @cached_property
    def import_range_kw(self) -> Floats:
        """[least or most, period]."""
        imports = np.eye(len(self.cost))[self.program.imports]
        least, negated_most = self.least_by(np.vstack([imports, -imports])).reshape(2, -1)
        return np.array([least, -negated_most])


class _Enumeration:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._vectors = problem, allowed_steps(problem)
        self._cooperative = problem.options.ties == "cooperative"
        self._feeders = list(dict.fromkeys(problem.feeder.by_side))
        self._scenarios, self._periods = problem.demand_kw.shape[1:]
        demand_kw = problem.demand_kw
        if problem.demand_margin:
            demand_kw = np.concatenate([demand_kw, (1 + problem.demand_margin) * demand_kw], 1)
        stations = [_Station(problem, spec) for spec in problem.stations]
        prices = problem.tariff.prices(self._vectors)
        self._answers = [  # [station][vector][day]
            [[_Answers(station, price, day_kw) for day_kw in days_kw] for price in prices]
            for station, days_kw in zip(stations, demand_kw, strict=True)
        ]
        buses = list(problem.stations_by_bus)
        self._station_bus = [buses.index(station.bus) for station in problem.stations]
        self._tariffs = np.indices([len(prices)] * len(buses)).reshape(len(buses), -1).T
        # Over two days the ambiguity set is a segment, so one of its ends is the worst.
        self._ends = np.array(
            [problem.ambiguity.worst_distribution(day) for day in np.eye(self._scenarios)]
        )

    def best(self) -> Optimum | None:
        estimates = self._totals_without_feeder()
        best_total, best = np.inf, None
        order = np.argsort(estimates, kind="stable")
        for start in range(0, len(order), _TARIFFS_PER_BATCH):
            batch = order[start : start + _TARIFFS_PER_BATCH]
            batch = batch[estimates[batch] < best_total]
            if not len(batch):
                break
            for tariff in batch[self._may_be_secure(batch)]:
                if estimates[tariff] >= best_total:
                    break
                total = self._fitted_total(tariff) if self._cooperative else estimates[tariff]
                if total < best_total:
                    best_total, best = total, self._vectors[self._tariffs[tariff]]
        return None if best is None else Optimum(float(best_total), best)

    def _totals_without_feeder(self) -> Floats:
        """Per tariff: exact under worst-case ties, and a lower bound under cooperative ones."""
        sign = 1 if self._cooperative else -1
        day_costs = np.zeros((len(self._tariffs), self._scenarios))
        for by_vector, bus in zip(self._answers, self._station_bus, strict=True):
            costs = [
                [sign * day.least_by(sign * day.cost[None])[0] for day in days[: self._scenarios]]
                for days in by_vector
            ]
            day_costs += np.array(costs)[self._tariffs[:, bus]]
        totals: Floats = (day_costs @ self._ends.T).max(axis=1)
        return totals

    def _answers_to(self, tariff: int) -> list[tuple[_Answers, ...]]:
        """[day][station]."""
        chosen = self._tariffs[tariff][self._station_bus]
        by_station = [answers[k] for answers, k in zip(self._answers, chosen, strict=True)]
        return list(zip(*by_station, strict=True))

    def _may_be_secure(self, tariffs: Ints) -> Bools:
        """Exact under worst-case ties. Otherwise false where even the best tie fails a period."""
        ranges_kw = np.array(  # [tariff, day, station, least or most, period]
            [[[a.import_range_kw for a in day] for day in self._answers_to(k)] for k in tariffs]
        )
        broken = self._excess(ranges_kw.transpose(0, 1, 3, 4, 2)) > EXCESS_TOLERANCE
        failed = broken.all(axis=2) if self._cooperative else broken
        if self._cooperative:
            # A current can be too large one way at the least import, and the other at the most.
            reverses = self._excess(np.zeros((self._periods, len(self._answers)))) > 0
            failed &= ~(reverses & self._is_loading)
        return np.asarray(~failed.reshape(len(tariffs), -1).any(axis=1))

    @cached_property
    def _is_loading(self) -> Bools:
        feeder = self._problem.feeder
        counts = [2 * len(feeder.bus_ids), len(feeder.branch_ids)]
        return np.tile(np.repeat([False, True], counts), len(self._feeders))

    def _fitted_total(self, tariff: int) -> float:
        day_costs = []
        for answers in self._answers_to(tariff):
            if (cost := self._cheapest_that_fits(answers)) is None:
                return np.inf
            day_costs.append(cost)
        return float((self._ends @ day_costs[: self._scenarios]).max())

    def _cheapest_that_fits(self, answers: tuple[_Answers, ...]) -> float | None:
        """One day's least cost over the stations' optimal plans, by cutting planes."""
        starts = np.cumsum([0, *(len(a.cost) for a in answers)])
        grid = np.array([starts[k] + a.program.imports for k, a in enumerate(answers)]).T
        cost = np.concatenate([a.cost for a in answers])
        rows, bounds = (np.hstack([getattr(a, n) for a in answers]) for n in ("rows", "bounds"))
        matrix = sp.block_diag([a.matrix for a in answers], format="csc")
        lp = LinearProgram(matrix, (rows[0], rows[1]), (bounds[0], bounds[1]), cost)
        for _ in range(_MOST_ROUNDS):
            if (plan := lp.try_solve()) is None:
                return None
            import_kw = plan[grid]
            excess = self._excess(import_kw)
            if excess.max() <= EXCESS_TOLERANCE:
                return float(cost @ plan)
            nudges_kw = _NUDGE_KW * np.eye(len(answers))[:, None]
            rise = self._excess(import_kw + nudges_kw) - self._excess(import_kw - nudges_kw)
            for period, limit in np.argwhere(excess > EXCESS_TOLERANCE):
                slope = rise[:, period, limit] / (2 * _NUDGE_KW)
                scale = np.abs(slope).max()
                most_kw = (slope @ import_kw[period] - excess[period, limit]) / scale
                lp.highs.addRow(-np.inf, most_kw, len(slope), grid[period], slope / scale)
        raise RuntimeError("The oracle's cutting planes did not converge.")

    def _excess(self, import_kw: Floats) -> Floats:
        """[…, period, station] to […, period, limit], under each end of the base load in turn."""
        snapshots_kw = import_kw.reshape(-1, import_kw.shape[-1])
        period = np.arange(len(snapshots_kw)) % self._periods
        excess = [solve_flow(feeder, snapshots_kw, period).excess for feeder in self._feeders]
        return np.hstack(excess).reshape(*import_kw.shape[:-1], -1)
