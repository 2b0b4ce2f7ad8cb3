"""Calibrations from a request file, or from a station's meter and weather files."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path

from app.formats.metered import MeteredOptions, read_metered
from app.formats.weather import WeatherOptions, read_weather
from app.request_file import load_request, read_source
from models.clock import Clock, build_clock
from models.demand.calibration import Calibration, calibrate_station
from models.demand.history import read_history
from models.faults import Fault, InputError
from models.schema import Station, WeatherSeries
from models.schema.errors import validated


def calibrate_request(path: Path) -> tuple[list[Calibration], list[str]]:
    """One calibration per metered station, each on its own days; and the warnings."""
    request, problem = load_request(path)
    stations = [station for station in request.stations if station.metered]
    if not stations:
        raise InputError.single("No station has a metered history to calibrate on.", "/stations")
    clock = build_clock(request.day, request.timezone, request.step_minutes)
    calibrations = [_calibrate(station, request.weather.history, clock)[0] for station in stations]
    return calibrations, list(problem.warnings)


def calibrate_files(
    meter_paths: Sequence[Path],
    weather_paths: Sequence[Path],
    timezone: str,
    vehicles: float | None,
    charging_power_kw: float | None,
) -> tuple[list[Calibration], list[str]]:
    options = validated(MeteredOptions, {"timezone": timezone})
    metered = read_metered([read_source(path) for path in meter_paths], options)
    weather = read_weather(
        [read_source(path) for path in weather_paths], WeatherOptions(timezone=timezone)
    )
    power = {} if charging_power_kw is None else {"charging_power_kw": charging_power_kw}
    station = validated(
        Station,
        {"id": meter_paths[0].stem, "vehicles": vehicles, "metered": metered.data | power}
        # A calibration uses none of these.
        | {"bus": "none", "charger_limit_kw": 0, "grid_limit_kw": 0},
    )
    any_day = dt.date(2001, 1, 1)
    try:
        calibration, warnings = _calibrate(
            station, validated(WeatherSeries, weather.data), build_clock(any_day, timezone, 60)
        )
    except InputError as error:
        # The pointers lead into a request, and there is none.
        raise InputError(Fault("", fault.detail) for fault in error.faults) from None
    return [calibration], [*metered.cautions, *weather.cautions, *warnings]


def _calibrate(
    station: Station, weather: WeatherSeries, clock: Clock
) -> tuple[Calibration, tuple[str, ...]]:
    history = read_history(weather, [station], clock)
    return calibrate_station(station, history, clock.zone), history.warnings
