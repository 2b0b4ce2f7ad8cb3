"""The figures behind a result: costs, voltages, plans, and the feeder without these prices."""

import numpy as np

from models.arrays import Floats
from models.engine.assessment import Assessment
from models.grid.extremes import Extremes
from models.grid.feeder import Feeder
from models.grid.limits import describe_limit
from models.problem import Problem
from models.schema.details import BusVoltages, Dispatch, Envelope, StationCost

_KW_DECIMALS = 4


def station_costs(assessment: Assessment) -> list[StationCost]:
    problem = assessment.context.problem
    demand_kwh = problem.demand_kw.sum(axis=2) * problem.step_h
    return [
        StationCost(
            date=date,
            station=station.id,
            purchase=assessment.purchase[k, day],
            losses=problem.loss_factor * assessment.purchase[k, day],
            shedding=problem.shedding_penalty * assessment.shed_kwh[k, day],
            total=assessment.station_costs[k, day],
            demand_kwh=demand_kwh[k, day],
            shed_kwh=assessment.shed_kwh[k, day],
        )
        for day, date in enumerate(problem.dates)
        for k, station in enumerate(problem.stations)
    ]


def bus_voltages(feeder: Feeder, stress: Extremes) -> list[BusVoltages]:
    """A period with no power flow on any day reads 0."""
    lowest, highest = np.nan_to_num(stress.lowest_pu), np.nan_to_num(stress.highest_pu)
    return [
        BusVoltages(bus=bus, min_voltage_pu=low.tolist(), max_voltage_pu=high.tolist())
        for bus, low, high in zip(feeder.bus_ids, lowest.T, highest.T, strict=True)
    ]


def dispatches(assessment: Assessment) -> list[Dispatch]:
    problem = assessment.context.problem
    planned = ("grid_kw", "ev_kw", "charge_kw", "discharge_kw", "shed_kw")
    series = {name: assessment.planned(name) for name in planned} | {
        "demand_kw": problem.demand_kw,
        "least_grid_kw": np.array([answer.least_kw for answer in assessment.answers]),
        "most_grid_kw": np.array([answer.most_kw for answer in assessment.answers]),
        "stored_kwh": assessment.planned("stored_kwh") * problem.step_h,
    }
    # Adding zero turns −0.0 into 0.0.
    rounded = {name: values.round(_KW_DECIMALS) + 0.0 for name, values in series.items()}
    return [
        Dispatch(
            station=station.id,
            date=date,
            **{name: values[k, day].tolist() for name, values in rounded.items()},
        )
        for k, station in enumerate(problem.stations)
        for day, date in enumerate(problem.dates)
    ]


def unpriced_import_kw(problem: Problem) -> Floats:
    """[station, day, period]: vehicles charge on arrival, as far as the limits let them."""
    return np.array(
        [
            (demand_kw.clip(max=station.charger_limit_kw) + station.fixed_load_kw).clip(
                max=station.grid_limit_kw
            )
            for station, demand_kw in zip(problem.stations, problem.demand_kw, strict=True)
        ]
    )


def envelope(feeder: Feeder, stress: Extremes) -> Envelope:
    worst_day = stress.excess.argmax(axis=1)[:, None]
    values = np.take_along_axis(stress.value, worst_day, axis=1)[:, 0]
    limits = np.take_along_axis(stress.limit, worst_day, axis=1)[:, 0]
    figures = [[None if np.isnan(value) else value for value in row] for row in values.tolist()]
    places = [
        [
            describe_limit(feeder, limit)[1] if figure else None
            for figure, limit in zip(row, row_limits, strict=True)
        ]
        for row, row_limits in zip(figures, limits.tolist(), strict=True)
    ]
    return Envelope(
        min_voltage_pu=figures[0],
        min_voltage_bus=places[0],
        max_voltage_pu=figures[1],
        max_voltage_bus=places[1],
        max_loading_percent=figures[2],
        max_loading_line=places[2],
    )
