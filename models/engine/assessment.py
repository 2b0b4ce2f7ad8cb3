"""The subproblem: what given prices really do, at every station, on every day."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from models.arrays import Floats
from models.engine.context import Context
from models.engine.cooperation import cooperative_plans
from models.engine.parallel import in_parallel
from models.grid.extremes import Extremes, extremes_of
from models.station.responses import OptimalPlans, Ties, optimal_plans


@dataclass(frozen=True)
class StationAnswer:
    """One station at one price. Each figure is worked out when first needed."""

    price: Floats
    optimal: OptimalPlans
    operator_cost: Floats

    @cached_property
    def ties(self) -> Ties:
        return Ties(self.optimal)

    @cached_property
    def dearest_plan(self) -> Floats:
        return self.ties.cheapest_plan(-self.operator_cost)

    @property
    def most_kw(self) -> Floats:
        return self.ties.most_import_kw()

    @property
    def least_kw(self) -> Floats:
        return self.ties.least_import_kw()


@dataclass(frozen=True)
class Assessment:
    """Arrays by day cover the context's days, margin days included; costs, the scenario days."""

    context: Context
    prices: Floats  # [bus, period]
    answers: Sequence[StationAnswer]

    @cached_property
    def plans(self) -> list[Floats]:
        """Per station, [day, column]: the plans that carry the cost."""
        if not self.context.cooperative:
            return [answer.dearest_plan for answer in self.answers]
        return cooperative_plans(
            self.context.problem.feeder,
            [answer.optimal for answer in self.answers],
            [answer.ties.cheapest_plan(answer.operator_cost) for answer in self.answers],
            [answer.operator_cost for answer in self.answers],
        )

    def planned(self, variable: str) -> Floats:
        """[station, day, period] of a Pyomo variable, in kW; zero for a station without it."""
        absent = np.zeros(self.context.demand_kw.shape[1:])
        return np.array(
            [
                plan[:, program.columns[variable]] if variable in program.columns else absent
                for plan, program in zip(self.plans, self.context.programs, strict=True)
            ]
        )

    @cached_property
    def most_kw(self) -> Floats:
        """[station, day, period]: the largest import that security has to allow for."""
        if self.context.cooperative:
            return self.planned("grid_kw")
        return np.array(in_parallel(lambda answer: answer.most_kw, self.answers))

    @cached_property
    def least_kw(self) -> Floats:
        if self.context.cooperative:
            return self.most_kw
        return np.array(in_parallel(lambda answer: answer.least_kw, self.answers))

    @cached_property
    def stress(self) -> Extremes:
        """On the scenario days, at the largest and at the smallest imports."""
        if self.context.cooperative:
            return self._stress_at_most
        least_kw = self.least_kw[:, : self.context.scenario_count]
        return self._stress_at_most.worse_of(extremes_of(self.context.problem.feeder, least_kw))

    @cached_property
    def _stress_at_most(self) -> Extremes:
        most_kw = self.most_kw[:, : self.context.scenario_count]
        return extremes_of(self.context.problem.feeder, most_kw)

    @cached_property
    def harm(self) -> Floats:
        """Per day; 0 where every limit holds."""
        context = self.context
        feeder, count = context.problem.feeder, context.scenario_count
        both_ways = context.low_import_can_harm
        harm = (self.stress if both_ways else self._stress_at_most).harm
        if not context.problem.demand_margin:
            return harm
        raised = extremes_of(feeder, self.most_kw[:, count:])
        if both_ways:
            raised = raised.worse_of(extremes_of(feeder, self.least_kw[:, count:]))
        return np.concatenate([harm, raised.harm])

    @property
    def secure(self) -> bool:
        return not self.harm[: self.context.scenario_count].any()

    @property
    def margin_held(self) -> bool:
        return not self.harm.any()

    @cached_property
    def purchase(self) -> Floats:
        """[station, scenario day]."""
        context = self.context
        grid_kwh = self.planned("grid_kw")[:, : context.scenario_count] * context.problem.step_h
        purchase: Floats = np.einsum("sdt,st->sd", grid_kwh, self.prices[context.station_bus])
        return purchase

    @cached_property
    def shed_kwh(self) -> Floats:
        """[station, scenario day]."""
        shed_kw = self.planned("shed_kw")[:, : self.context.scenario_count]
        shed_kwh: Floats = shed_kw.sum(axis=2) * self.context.problem.step_h
        return shed_kwh

    @cached_property
    def station_costs(self) -> Floats:
        """The operator's cost by [station, scenario day]."""
        problem = self.context.problem
        return (1 + problem.loss_factor) * self.purchase + problem.shedding_penalty * self.shed_kwh

    @property
    def day_costs(self) -> Floats:
        costs: Floats = self.station_costs.sum(axis=0)
        return costs

    @cached_property
    def distribution(self) -> Floats:
        """The weights on the scenario days that make these prices dearest."""
        return self.context.problem.ambiguity.worst_distribution(self.day_costs)

    @property
    def total(self) -> float:
        return float(self.distribution @ self.day_costs)

    @property
    def rank(self) -> tuple[float, bool, float]:
        """Lower is better: least harm, then the margin held, then least cost."""
        harm = float(self.harm[: self.context.scenario_count].sum())
        return round(harm, 6) + (harm > 0), not self.margin_held, self.total


def assess(context: Context, prices: Floats, earlier: Assessment | None = None) -> Assessment:
    """Stations whose price is that of the earlier assessment are not solved again."""
    if (
        earlier is not None
        and earlier.context is context
        and np.array_equal(earlier.prices, prices)
    ):
        return earlier
    answers = []
    for station, price in enumerate(prices[context.station_bus]):
        if earlier is not None and np.array_equal(earlier.answers[station].price, price):
            answers.append(earlier.answers[station])
            continue
        optimal = optimal_plans(context.programs[station], context.demand_kw[station], price)
        answers.append(StationAnswer(price, optimal, context.operator_cost(station, price)))
    return Assessment(context, prices, answers)
