"""The figures behind a result: costs, voltages, plans, and the feeder without these prices."""

import numpy as np

from models.engine.assessment import Assessment
from models.grid.extremes import Extremes
from models.grid.feeder import LEAST, MOST, Feeder
from models.schema.details import BusVoltages, Dispatch, Envelope, StationCost

_KW_DECIMALS = 4


def station_costs(assessment: Assessment) -> list[StationCost]:
    problem = assessment.context.problem
    demand_kwh = problem.demand_kw.sum(axis=2) * problem.step_h
    return [
        StationCost(
            date=date,
            station=station.id,
            **{name: part[k, day] for name, part in assessment.costs._asdict().items()},
            demand_kwh=demand_kwh[k, day],
            shed_kwh=assessment.shed_kwh[k, day],
        )
        for day, date in enumerate(problem.dates)
        for k, station in enumerate(problem.stations)
    ]


def bus_voltages(feeder: Feeder, extremes: Extremes) -> list[BusVoltages]:
    """A period with no power flow on any day reads 0."""
    lowest, highest = np.nan_to_num(extremes.lowest_pu), np.nan_to_num(extremes.highest_pu)
    return [
        BusVoltages(bus=bus, min_voltage_pu=low.tolist(), max_voltage_pu=high.tolist())
        for bus, low, high in zip(feeder.bus_ids, lowest.T, highest.T, strict=True)
    ]


def dispatches(assessment: Assessment) -> list[Dispatch]:
    problem = assessment.context.problem
    planned = ("grid_kw", "ev_kw", "charge_kw", "discharge_kw", "shed_kw")
    series = {name: assessment.planned(name) for name in planned} | {
        "demand_kw": problem.demand_kw,
        "least_grid_kw": assessment.extreme_import_kw(LEAST),
        "most_grid_kw": assessment.extreme_import_kw(MOST),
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


def envelope(feeder: Feeder, extremes: Extremes) -> Envelope:
    worst_day = extremes.excess.argmax(axis=1)[:, None]
    values = np.take_along_axis(extremes.value, worst_day, axis=1)[:, 0]
    limits = np.take_along_axis(extremes.limit, worst_day, axis=1)[:, 0]
    figures = [[None if np.isnan(value) else value for value in row] for row in values.tolist()]
    places = [
        [
            feeder.limits.place[limit] if figure else None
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
