"""What `solve` and `submit` do with a result: the files asked for, the summary, the exit code."""

import json
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from app.cli.exits import NOT_SECURE, CommandError
from app.cli.outputs import STANDARD_STREAM, check_writable, write_file
from app.cli.summary import summarise
from app.formats import publish
from models.faults import InputError
from models.schema.result import Result

RequestPath = Annotated[
    Path, typer.Argument(metavar="REQUEST.json", help="The request; - reads standard input.")
]
OutputPath = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write the result as JSON; - prints it."),
]
ReportPath = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write the report as one HTML page.")
]
CsvPath = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write prices and import limits as CSV.")
]
OpenAdrPath = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write OpenADR events as JSON.")
]
OpenAdrVersion = Annotated[
    publish.Version,
    typer.Option(help="The events' version; gac is Dutch grid-aware charging, with limits alone."),
]
ProgramId = Annotated[str, typer.Option(metavar="ID", help="The events' programID.")]
VenName = Annotated[
    str | None, typer.Option(metavar="NAME", help="The VEN that gac-2.0 events target.")
]


@dataclass(frozen=True)
class Delivery:
    output: Path | None
    report: Path | None
    csv: Path | None
    openadr: Path | None
    events: publish.OpenAdrOptions

    @property
    def paths(self) -> tuple[Path | None, ...]:
        return (self.output, self.report, self.csv, self.openadr)

    def check(self, inputs: Iterable[Path]) -> None:
        check_writable(self.paths, inputs)
        self.check_events()

    def check_events(self, currency: str | None = None, stations: Sequence[str] = ()) -> None:
        if self.openadr:
            publish.check_publishable(self.events, currency, stations)

    def deliver(self, result: Result, report_page: Callable[[], str]) -> None:
        """One file that fails, say on a full disk, costs neither the others nor the summary."""
        contents: list[tuple[Path | None, Callable[[], bytes]]] = [
            (self.output, lambda: (result.model_dump_json(indent=2) + "\n").encode()),
            (self.csv, lambda: publish.prices_csv(result)),
            (self.openadr, lambda: self._events(result)),
            (self.report, lambda: report_page().encode()),
        ]
        failures: list[str] = []
        refusal: InputError | None = None
        for path, content in contents:
            try:
                if path is not None:
                    write_file(path, content())
            except CommandError as failure:
                failures.append(str(failure))
            except InputError as error:  # With `submit`, only the result tells the stations.
                refusal = error
        print(summarise(result), file=sys.stderr if STANDARD_STREAM in self.paths else sys.stdout)
        if failures:
            raise CommandError(" ".join([*failures, str(refusal or "")]).strip())
        if refusal:
            raise refusal
        if not result.security.secure:
            raise typer.Exit(NOT_SECURE)

    def _events(self, result: Result) -> bytes:
        events = publish.openadr_events(result, self.events)
        for warning in publish.openadr_warnings(result, self.events):
            print(f"warning: {warning}", file=sys.stderr)
        return (json.dumps(events, indent=2) + "\n").encode()
