"""`feederprice study`."""

import datetime as dt
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.delivery import RequestPath
from app.cli.progress import progress_display
from app.cli.study_steps import (
    checked_options,
    deliver,
    load_options,
    read_inputs,
    read_unseen_weather,
    require,
)

commands = typer.Typer(
    no_args_is_help=True, help="Compare methods, and test prices on days they have not seen."
)


def _flag(text: str, metavar: str, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, show_default=False)


def _date_flag(text: str) -> Any:
    return typer.Option(help=text, metavar="DATE", formats=["%Y-%m-%d"])


_Output = Annotated[Path | None, _flag("Write JSON; - prints it.", "FILE", "--output", "-o")]
_Report = Annotated[Path | None, _flag("Write the charts as one HTML page.", "FILE")]
_Since = Annotated[dt.datetime | None, _date_flag("Leave out the days before this one.")]
_Until = Annotated[dt.datetime | None, _date_flag("Leave out the days after this one.")]
_Months = Annotated[list[int] | None, _flag("Keep only this month; repeat for several.", "1-12")]
_Seed = Annotated[int | None, _flag("Of search and noise; by default the request's.", "N")]
_Noise = Annotated[
    float, _flag("Log-normal noise on the played hourly demand, such as 0.15.", "SHARE")
]
_Differing = Annotated[
    bool,
    typer.Option(
        "--differing-stations", help="Also play with stations that differ from their description."
    ),
]


@commands.command()
def compare(
    request_path: RequestPath,
    output: _Output = None,
    report: _Report = None,
    method: Annotated[
        list[str] | None,
        _flag(
            "so, ro, wdro, cwdro, mean-day or unpriced (all by default); or prices-alone, "
            "tolerant-prices or import-limits. Repeat.",
            "NAME",
        ),
    ] = None,
    tariffs: Annotated[
        bool,
        typer.Option("--tariffs", help="Compare prices alone, tolerant prices and import limits."),
    ] = False,
    price_tolerance: Annotated[
        float | None, _flag("Of tolerant-prices, per kWh; by default the request's.", "PRICE")
    ] = None,
    excess_price: Annotated[
        float | None, _flag("Of import-limits, per kWh; by default the request's.", "PRICE")
    ] = None,
    differing_stations: _Differing = False,
    margin: Annotated[float | None, _flag("Replaces the request's demand margin.", "SHARE")] = None,
    unseen_days: Annotated[
        int | None, _flag("How many: by default a third of the history, up to 30.", "N")
    ] = None,
    unseen_weather: Annotated[
        list[Path] | None, _flag("Take the unseen days from this weather file instead.", "FILE")
    ] = None,
    demand_noise: _Noise = 0,
    since: _Since = None,
    until: _Until = None,
    month: _Months = None,
    seed: _Seed = None,
) -> None:
    """Price by every method or kind of tariff, and score all alike, in and out of sample."""
    flags = dict(locals())
    from app.studies.compare import present
    from models.studies import compare as study
    from models.studies.options import CompareOptions

    options = checked_options(CompareOptions, flags)
    require("--tariffs", "tolerant-prices" in options.policies, price_tolerance=price_tolerance)
    require("--tariffs", "import-limits" in options.policies, excess_price=excess_price)
    request, warnings = read_inputs(request_path, [output, report], unseen_weather or [])
    weather = read_unseen_weather(unseen_weather, request, warnings) if unseen_weather else None
    with progress_display() as show:
        found = study.compare(request, options, weather, show)
    deliver(found, present, warnings, output, report)


@commands.command()
def sensitivity(
    request_path: RequestPath,
    output: _Output = None,
    report: _Report = None,
    confidence: Annotated[
        list[float] | None, _flag("Try this one; repeat. By default the paper's.", "SHARE")
    ] = None,
    copula_radius: Annotated[
        list[float] | None, _flag("Try this one; repeat. By default the paper's.", "RADIUS")
    ] = None,
    reoptimise: Annotated[
        bool, typer.Option("--reoptimise", help="Also price anew for each row: one solve each.")
    ] = False,
    since: _Since = None,
    until: _Until = None,
    month: _Months = None,
    seed: _Seed = None,
) -> None:
    """Cost against confidence and copula radius, copula distances, and climate classes."""
    flags = dict(locals())
    from app.studies.sensitivity import present
    from models.studies import sensitivity as study
    from models.studies.options import SensitivityOptions

    options = checked_options(SensitivityOptions, flags)
    request, warnings = read_inputs(request_path, [output, report])
    with progress_display() as show:
        found = study.sensitivity(request, options, show)
    deliver(found, present, warnings, output, report)


@commands.command()
def backtest(
    request_path: RequestPath,
    output: _Output = None,
    report: _Report = None,
    method: Annotated[
        list[str] | None, _flag("so, ro, wdro or cwdro; repeat. By default the request's.", "NAME")
    ] = None,
    margin: Annotated[
        list[float] | None,
        _flag("A demand margin; repeat. By default 0, and the request's or else 0.15.", "SHARE"),
    ] = None,
    days: Annotated[
        int | None, _flag("Play the last N days: by default half the history, up to 14.", "N")
    ] = None,
    reprice_every: Annotated[int, _flag("Keep prices for N days, to save solves.", "N")] = 1,
    temperature_error: Annotated[
        float | None, _flag("Price with a forecast that errs by this many °C.", "DEGREES")
    ] = None,
    rain_error: Annotated[
        float | None, _flag("Price with a forecast whose rain has this log-normal error.", "SHARE")
    ] = None,
    measured_load: Annotated[
        list[Path] | None,
        _flag("Play each day on this power at the feeder's head, and forecast it too.", "FILE"),
    ] = None,
    load_profile: Annotated[
        str | None, _flag("The profile that it replaces, if there are several.", "NAME")
    ] = None,
    load_option: Annotated[
        list[str] | None, _flag("An option of `convert load`, as unit=MW; repeat.", "NAME=VALUE")
    ] = None,
    keep_profile: Annotated[
        bool,
        typer.Option("--keep-profile", help="Price with the request's profile, not a forecast."),
    ] = False,
    differing_stations: _Differing = False,
    demand_noise: _Noise = 0,
    since: _Since = None,
    until: _Until = None,
    month: _Months = None,
    seed: _Seed = None,
) -> None:
    """Price each day of the history from earlier days only, and play the real day."""
    flags = dict(locals())
    from app.request_file import read_source
    from app.studies.backtest import present
    from app.studies.base_load import MeasuredBaseLoad
    from models.studies import backtest as study
    from models.studies.options import BacktestOptions

    options, base_load = checked_options(BacktestOptions, flags), None
    dependent = {name: flags[name] for name in ("load_profile", "load_option", "keep_profile")}
    require("--measured-load", bool(measured_load), **dependent)
    request, warnings = read_inputs(request_path, [output, report], measured_load or [])
    if measured_load:
        files, given = list(map(read_source, measured_load)), load_options(load_option or [])
        base_load = MeasuredBaseLoad(request, files, given, load_profile, keep_profile)
    with progress_display() as show:
        found = study.backtest(request, options, show, base_load)
    warnings += base_load.warnings if base_load else []
    deliver(found, partial(present, keep_profile=keep_profile), warnings, output, report)
