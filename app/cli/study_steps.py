"""What every study command does before and after its study."""

import datetime as dt
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from app.cli.outputs import STANDARD_STREAM, check_writable, write_file
from models.faults import Fault, InputError

if TYPE_CHECKING:
    from app.studies.layout import Presentation
    from models.schema import Request, WeatherSeries
    from models.studies.backtest import Backtest
    from models.studies.compare import PolicyComparison
    from models.studies.options import StudyOptions
    from models.studies.sensitivity import Sensitivity

Options = TypeVar("Options", bound="StudyOptions")
Study = TypeVar("Study", "PolicyComparison", "Sensitivity", "Backtest")


def require(flag: str, is_given: bool, **dependent: object) -> None:
    """A flag that would do nothing is refused, not ignored."""
    if not is_given and (idle := [name for name, value in dependent.items() if value]):
        raise InputError(Fault("", f"--{name.replace('_', '-')} needs {flag}.") for name in idle)


def load_options(pairs: list[str]) -> dict[str, str]:
    parts = [pair.partition("=") for pair in pairs]
    if bad := [name for name, equals, _ in parts if not equals]:
        raise InputError.single(f"--load-option takes NAME=VALUE, as in unit=MW, not {bad[0]!r}.")
    return {name.replace("-", "_"): value for name, _, value in parts}


def checked_options(model: type[Options], flags: dict[str, Any]) -> Options:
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


def read_inputs(
    path: Path, outputs: list[Path | None], other_inputs: Sequence[Path] = ()
) -> tuple["Request", list[str]]:
    """The request, and the warnings of its files."""
    from app.request_file import RequestFile

    file = RequestFile(path)
    check_writable(outputs, [*file.paths, *other_inputs])
    return file.checked()[0], file.warnings


def read_unseen_weather(
    paths: list[Path], request: "Request", warnings: list[str]
) -> "WeatherSeries":
    from app.formats.weather import WeatherOptions, read_weather
    from app.request_file import read_source
    from models.schema import WeatherSeries
    from models.schema.errors import validated

    read = read_weather(list(map(read_source, paths)), WeatherOptions(timezone=request.timezone))
    warnings += [f"Unseen weather: {warning}" for warning in read.warnings]
    return validated(WeatherSeries, read.data)


def deliver(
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
