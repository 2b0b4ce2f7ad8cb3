"""`feederprice study`."""

import datetime as dt
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from app.cli.delivery import RequestPath
from app.cli.outputs import STANDARD_STREAM, check_writable, write_file
from app.cli.progress import progress_display
from models.faults import Fault, InputError

if TYPE_CHECKING:
    from app.studies.layout import Presentation
    from models.schema import Request, WeatherSeries
    from models.studies.backtest import Backtest
    from models.studies.compare import Comparison
    from models.studies.options import StudyOptions
    from models.studies.sensitivity import Sensitivity

Options = TypeVar("Options", bound="StudyOptions")
Study = TypeVar("Study", "Comparison", "Sensitivity", "Backtest")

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


@commands.command()
def compare(
    request_path: RequestPath,
    output: _Output = None,
    report: _Report = None,
    method: Annotated[
        list[str] | None,
        _flag("so, ro, wdro, cwdro, mean-day or unpriced; repeat. All by default.", "NAME"),
    ] = None,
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
    """Price by every method, and score all prices alike, in and out of sample."""
    flags = dict(locals())
    from app.studies.compare import present
    from models.studies import compare as study
    from models.studies.options import CompareOptions

    options = _options(CompareOptions, flags)
    request, warnings = _read(request_path, [output, report], unseen_weather or [])
    weather = _weather(unseen_weather, request, warnings) if unseen_weather else None
    with progress_display() as show:
        found = study.compare(request, options, weather, show)
    _deliver(found, present, warnings, output, report)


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

    options = _options(SensitivityOptions, flags)
    request, warnings = _read(request_path, [output, report])
    with progress_display() as show:
        found = study.sensitivity(request, options, show)
    _deliver(found, present, warnings, output, report)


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
        int | None, _flag("Walk the last N days: by default half the history, up to 14.", "N")
    ] = None,
    reprice_every: Annotated[int, _flag("Keep prices for N days, to save solves.", "N")] = 1,
    temperature_error: Annotated[
        float | None, _flag("Price with a forecast that errs by this many °C.", "DEGREES")
    ] = None,
    rain_error: Annotated[
        float | None, _flag("Price with a forecast whose rain has this log-normal error.", "SHARE")
    ] = None,
    demand_noise: _Noise = 0,
    since: _Since = None,
    until: _Until = None,
    month: _Months = None,
    seed: _Seed = None,
) -> None:
    """Price each day of the history from earlier days only, and play the real day."""
    flags = dict(locals())
    from app.studies.backtest import present
    from models.studies import backtest as study
    from models.studies.options import BacktestOptions

    options = _options(BacktestOptions, flags)
    request, warnings = _read(request_path, [output, report])
    with progress_display() as show:
        found = study.backtest(request, options, show)
    _deliver(found, present, warnings, output, report)


def _options(model: type[Options], flags: dict[str, Any]) -> Options:
    from models.schema.errors import validated

    given = {
        name: value.date() if isinstance(value, dt.datetime) else value
        for name in model.model_fields
        if (value := flags[name]) is not None
    }
    try:
        return validated(model, given)
    except InputError as error:
        raise InputError(map(_naming_the_flag, error.faults)) from None


def _naming_the_flag(fault: Fault) -> Fault:
    field = fault.pointer.split("/")[1]
    return Fault("", f"--{field.replace('_', '-')} {fault.detail.partition(' ')[2]}")


def _read(
    path: Path, outputs: list[Path | None], other_inputs: Sequence[Path] = ()
) -> tuple["Request", list[str]]:
    """The request, and the warnings of its files."""
    from app.request_file import RequestFile

    file = RequestFile(path)
    check_writable(outputs, [*file.paths, *other_inputs])
    return file.checked()[0], file.warnings


def _weather(paths: list[Path], request: "Request", warnings: list[str]) -> "WeatherSeries":
    from app.formats.weather import WeatherOptions, read_weather
    from app.request_file import read_source
    from models.schema import WeatherSeries
    from models.schema.errors import validated

    read = read_weather(list(map(read_source, paths)), WeatherOptions(timezone=request.timezone))
    warnings += [f"Unseen weather: {warning}" for warning in read.warnings]
    return validated(WeatherSeries, read.data)


def _deliver(
    study: Study,
    present: Callable[[Study], "Presentation"],
    file_warnings: list[str],
    output: Path | None,
    report: Path | None,
) -> None:
    """The tables come first, so that a full disk does not cost a long study its answer."""
    study = study.model_copy(update={"warnings": [*file_warnings, *study.warnings]})
    shown = present(study)
    print(shown.text(), file=sys.stderr if STANDARD_STREAM in (output, report) else sys.stdout)
    for warning in study.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    if output:
        write_file(output, (study.model_dump_json(indent=2) + "\n").encode())
    if report:
        write_file(report, shown.page(study.warnings).encode())
