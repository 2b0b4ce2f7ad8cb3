"""What given prices do on given days, under the worst tie."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from pydantic import BaseModel, Field

from models.arrays import Floats
from models.engine.assessment import assess
from models.engine.context import Context
from models.grid.feeder import Feeder
from models.grid.limits import EXCESS_TOLERANCE, limit_excess
from models.grid.power_flow import solve_flow
from models.problem import Problem
from models.results.tables import unpriced_import_kw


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
    problem: Problem, prices: Floats, dates: Sequence[dt.date], demand_kw: Floats
) -> list[PlayedDay]:
    """The problem's stations answer prices[bus, period] with demand_kw[station, day, period]."""
    problem = _on_days(problem, dates, demand_kw)
    answer = assess(Context(problem), prices)
    extremes_kw = np.array([answer.most_kw, answer.least_kw])
    return _days(problem, answer.purchase.sum(axis=0), answer.shed_kwh.sum(axis=0), extremes_kw)


def play_unpriced(
    problem: Problem, prices: Floats, dates: Sequence[dt.date], demand_kw: Floats
) -> list[PlayedDay]:
    """Vehicles charge on arrival and batteries rest. The prices only bill what is drawn."""
    problem = _on_days(problem, dates, demand_kw)
    import_kw = unpriced_import_kw(problem)
    fixed_kw = np.array([station.fixed_load_kw for station in problem.stations])[:, None]
    shed_kw = (demand_kw + fixed_kw - import_kw).clip(min=0)
    purchase = np.einsum("sdt,st->d", import_kw, prices[Context(problem).station_bus])
    step_h = problem.step_h
    return _days(problem, purchase * step_h, shed_kw.sum(axis=(0, 2)) * step_h, import_kw[None])


def _on_days(problem: Problem, dates: Sequence[dt.date], demand_kw: Floats) -> Problem:
    options = problem.options.model_copy(update={"ties": "worst_case"})
    return replace(
        problem, dates=tuple(dates), demand_kw=demand_kw, demand_margin=0, options=options
    )


def _days(
    problem: Problem, purchase: Floats, shed_kwh: Floats, extremes_kw: Floats
) -> list[PlayedDay]:
    """extremes_kw[extreme, station, day, period] are the imports that the feeder must bear."""
    losses, shedding = problem.loss_factor * purchase, problem.shedding_penalty * shed_kwh
    days = []
    for day, (date, demand_kwh) in enumerate(zip(problem.dates, problem.demand_kwh, strict=True)):
        secure, figures = _feeder_day(problem.feeder, extremes_kw[:, :, day])
        days.append(
            PlayedDay(
                date=date,
                secure=secure,
                total=purchase[day] + losses[day] + shedding[day],
                purchase=purchase[day],
                losses=losses[day],
                shedding=shedding[day],
                demand_kwh=demand_kwh,
                shed_kwh=max(0.0, shed_kwh[day]),
                **dict(figures),
            )
        )
    return days


def _feeder_day(feeder: Feeder, extremes_kw: Floats) -> tuple[bool, FeederFigures]:
    extremes, _, periods = extremes_kw.shape
    flow = solve_flow(feeder, np.hstack(list(extremes_kw)).T, np.tile(np.arange(periods), extremes))
    broken = limit_excess(feeder, flow) > EXCESS_TOLERANCE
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
