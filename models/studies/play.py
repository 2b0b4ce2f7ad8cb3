"""What given prices do on given days, under the worst tie."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from pydantic import BaseModel, Field

from models.arrays import Floats
from models.engine.assessment import Assessment, Decision
from models.engine.context import Context
from models.grid.feeder import LEAST, MOST, Feeder
from models.grid.limits import EXCESS_TOLERANCE
from models.grid.power_flow import solve_flow
from models.problem import Problem
from models.station.follower import CostParts


class FeederFigures(BaseModel):
    """Each is null where no period has a power flow."""

    min_voltage_pu: float | None
    max_voltage_pu: float | None
    voltage_swing_pu: float | None = Field(description="The most one bus moves within one day.")
    max_loading_percent: float | None
    voltage_violation_rate: float = Field(description="Share of bus-periods outside their limits.")


class CostFigures(BaseModel):
    """Per day."""

    total: float
    purchase: float
    losses: float
    shedding: float
    demand_kwh: float
    shed_kwh: float


class PlayedDay(FeederFigures, CostFigures):
    date: dt.date
    secure: bool


def play(
    problem: Problem, decision: Decision, dates: Sequence[dt.date], demand_kw: Floats
) -> list[PlayedDay]:
    """The problem's stations answer the tariff with demand_kw[station, day, period]."""
    problem = _on_days(problem, dates, demand_kw)
    answer = Assessment(Context.of(problem), decision)
    extremes_kw = np.array([answer.import_kw(MOST), answer.import_kw(LEAST)])
    return _days(problem, answer.costs, answer.shed_kwh, extremes_kw)


def play_unpriced(
    problem: Problem, decision: Decision, dates: Sequence[dt.date], demand_kw: Floats
) -> list[PlayedDay]:
    """Vehicles charge on arrival and batteries rest. The prices only bill what is drawn."""
    problem = _on_days(problem, dates, demand_kw)
    context, import_kw = Context.of(problem), problem.unpriced_import_kw
    shed_kw = (demand_kw + problem.fixed_load_kw[:, None] - import_kw).clip(min=0)
    shed_kwh, prices = shed_kw.sum(axis=2) * problem.step_h, problem.tariff.prices(decision.steps)
    parts = [
        follower.cost_parts(problem.step_h * kw @ (price + follower.spec.supply_price), kwh)
        for follower, price, kw, kwh in zip(
            context.followers, prices[context.station_bus], import_kw, shed_kwh, strict=True
        )
    ]
    return _days(problem, CostParts(*np.swapaxes(parts, 0, 1)), shed_kwh, import_kw[None])


def _on_days(problem: Problem, dates: Sequence[dt.date], demand_kw: Floats) -> Problem:
    options = problem.options.model_copy(update={"ties": "worst_case"})
    return replace(
        problem, dates=tuple(dates), demand_kw=demand_kw, demand_margin=0, options=options
    )


def _days(
    problem: Problem, costs: CostParts, shed_kwh: Floats, extremes_kw: Floats
) -> list[PlayedDay]:
    """extremes_kw[extreme, station, day, period] are the imports that the feeder must bear."""
    days = []
    for day, (date, demand_kwh) in enumerate(zip(problem.dates, problem.demand_kwh, strict=True)):
        secure, figures = _feeder_day(problem.feeder, extremes_kw[:, :, day])
        days.append(
            PlayedDay(
                date=date,
                secure=secure,
                **{name: part[:, day].sum() for name, part in costs._asdict().items()},
                demand_kwh=demand_kwh,
                shed_kwh=max(0.0, shed_kwh[:, day].sum()),
                **dict(figures),
            )
        )
    return days


def _feeder_day(feeder: Feeder, extremes_kw: Floats) -> tuple[bool, FeederFigures]:
    extremes, _, periods = extremes_kw.shape
    flow = solve_flow(feeder, np.hstack(list(extremes_kw)).T, np.tile(np.arange(periods), extremes))
    broken = flow.excess > EXCESS_TOLERANCE
    buses = len(feeder.bus_ids)
    outside = broken[:, : 2 * buses].reshape(extremes, periods, 2, buses).any(axis=(0, 2))
    voltage_pu, solved = flow.voltage_pu[flow.converged], flow.converged.any()
    return not broken.any(), FeederFigures(
        min_voltage_pu=voltage_pu.min() if solved else None,
        max_voltage_pu=voltage_pu.max() if solved else None,
        voltage_swing_pu=np.ptp(voltage_pu, axis=0).max() if solved else None,
        max_loading_percent=flow.loading_percent[flow.converged].max() if solved else None,
        voltage_violation_rate=outside.mean(),
    )
