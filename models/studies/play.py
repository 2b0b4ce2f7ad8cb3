"""What a published tariff does on given days, under the worst tie."""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from pydantic import BaseModel, Field

from models.arrays import Floats
from models.engine.assessment import Assessment
from models.grid.extremes import Extremes, extremes_of
from models.grid.feeder import Feeder
from models.grid.limits import EXCESS_TOLERANCE
from models.grid.tree import Complexes
from models.results.differences import DIFFERENCES, Situation
from models.solvers.parallel import in_parallel
from models.station.responses import Responder
from models.studies.noise import drawn_differences

DRAWN = "one difference for each station and day, drawn by the seed"


class FeederFigures(BaseModel):
    """Each is null where no period has a power flow."""

    min_voltage_pu: float | None
    max_voltage_pu: float | None
    voltage_swing_pu: float | None = Field(description="The most one bus moves within one day.")
    max_loading_percent: float | None
    voltage_violation_rate: float = Field(description="Share of bus-periods outside their limits.")


class CostFigures(BaseModel):
    """Per day."""

    purchase: float
    losses: float
    shedding: float
    total: float
    shed_kwh: float
    demand_kwh: float


class PlayedDay(FeederFigures, CostFigures):
    date: dt.date
    secure: bool
    differences: dict[str, str] = Field(default={}, description="By station, if it differed.")


class ExpectedCost(CostFigures):
    shedding_rate: float = Field(description="Expected energy shed over expected demand, 0 to 1.")

    @staticmethod
    def of(days: Sequence[PlayedDay], weights: Floats | None = None) -> "ExpectedCost":
        mean = {
            name: float(np.average([getattr(day, name) for day in days], weights=weights))
            for name in CostFigures.model_fields
        }
        rate = mean["shed_kwh"] / mean["demand_kwh"] if mean["demand_kwh"] else 0.0
        return ExpectedCost(**mean, shedding_rate=rate)


class Performance(FeederFigures, ExpectedCost):
    """Costs are the mean over the days, and the feeder's figures the worst."""

    day_count: int
    insecure_days: int

    @staticmethod
    def over(days: Sequence[PlayedDay]) -> "Performance":
        def worst(pick: Callable[[list[float]], float], name: str) -> float | None:
            known = [value for day in days if (value := getattr(day, name)) is not None]
            return pick(known) if known else None

        return Performance(
            **dict(ExpectedCost.of(days)),
            min_voltage_pu=worst(min, "min_voltage_pu"),
            max_voltage_pu=worst(max, "max_voltage_pu"),
            voltage_swing_pu=worst(max, "voltage_swing_pu"),
            max_loading_percent=worst(max, "max_loading_percent"),
            voltage_violation_rate=float(np.mean([day.voltage_violation_rate for day in days])),
            day_count=len(days),
            insecure_days=sum(not day.secure for day in days),
        )


def play(
    tariff: Assessment,
    dates: Sequence[dt.date],
    demand_kw: Floats,
    difference: str | None = None,
    base_load_kva: Complexes | None = None,
) -> list[PlayedDay]:
    """With demand_kw[station, day, period], and by default the expected base load.

    Margins and the price tolerance shaped the tariff, and have no part in what then happens.
    """
    problem, days = tariff.context.problem, []
    load_kva = problem.feeder.base_load_kva if base_load_kva is None else base_load_kva
    feeder = problem.feeder.under(load_kva)
    ids = [station.id for station in problem.stations]
    responders = [Responder(follower.program) for follower in tariff.context.followers]

    def answer(day: int, differing: dict[str, str], k: int) -> tuple[Floats, Floats]:
        station = Situation.of(tariff, k, demand_kw[k, [day]], tolerance=0)
        if differing:
            station = DIFFERENCES[differing[ids[k]]](station)
        every_period = np.ones((2, len(station.price)), bool)
        return _costs(station, responders[k]), station.import_range_kw(responders[k], every_period)

    for day, date in enumerate(dates):
        differing = dict.fromkeys(ids, difference) if difference else {}
        if difference == DRAWN:
            differing = drawn_differences(ids, problem.options.seed, date)
        answers = in_parallel(partial(answer, day, differing), range(len(ids)))
        costs, import_kw = zip(*answers, strict=True)
        extremes = extremes_of(feeder, np.stack(import_kw, axis=1))
        figures = dict(zip(CostFigures.model_fields, np.sum(costs, axis=0), strict=True))
        figures |= extremes.figures | _voltage_figures(feeder, extremes)
        secure = not extremes.harm.any()
        days.append(PlayedDay(date=date, secure=secure, differences=differing, **figures))
    return days


def _costs(station: Situation, responder: Responder) -> Floats:
    """In the order of CostFigures, for the plan that is dearest to the operator."""
    follower, price = station.follower, station.price
    tie_break = follower.decided_bill(price, cooperative=False) - follower.bill(price)
    plan_kwh = station.step_h * responder.plans(station.bounds, station.bill + tie_break[None])[0]
    shed_kwh = plan_kwh[..., follower.program.shed].clip(min=0).sum()
    parts = follower.cost_parts((plan_kwh * follower.purchase(price)).sum(), shed_kwh)
    return np.array([*parts, shed_kwh, station.step_h * station.demand_kw.sum()])


def _voltage_figures(feeder: Feeder, day: Extremes) -> dict[str, float | None]:
    swing_pu = (np.fmax.reduce(day.highest_pu) - np.fmin.reduce(day.lowest_pu)).max()
    past_pu = np.fmax(feeder.min_voltage_pu - day.lowest_pu, day.highest_pu - feeder.max_voltage_pu)
    collapsed = np.isinf(day.excess.max(axis=(0, 1)))
    return {
        "voltage_swing_pu": None if np.isnan(swing_pu) else swing_pu,
        "voltage_violation_rate": ((past_pu > EXCESS_TOLERANCE) | collapsed[:, None]).mean(),
    }
