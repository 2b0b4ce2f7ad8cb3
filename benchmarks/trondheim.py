"""Calibrate on Trondheim's apartment charging, and set its temperature curve beside Geotab's.

    python -m benchmarks.trondheim SESSIONS.csv DAILY_WEATHER.csv GEOTAB.csv

docs/metered-demand.md credits the three files and gives the figures.
"""

import argparse
import csv
import datetime as dt
from itertools import pairwise
from pathlib import Path

import numpy as np

from app.formats.metered import MeteredOptions, read_metered
from app.formats.source import SourceFile
from models.arrays import Floats
from models.clock import HOURS, build_clock
from models.demand.calibration import calibrate_station, metered_sample
from models.demand.consumption import consumption_kwh_per_km
from models.demand.history import read_history
from models.schema import Fleet, Station, WeatherSeries

ZONE = "Europe/Oslo"
BAND_EDGES_C = (-15, -5, 0, 5, 10, 15, 30)
REFERENCE_BAND = 4
RESAMPLES = 2000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("sessions", "weather", "geotab"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--charging-power-kw", type=float, default=3.6)
    arguments = parser.parse_args()

    source = SourceFile(arguments.sessions.name, arguments.sessions.read_bytes())
    records = read_metered([source], MeteredOptions(timezone=ZONE)).data
    station = Station.model_validate(
        {"id": "Trondheim", "bus": "none", "charger_limit_kw": 0, "grid_limit_kw": 0}
        | {"metered": records | {"charging_power_kw": arguments.charging_power_kw}}
    )
    clock = build_clock(dt.date(2020, 2, 1), ZONE, 60)
    history = read_history(_flat_hours(arguments.weather), [station], clock)
    calibration = calibrate_station(station, history, clock.zone)
    print(calibration.model_dump_json(indent=1))

    sample, dates = metered_sample(station, history, clock.zone)
    temperature_c = sample.temperature_c[:, 0]
    curves = {
        name: consumption_kwh_per_km(fleet, temperature_c, np.zeros(len(dates)))
        for name, fleet in (("fitted", calibration.fleet), ("paper", Fleet()))
    }
    curves["Geotab"] = 1 / _geotab_range(arguments.geotab, temperature_c)
    _print_bands(temperature_c, sample.demand_kw.sum(axis=1), sample.vehicles, dates, curves)


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def _flat_hours(path: Path) -> WeatherSeries:
    """The file is daily: each hour gets the day's mean temperature and a 24th of its rain."""
    hours = [(row, hour) for row in _rows(path) for hour in range(HOURS)]
    return WeatherSeries(
        time=[f"{row['datetime']}T{hour:02}:00" for row, hour in hours],
        temperature_c=[float(row["temp"]) for row, _ in hours],
        precipitation_mm=[float(row["precip"]) / HOURS for row, _ in hours],
    )


def _geotab_range(path: Path, temperature_c: Floats) -> Floats:
    rows = _rows(path)
    known = [float(row["Temperature"]) for row in rows]
    return np.interp(temperature_c, known, [float(r["Not Tesla Factors - overall"]) for r in rows])


def _print_bands(
    temperature_c: Floats,
    energy_kwh: Floats,
    users: Floats,
    dates: list[dt.date],
    curves: dict[str, Floats],
) -> None:
    """Energy per active user by band of temperature, over that of the reference band."""
    in_band = np.array(
        [(a <= temperature_c) & (temperature_c < b) for a, b in pairwise(BAND_EDGES_C)]
    )

    def relative(per_user: Floats, day_weights: Floats) -> Floats:
        weights = in_band * users * day_weights
        means: Floats = weights @ per_user / np.where(weights.any(axis=1), weights.sum(1), np.nan)
        return means / float(means[REFERENCE_BAND])

    # Whole weeks are resampled, since neighbouring days are alike.
    weeks, week = np.unique([(date.toordinal() - 1) // 7 for date in dates], return_inverse=True)
    draws = np.random.default_rng(0).multinomial(
        len(weeks), np.full(len(weeks), 1 / len(weeks)), RESAMPLES
    )
    low, high = np.nanpercentile([relative(energy_kwh / users, d[week]) for d in draws], [5, 95], 0)
    columns = {"metered": energy_kwh / users} | curves
    ratios = [relative(per_user, np.ones(len(dates))) for per_user in columns.values()]
    print("°C, days, kWh per user and day, 90% interval of metered,", ", ".join(columns))
    for band, (coldest, warmest) in enumerate(pairwise(BAND_EDGES_C)):
        days = in_band[band]
        print(
            f"{coldest} to {warmest}, {days.sum()},",
            f"{energy_kwh[days].sum() / users[days].sum():.2f},",
            f"{low[band]:.2f} to {high[band]:.2f},",
            ", ".join(f"{ratio[band]:.2f}" for ratio in ratios),
        )


if __name__ == "__main__":
    main()
