"""Prices for one bus, and what its stations do at them: the columns of the search."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.grid.feeder import LEAST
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

    def __getitem__(self, chosen: Ints | Sequence[int]) -> "Candidates":
        return Candidates(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def __add__(self, other: "Candidates") -> "Candidates":
        names = [field.name for field in fields(self)]
        return Candidates(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in names))


@dataclass(frozen=True)
class Demands:
    """The days that candidates are played on, each by [station, day, period]."""

    typical_kw: Floats  # for the cost
    weights: Floats  # [distribution, typical day]
    secured_kw: Floats  # for the limits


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

    def play_on(self, demands: Demands) -> None:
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

    def costs(self, steps: Ints | Floats) -> tuple[Floats, Floats]:
        """Costs by [candidate, distribution], and the expected import by [candidate, period]."""
        price = steps * self._problem.tariff.resolution
        costs, import_kw = np.zeros((len(steps), len(self._weights))), np.zeros(steps.shape)
        for k, follower in enumerate(self.followers):
            bill = follower.decided_bill(price, self.cooperative)
            plans = self._responders[k].plans(self._typical[k], bill).value
            by_day = np.einsum("cdv,cv->cd", plans, follower.operator_cost(price))
            costs += self._problem.step_h * np.einsum("cd,wd->cw", by_day, self._weights)
            drawn_kw = plans[..., follower.program.imports]
            import_kw += np.einsum("cdt,d->ct", drawn_kw, self._weights[-1])
        return costs, import_kw

    def evaluate(self, steps: Ints, at_risk: Bools, room_kw: Floats, costs=None) -> Candidates:
        """Ties are played out in the [side, period]s at risk.

        Cooperative stations use them to keep within room_kw[period, day, station] instead.
        """
        price, imports = steps * self._problem.tariff.resolution, []
        for k, (follower, responder) in enumerate(
            zip(self.followers, self._responders, strict=True)
        ):
            program, tolerance = follower.program, self._problem.price_tolerance
            if self.cooperative:
                # A second block that costs less than a tie moves only what is free to move.
                nudged = price - TIE_PER_KWH / 4 * at_risk[LEAST]
                bill = program.with_tariff(program.fixed_bill, nudged, TIE_PER_KWH / 2)
                bounds = program.bounds(self._secured_kw[k], room_kw[..., k].T.clip(min=0))
                imports.append([responder.plans(bounds, bill).value[..., program.imports]] * 2)
            else:
                bill = follower.bill(price)
                imports.append(
                    responder.import_range_kw(self._secured[k], bill, at_risk, tolerance)
                )
        import_kw = np.ascontiguousarray(np.transpose(imports, (2, 1, 4, 3, 0)))
        return Candidates(steps, self.costs(steps)[0] if costs is None else costs, import_kw)
