"""Each station's import and state of charge."""

from collections import defaultdict
from typing import Any

import numpy as np

from app.report import figures
from app.report.charts import Table
from app.report.figures import Figure, Trace, steps, titled
from app.report.priced_day import PricedDay
from models.arrays import Floats
from models.schema import Station
from models.schema.details import Dispatch
from models.schema.result import Scenario

# Stations × days × periods. Past this the page holds only the days of highest demand.
MOST_PLAN_POINTS = 100_000


def shown_days(day: PricedDay) -> list[Scenario]:
    """Highest demand first."""
    count = max(1, MOST_PLAN_POINTS // (len(day.request.stations) * len(day.times)))
    return sorted(day.result.scenarios, key=lambda scenario: -scenario.demand_kwh)[:count]


def station_series(day: PricedDay, shown: list[Scenario]) -> list[dict[str, Any]]:
    """Per station, what the page puts into the two charts below, by each trace's `meta`."""
    plans: dict[str, list[Dispatch]] = defaultdict(list)
    for plan in day.outcome.dispatch:
        plans[plan.station].append(plan)
    limit_kw = {entry.station: entry.import_limit_kw for entry in day.result.import_limits}
    return [
        _series(station, plans[station.id], shown) | {"limit": limit_kw[station.id]}
        for station in day.request.stations
    ]


def _series(station: Station, plans: list[Dispatch], shown: list[Scenario]) -> dict[str, Any]:
    def stacked(name: str) -> Floats:
        return np.array([getattr(plan, name) for plan in plans])

    by_day = {"grid": stacked("grid_kw"), "demand": stacked("demand_kw")}
    bands = {"least": stacked("least_grid_kw").min(0), "most": stacked("most_grid_kw").max(0)}
    if station.storage and station.storage.capacity_kwh:
        by_day["soc"] = 100 * stacked("stored_kwh") / station.storage.capacity_kwh
        bands |= {"least_soc": by_day["soc"].min(0), "most_soc": by_day["soc"].max(0)}
    row_of = {plan.date: row for row, plan in enumerate(plans)}
    return {key: values.round(1) for key, values in bands.items()} | {
        "days": [
            {key: values[row_of[scenario.date]].round(1) for key, values in by_day.items()}
            for scenario in shown
        ]
    }


def _band(low: str, high: str) -> list[Trace]:
    return [
        steps("Least, any day", figures.BAND, 0, meta=low, showlegend=False),
        steps("Range over all days", figures.BAND, 0, meta=high, fill="tonexty")
        | {"fillcolor": figures.BAND, "hovertemplate": "Most, any day : %{y}<extra></extra>"},
    ]


def _chart(day: PricedDay, traces: list[Trace], yaxis: dict[str, Any]) -> Figure:
    layout = {"hovermode": "x unified", "legend": {"traceorder": "reversed"}}
    return {
        "data": [trace | {"x": day.times} for trace in traces],
        "layout": layout | {"xaxis": day.time_axis(), "yaxis": yaxis},
    }


def import_chart(day: PricedDay) -> Figure:
    traces = [
        *_band("least", "most"),
        steps("Import limit", figures.RED, 1.5, "dash", meta="limit"),
        steps("Vehicles' demand", figures.MUTED, 1.5, "dot", meta="demand"),
        steps("Import", figures.BLUE, 2.5, meta="grid"),
    ]
    return _chart(day, traces, titled("kW", rangemode="tozero"))


def charge_chart(day: PricedDay) -> Figure:
    traces = [*_band("least_soc", "most_soc"), steps("State of charge", figures.TEAL, meta="soc")]
    sloped = [trace | {"line": trace["line"] | {"shape": "linear"}} for trace in traces]
    return _chart(day, sloped, titled("% of capacity, at the period's end", range=[-3, 103]))


def station_table(day: PricedDay, series: list[dict[str, Any]]) -> Table:
    weight = {scenario.date: scenario.probability for scenario in day.result.scenarios}
    expected: dict[str, Floats] = defaultdict(lambda: np.zeros(3))
    for cost in day.outcome.costs:
        figures_of_day = np.array([cost.demand_kwh, cost.shed_kwh, cost.total])
        expected[cost.station] += weight[cost.date] * figures_of_day
    rows = []
    for station, own in zip(day.request.stations, series, strict=True):
        demand_kwh, shed_kwh, total = expected[station.id]
        power_kw = max(own["most"]), min(own["limit"]), max(own["limit"])
        amounts = [f"{amount:z,.1f}" for amount in (*power_kw, demand_kwh, shed_kwh)]
        rows.append([station.id, station.bus, *amounts, f"{total:z,.2f}"])
    columns = ["Station", "Bus", "Peak import, kW", "Lowest limit, kW", "Highest limit, kW"]
    columns += ["Demand, kWh", "Shed, kWh", f"Cost, {day.result.currency}"]
    note = "Demand, shedding and cost are expectations under the worst-case weights."
    return Table("All stations and their import limits", columns, rows, note)
