"""One day's base load as a profile: multipliers of the nominal kW of the loads that use it."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from app.formats.load.band import USUAL_COVERAGE, band_from_history, whole_days_before
from app.formats.load.forecast import forecast_band, holds_forecast
from app.formats.load.measured import measured_in
from app.formats.load.options import LoadOptions
from app.formats.load.series import NO_UNIT, PER_UNIT, DayBand, request_step_minutes
from app.formats.load.tables import NamedTable, load_tables
from app.formats.source import Converted, SourceFile, naming
from models.arrays import Floats
from models.clock import build_clock
from models.faults import InputError

# A day's peak over the nominal load: beyond the outer pair, the unit is most likely wrong.
_POSSIBLE_PEAK, _USUAL_PEAK = (0.01, 20), (0.1, 1.5)
_WEEKS_FOR_A_FIRM_BAND = 4


def read_load(files: Sequence[SourceFile], options: LoadOptions) -> Converted:
    """`{low, expected, high}`, as a profile in `network.profiles` takes it."""
    tables, warnings = load_tables(files, options), list[str]()
    forecasts = [holds_forecast(table, options) for _, table in tables]
    if any(forecasts) and not all(forecasts):
        raise InputError.single("Some files hold a forecast and others do not. Give one kind.")
    band = (forecast_band if any(forecasts) else measured_band)(tables, options, warnings)
    with naming(", ".join(file.name for file in files)):
        factors, nominal_kw = as_factors(band, options, warnings)
    low, expected, high = factors.min(axis=0), factors[1], factors.max(axis=0)
    summary = band.summary | {
        "day": str(options.day),
        "step_minutes": band.clock.step_minutes,
        "nominal_kw": None if band.unit in (NO_UNIT, PER_UNIT) else round(nominal_kw, 6),
        "expected_peak": round(float(expected.max()), 4),
        "high_peak": round(float(high.max()), 4),
    }
    ends = {"low": low, "expected": expected, "high": high}
    data = {name: (values.round(6) + 0).tolist() for name, values in ends.items()}
    return Converted(data, summary, list(dict.fromkeys(warnings)))


def measured_band(
    tables: Sequence[NamedTable], options: LoadOptions, warnings: list[str], days_ahead: int = 0
) -> DayBand:
    """From the rows before the day on which it is made, which is `days_ahead` of the priced one."""
    made_on = options.day - dt.timedelta(days=days_ahead)
    midnight_s = build_clock(made_on, options.timezone, 15).periods[0].timestamp()
    measured = measured_in(tables, options, midnight_s)
    warnings += measured.warnings
    series, coverage = measured.series, options.coverage or USUAL_COVERAGE
    step_minutes = options.step_minutes or request_step_minutes(series)
    clock = build_clock(options.day, options.timezone, step_minutes)
    dates, kw = whole_days_before(series, clock)
    with naming(", ".join(dict.fromkeys(name for name, _ in tables))):
        band_kw = band_from_history(dates, kw, clock, coverage)
    warnings.append(
        f"The band rests on {len(dates)} measured days up to {dates[-1]}, and aims to hold on "
        f"{100 * coverage:g}% of days. It knows no weather forecast, holiday or switching."
    )
    if len(dates) < 7 * _WEEKS_FOR_A_FIRM_BAND:
        warnings.append(f"Under {_WEEKS_FOR_A_FIRM_BAND} weeks show little of how the load varies.")
    summary = {"format": "measured power", **measured.understood, "coverage": coverage}
    return DayBand(band_kw, clock, series.unit, float(np.abs(series.kw).max()), summary)


def as_factors(band: DayBand, options: LoadOptions, warnings: list[str]) -> tuple[Floats, float]:
    if band.unit == PER_UNIT:
        return band.kw, 1
    if band.unit == NO_UNIT and (options.nominal_kw is not None or options.other_kw is not None):
        raise InputError.single(
            f"The load names no unit, and peaks at {band.peak_kw:.4g}. Set the option unit to kW, "
            "MW or W, or to pu if it is a multiplier already."
        )
    other_kw = _other_kw(band, options)
    own_kw, nominal_kw = band.kw - other_kw, options.nominal_kw
    if nominal_kw is None:
        nominal_kw = band.peak_kw or 1
        warnings.append(
            f"A multiplier of 1 stands for the file's peak of {nominal_kw:,.6g}"
            f"{'' if band.unit == NO_UNIT else ' kW'}, which is right only if the profile's loads "
            "add up to that. Set the option nominal_kw to their sum."
        )
    elif abs(nominal_kw) < 1e-6:
        raise InputError.single("The profile's loads add up to 0 kW, so no multiplier fits.")
    elif nominal_kw < 0 and own_kw[1].sum() > 0:
        own_kw = -own_kw
        warnings.append("The profile's loads generate, so the file was read as their output.")
    factors = own_kw / nominal_kw
    if nominal_kw > 0:
        _check_size(factors, nominal_kw, options, warnings)
        warnings.append(_what_it_includes(other_kw, options))
    if factors[1].min() < 0:
        warnings.append(
            "The profile turns negative, which reverses each of its loads, kvar included. If that "
            "is generation, give it loads and a profile of its own."
        )
    return factors, nominal_kw


def _other_kw(band: DayBand, options: LoadOptions) -> Floats:
    try:
        other_kw = band.clock.expand(options.other_kw or 0.0)
    except ValueError as error:
        raise InputError.single(f"The option other_kw does not fit the day. {error}") from None
    if not np.isfinite(other_kw).all():
        raise InputError.single("The option other_kw must be a finite number.")
    return other_kw


def _check_size(
    factors: Floats, nominal_kw: float, options: LoadOptions, warnings: list[str]
) -> None:
    peak = float(np.abs(factors[1]).max())
    said = f"The day's expected peak is {peak:.3g} times the nominal {nominal_kw:,.6g} kW."
    if not _POSSIBLE_PEAK[0] <= peak <= _POSSIBLE_PEAK[1] and not options.unit:
        raise InputError.single(
            f"{said} Check that the file is this feeder's, and set the option unit to its own."
        )
    if not _USUAL_PEAK[0] <= peak <= _USUAL_PEAK[1]:
        warnings.append(f"{said} Check the file's unit and sign, and that it is this feeder's.")


def _what_it_includes(other_kw: Floats, options: LoadOptions) -> str:
    others = (
        "The file's power was taken as that of the profile's loads alone, and shared by their "
        "nominal kW; if it includes other loads or generators, set the option other_kw."
    )
    if other_kw.any():
        others = (
            f"Loads and generators outside the profile, {other_kw.mean():,.6g} kW on average (the "
            "option other_kw), were taken off the file's power, and the rest shared by nominal kW."
        )
    if options.stations_column:
        return f"{others} Line losses in the file count twice."
    return (
        f"{others} Line losses and any stations' draw in the file count twice, which raises both "
        "ends of the band; in measurements, the option stations_column takes that draw off."
    )
