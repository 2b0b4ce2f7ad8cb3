"""Prices for one bus, and what its stations do at them: the columns of the search."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.engine.context import Context, Day
from models.grid.feeder import LEAST, MOST
from models.problem import Problem
from models.station.follower import Follower
from models.station.program import TIE_PER_KWH
from models.station.responses import Responder


@dataclass(frozen=True)
class Candidates:
    steps: Ints  # [candidate, period]
    costs: Floats  # [candidate, distribution]
    import_kw: Floats  # [candidate, side, period, day, station of the bus]

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, chosen: Ints | Sequence[int] | slice) -> "Candidates":
        return Candidates(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def __add__(self, other: "Candidates") -> "Candidates":
        names = [field.name for field in fields(self)]
        return Candidates(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in names))


@dataclass(frozen=True)
class Demands:
    """The days that candidates are played on. Demands are by [station, day, period]."""

    typical_kw: Floats  # for the cost; the first is the mean day, which has no weight of its own
    weights: Floats  # [distribution, typical day]
    secured: Sequence[Day]
    secured_kw: Floats  # for the limits

    @classmethod
    def of(
        cls,
        context: Context,
        days: Sequence[Day],
        distributions: Sequence[Floats],
        deviation: float,
    ) -> "Demands":
        """`deviation` is SearchParameters.typical_deviation."""
        typical = context.typical_days(distributions, context.days_worth_telling_apart(deviation))
        with_mean = typical._replace(shares=np.vstack([distributions[-1], typical.shares]))
        typical_kw = with_mean.of(context.problem.demand_kw)
        return cls(typical_kw, typical.weights, days, context.demand_kw(days))


class Bus:
    """The stations that share one price."""

    def __init__(
        self,
        problem: Problem,
        stations: Sequence[int],
        followers: Sequence[Follower],
        limit_kw: Floats | None,
    ) -> None:
        self.stations, self._problem = list(stations), problem
        self.followers = [followers[station] for station in stations]
        self.grid_limit_kw = max(sum(f.spec.grid_limit_kw for f in self.followers), 1e-9)
        self._limit_kw = [None if limit_kw is None else limit_kw[k] for k in stations]
        self._responders = [Responder(follower.program) for follower in self.followers]
        # Under import limits the search takes no tie to be shared out, which errs on the safe side.
        self.cooperative = problem.options.ties == "cooperative" and limit_kw is None
        self._days: Sequence[Day] = ()

    def unplayed(self, steps: Ints) -> Candidates:
        import_kw = np.empty((len(steps), 2, steps.shape[1], 0, len(self.stations)))
        return Candidates(steps, np.empty((len(steps), 0)), import_kw)

    def replayed(self, pool: Candidates, demands: Demands, at_risk: Bools, best: int) -> Candidates:
        """The pool on other days. Those that it has been played on are not played again."""
        known = {day: position for position, day in enumerate(self._days)}
        self.play_on(demands)
        old = np.array([day in known for day in self._days])
        import_kw = np.empty((*pool.import_kw.shape[:3], len(old), len(self.stations)))
        import_kw[:, :, :, old] = pool.import_kw[
            :, :, :, [known[d] for d in self._days if d in known]
        ]
        # On a new day, cooperative stations aim to draw no more than the best candidate has.
        room_kw = pool.import_kw[best, MOST].max(axis=1, keepdims=True, initial=0) + np.zeros(
            (len(old), 1)
        )
        import_kw[:, :, :, ~old] = self.import_kw(
            pool.steps, np.flatnonzero(~old), at_risk, room_kw
        )
        return Candidates(pool.steps, self.costs(pool.steps), import_kw)

    def play_on(self, demands: Demands) -> None:
        self._days = demands.secured
        self._weights, self._secured_kw = demands.weights, demands.secured_kw[self.stations]
        self._typical, self._secured = (
            [
                follower.program.bounds(demand_kw[station], limit_kw)
                for follower, station, limit_kw in zip(
                    self.followers, self.stations, self._limit_kw, strict=True
                )
            ]
            for demand_kw in (demands.typical_kw, demands.secured_kw)
        )

    def on_mean_day(self, steps: Ints | Floats) -> tuple[Floats, Floats]:
        """A quick estimate of the cost by [candidate], and of the import by [candidate, period]."""
        costs, import_kw = self._played(steps, slice(1))
        return costs[:, 0], import_kw[:, 0]

    def costs(self, steps: Ints) -> Floats:
        """[candidate, distribution]."""
        costs: Floats = np.einsum(
            "cd,wd->cw", self._played(steps, slice(1, None))[0], self._weights
        )
        return costs

    def _played(self, steps: Ints | Floats, days: slice) -> tuple[Floats, Floats]:
        price, costs, imports_kw = self._problem.tariff.per_kwh(steps), [], []
        for follower, responder, bounds in zip(
            self.followers, self._responders, self._typical, strict=True
        ):
            plans = responder.plans(
                bounds.on(days), follower.decided_bill(price, self.cooperative)
            ).value
            costs.append(np.einsum("cdv,cv->cd", plans, follower.operator_cost(price)))
            imports_kw.append(plans[..., follower.program.imports])
        return self._problem.step_h * np.sum(costs, axis=0), np.sum(imports_kw, axis=0)

    def import_kw(self, steps: Ints, days: Ints, at_risk: Bools, room_kw: Floats) -> Floats:
        """As in Candidates, on some secured days. Ties are played out in the periods at risk.

        Cooperative stations use them to keep within room_kw[period, day, station] instead.
        """
        price, imports = self._problem.tariff.per_kwh(steps), []
        for k, follower in enumerate(self.followers):
            program, responder = follower.program, self._responders[k]
            if self.cooperative:
                # A second block that costs less than a tie moves only what is free to move.
                nudged = price - TIE_PER_KWH / 4 * at_risk[LEAST]
                bill = program.with_tariff(program.fixed_bill, nudged, TIE_PER_KWH / 2)
                bounds = program.bounds(
                    self._secured_kw[k, days], room_kw[:, days, k].T.clip(min=0)
                )
                imports.append(
                    np.array([responder.plans(bounds, bill).value[..., program.imports]] * 2)
                )
            else:
                bounds, tolerance = self._secured[k].on(days), self._problem.price_tolerance
                imports.append(
                    responder.import_range_kw(bounds, follower.bill(price), at_risk, tolerance)
                )
        return np.transpose(imports, (2, 1, 4, 3, 0))

    def shadow_steps(self, steps: Ints, days: Ints, room_kw: Floats) -> Floats:
        """[candidate, period]: the rise at which the stations would choose to fit their room."""
        rules, rises = self._problem.tariff, []
        for k, (follower, responder) in enumerate(
            zip(self.followers, self._responders, strict=True)
        ):
            bounds, imports = self._secured[k].on(days), follower.program.imports
            limit_kw = bounds.upper[:, imports]
            most_kw = np.clip(room_kw[:, days, k].T, follower.spec.fixed_load_kw, limit_kw)
            bounds.upper[:, imports] = most_kw
            reduced_cost = responder.plans(bounds, follower.bill(rules.per_kwh(steps))).reduced_cost
            rises.append(np.where(most_kw < limit_kw, -reduced_cost[..., imports], 0).max(axis=1))
        shadow: Floats = np.max(rises, axis=0).clip(min=0) / rules.resolution
        return shadow
