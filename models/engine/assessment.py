"""The subproblem: what a tariff really does, at every station, on every day."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from models.arrays import Floats, Ints
from models.engine.context import Context
from models.engine.cooperation import cooperative_plans
from models.grid.extremes import Extremes, extremes_of
from models.grid.feeder import LEAST, MOST
from models.solvers.parallel import in_parallel
from models.station.follower import CostParts
from models.station.program import Bounds
from models.station.responses import Responder


@dataclass(frozen=True, eq=False)
class Decision:
    """What the operator publishes."""

    steps: Ints  # [bus, period]: prices, in steps of the resolution
    limit_kw: Floats | None = None  # [station, period], where the tariff has an excess price

    def same_as(self, other: "Decision") -> bool:
        return np.array_equal(self.steps, other.steps) and np.array_equal(
            np.asarray(self.limit_kw), np.asarray(other.limit_kw)
        )


@dataclass(frozen=True, eq=False)
class Assessment:
    """Each figure is worked out when first needed. `margins` counts as in Day."""

    context: Context
    decision: Decision
    _known: dict[tuple[str, int, int], Floats] = field(default_factory=dict, init=False)
    _plans: dict[int, list[Floats]] = field(default_factory=dict, init=False)

    @cached_property
    def prices(self) -> Floats:
        """[bus, period]."""
        return self.context.problem.tariff.prices(self.decision.steps)

    def price(self, station: int) -> Floats:
        price: Floats = self.prices[self.context.station_bus[station]]
        return price

    def bounds(self, station: int, demand_kw: Floats) -> Bounds:
        limit_kw = None if self.decision.limit_kw is None else self.decision.limit_kw[station]
        return self.context.followers[station].program.bounds(demand_kw, limit_kw)

    @property
    def plans(self) -> list[Floats]:
        """Per station, [scenario day, variable]: the plans that carry the cost."""
        return self.plans_with(margins=0)

    def plans_with(self, margins: int) -> list[Floats]:
        if margins not in self._plans:
            self._plans[margins] = self._solve_plans(margins)
        return self._plans[margins]

    def _solve_plans(self, margins: int) -> list[Floats]:
        context = self.context
        demand_kw = context.demand_kw(context.every_day(margins))
        if context.cooperative:
            stations = range(len(demand_kw))
            bounds = [self.bounds(station, demand_kw[station]) for station in stations]
            return cooperative_plans(context, bounds, self.prices[context.station_bus])

        def dearest(station: int) -> Floats:
            follower = context.followers[station]
            bill = follower.decided_bill(self.price(station)[None], cooperative=False)
            bounds = self.bounds(station, demand_kw[station])
            plans: Floats = Responder(follower.program).plans(bounds, bill).value[0]
            return plans

        return in_parallel(dearest, range(len(demand_kw)))

    def planned(self, variable: str) -> Floats:
        """[station, day, period] of a Pyomo variable, in kW; zero for a station without it."""
        absent = np.zeros(self.context.problem.demand_kw.shape[1:])
        columns = [follower.program.columns.get(variable) for follower in self.context.followers]
        pairs = zip(self.plans, columns, strict=True)
        return np.array([absent if own is None else plan[:, own] for plan, own in pairs])

    def extreme_import_kw(self, side: int, margins: int = 0) -> Floats:
        """[station, day, period], over all ties and all prices within the tolerance."""
        context, problem = self.context, self.context.problem
        if ("extreme", side, margins) not in self._known:
            demand_kw = context.demand_kw(context.every_day(margins))
            wanted = np.zeros((2, len(problem.periods)), bool)
            wanted[side] = True

            def extreme(station: int) -> Floats:
                follower = context.followers[station]
                range_kw = Responder(follower.program).import_range_kw(
                    self.bounds(station, demand_kw[station]),
                    follower.bill(self.price(station)[None]),
                    wanted,
                    problem.price_tolerance,
                )
                return np.array(range_kw[side, 0])

            found = in_parallel(extreme, range(len(demand_kw)))
            self._known["extreme", side, margins] = np.array(found)
        return self._known["extreme", side, margins]

    def import_kw(self, side: int, margins: int = 0) -> Floats:
        """[station, day, period]: the import that security has to allow for."""
        if not self.context.cooperative:
            return self.extreme_import_kw(side, margins)
        pairs = zip(self.plans_with(margins), self.context.followers, strict=True)
        return np.array([plan[:, follower.program.imports] for plan, follower in pairs])

    @cached_property
    def _extremes_that_can_harm(self) -> Extremes:
        import_kw = [self.import_kw(side) for side in self.context.sides]
        return extremes_of(self.context.problem.feeder, import_kw)

    @cached_property
    def extremes(self) -> Extremes:
        """On the scenario days, at the largest and at the smallest imports."""
        if LEAST in self.context.sides:
            return self._extremes_that_can_harm
        lightest = self.context.problem.feeder.by_side[LEAST]
        return self._extremes_that_can_harm.worse_of(extremes_of(lightest, [self.import_kw(LEAST)]))

    def harm(self, margins: int = 0) -> Floats:
        """Per day, how far the limits are broken; 0 where all hold."""
        if not margins:
            return self._extremes_that_can_harm.harm
        if ("harm", MOST, margins) not in self._known:
            import_kw = [self.import_kw(side, margins) for side in self.context.sides]
            harm = extremes_of(self.context.problem.feeder, import_kw).harm
            self._known["harm", MOST, margins] = harm
        return self._known["harm", MOST, margins]

    @cached_property
    def harm_at_limits(self) -> float:
        """With every station drawing its import limit at once, if the tariff has such limits."""
        if (limit_kw := self.decision.limit_kw) is None:
            return 0.0
        return float(extremes_of(self.context.problem.feeder, [limit_kw[:, None]] * 2).harm[0])

    @property
    def secure(self) -> bool:
        return not (self.harm_at_limits or self.harm().any())

    def holds(self, margins: int) -> bool:
        """More demand need not mean more import in every period, so lesser margins count too."""
        raised = range(margins if self.context.problem.demand_margin else 0, 0, -1)
        return self.secure and not any(self.harm(count).any() for count in raised)

    @cached_property
    def shed_kwh(self) -> Floats:
        """[station, scenario day]."""
        shed_kwh: Floats = self.planned("shed_kw").sum(axis=2) * self.context.problem.step_h
        return shed_kwh

    @cached_property
    def costs(self) -> CostParts:
        """The operator's, each by [station, scenario day]."""
        step_h, parts = self.context.problem.step_h, []
        for k, (follower, plan) in enumerate(zip(self.context.followers, self.plans, strict=True)):
            purchase = step_h * np.einsum("dv,v->d", plan, follower.purchase(self.price(k)))
            parts.append(follower.cost_parts(purchase, self.shed_kwh[k]))
        return CostParts(*np.swapaxes(parts, 0, 1))

    @property
    def day_costs(self) -> Floats:
        costs: Floats = self.costs.total.sum(axis=0)
        return costs

    @cached_property
    def distribution(self) -> Floats:
        """The weights on the scenario days that make this tariff dearest."""
        return self.context.problem.ambiguity.worst_distribution(self.day_costs)

    @property
    def total(self) -> float:
        return float(self.distribution @ self.day_costs)

    @property
    def rank(self) -> tuple[float, bool, float]:
        """Lower is better: least harm, then the margin held, then least cost."""
        harm = float(self.harm().sum()) + self.harm_at_limits
        return round(harm, 6) + (harm > 0), not self.holds(margins=1), self.total
