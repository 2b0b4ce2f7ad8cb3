"""What `solve` and `submit` do with a result: the files asked for, the summary, the exit code."""

import json
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import typer

from app.cli.exits import NOT_SECURE, CommandError
from app.cli.outputs import STANDARD_STREAM, check_writable, write_file
from app.cli.summary import summarise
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
    Path | None, typer.Option(metavar="FILE", help="Write OpenADR events, one per bus, as JSON.")
]
OpenAdrVersion = Annotated[Literal["3.1", "3.0"], typer.Option(help="The events' version.")]
ProgramId = Annotated[str, typer.Option(metavar="ID", help="The events' programID.")]


@dataclass(frozen=True)
class Delivery:
    output: Path | None
    report: Path | None
    csv: Path | None
    openadr: Path | None
    openadr_version: Literal["3.1", "3.0"]
    program_id: str

    @property
    def paths(self) -> tuple[Path | None, ...]:
        return (self.output, self.report, self.csv, self.openadr)

    def check(self, inputs: Iterable[Path]) -> None:
        check_writable(self.paths, inputs)
        if self.openadr:
            from app.formats.publish import check_program_id

            check_program_id(self.program_id)

    def deliver(self, result: Result, report_page: Callable[[], str]) -> None:
        """One file that fails, say on a full disk, costs neither the others nor the summary."""
        contents: list[tuple[Path | None, Callable[[], bytes]]] = [
            (self.output, lambda: (result.model_dump_json(indent=2) + "\n").encode()),
            (self.csv, lambda: _csv(result)),
            (self.openadr, lambda: self._events(result)),
            (self.report, lambda: report_page().encode()),
        ]
        failures = []
        for path, content in contents:
            try:
                if path is not None:
                    write_file(path, content())
            except CommandError as failure:
                failures.append(str(failure))
        print(summarise(result), file=sys.stderr if STANDARD_STREAM in self.paths else sys.stdout)
        if failures:
            raise CommandError(" ".join(failures))
        if not result.security.secure:
            raise typer.Exit(NOT_SECURE)

    def _events(self, result: Result) -> bytes:
        from app.formats.publish import openadr_events

        events = openadr_events(result, self.openadr_version, self.program_id)
        return (json.dumps(events, indent=2) + "\n").encode()


def _csv(result: Result) -> bytes:
    from app.formats.publish import prices_csv

    return prices_csv(result)
