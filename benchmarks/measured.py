"""Requests made of measurements: `python -m benchmarks.measured TABLE.csv FOLDER`.

The table has a row per hour, in whole days, with the columns time, temperature_c, price_per_kwh and
substation_mw, and one ending in _kw for each of four charging sites. See docs/benchmarks.md.
"""

import csv
import json
from pathlib import Path

import numpy as np
import typer

from app.example import example_request
from benchmarks.generated import Document

_HISTORY_DAYS = 28
# A day is priced the day before, when the last whole day is the one before that.
_LEAD_DAYS = 2
_SITE_KWH_PER_DAY = 1500
_PEAK_SHARE_OF_NOMINAL_LOAD = 0.9
_PLACES = (("33", 6), ("18", 4), ("8", 3), ("14", 2))  # bus, and hours that vehicles may wait


def measured_requests(table: Path, count: int) -> list[Document]:
    """For evenly spread days, on the example's feeder, with the market's prices as the floor."""
    with table.open() as file:
        names, *rows = csv.reader(file)
    by_day = dict(zip(names, np.array(rows).T.reshape(len(names), -1, 24), strict=True))
    times = by_day.pop("time")
    columns = {name: values.astype(float) for name, values in by_day.items()}
    load = columns["substation_mw"] / columns["substation_mw"].max() * _PEAK_SHARE_OF_NOMINAL_LOAD
    sites = {
        name: kw * _SITE_KWH_PER_DAY / 24 / kw.mean()
        for name, kw in columns.items()
        if name.endswith("_kw")
    }

    def request(day: int) -> Document:
        history = np.arange(-_HISTORY_DAYS, 0) + day - _LEAD_DAYS + 1
        hours, network = times[history].ravel().tolist(), example_request()["network"]
        network["profiles"] = dict.fromkeys(network["profiles"], load[day - 7].round(4).tolist())
        weather = {
            "time": hours,
            "temperature_c": columns["temperature_c"][history].ravel().tolist(),
        }
        return {
            "day": times[day, 0][:10],
            "timezone": "UTC",
            "currency": "EUR",
            "weather": {"history": weather | {"precipitation_mm": [0] * len(hours)}},
            "network": network,
            "stations": [
                _station(name, *place)
                | {"metered": _meter(hours, kw[history].ravel().round(1).tolist())}
                for (name, kw), place in zip(sites.items(), _PLACES, strict=True)
            ],
            "tariff": {"floor": columns["price_per_kwh"][day].tolist(), "cap": 1.0},
        }

    days = np.linspace(_HISTORY_DAYS + _LEAD_DAYS, len(times) - 1, count)
    return [request(round(day)) for day in days]


def _station(name: str, bus: str, flexibility_hours: int) -> Document:
    limits = {"charger_limit_kw": 400, "grid_limit_kw": 450, "fixed_load_kw": 10}
    storage = {"capacity_kwh": 200, "power_kw": 100}
    return {
        "id": name,
        "bus": bus,
        "flexibility_hours": flexibility_hours,
        "storage": storage,
    } | limits


def _meter(hours: list[str], energy_kwh: list[float]) -> Document:
    return {"time": hours, "energy_kwh": energy_kwh, "interval_minutes": 60}


def main(table: Path, folder: Path, days: int = 5) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for request in measured_requests(table, days):
        (folder / f"measured-{request['day']}.json").write_text(json.dumps(request))


if __name__ == "__main__":
    typer.run(main)
