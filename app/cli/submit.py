"""`feederprice submit`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from app.cli import delivery as flags
from app.cli.delivery import Delivery
from app.cli.progress import progress_display
from app.formats.publish import OpenAdrOptions
from models.faults import InputError


def submit(
    request_paths: Annotated[
        list[Path],
        typer.Argument(metavar="REQUEST.json…", help="One or more; - reads standard input."),
    ],
    url: Annotated[
        str, typer.Option(metavar="URL", help="The service, such as http://127.0.0.1:8000.")
    ],
    key: Annotated[
        str | None,
        typer.Option(
            metavar="KEY",
            envvar="FEEDERPRICE_API_KEY",
            help="The API key. Prefer the variable: other users can see a command's arguments.",
        ),
    ] = None,
    output: flags.OutputPath = None,
    report: flags.ReportPath = None,
    csv: flags.CsvPath = None,
    openadr: flags.OpenAdrPath = None,
    openadr_version: flags.OpenAdrVersion = "3.1",
    program_id: flags.ProgramId = "feederprice",
    ven_name: flags.VenName = None,
) -> None:
    """Post a request to a service, wait, and print the prices. Exit codes are those of solve.

    With several requests, print one line for each, and exit with the worst code.
    """
    from app.cli.batch import Batch
    from app.cli.client import connect
    from app.request_file import RequestFile

    events = OpenAdrOptions(openadr_version, program_id, ven_name)
    delivery = Delivery(output, report, csv, openadr, events)
    if len(request_paths) > 1:
        if any(delivery.paths):
            raise InputError.single(
                "--output, --report, --csv and --openadr each write one file, so they take one "
                "request. Fetch the prices of several from the service, by feeder or by job."
            )
        with connect(url, key) as service:
            code = Batch(service).run(request_paths)
        raise typer.Exit(code)

    file = RequestFile(request_paths[0])
    delivery.check(file.paths)
    document = file.for_service()
    for warning in file.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    with connect(url, key) as service:
        job_id = service.post_job(document)
        print(f"Job {job_id} accepted. It goes on if this command stops.", file=sys.stderr)
        with progress_display() as show:
            result = service.wait_for_result(job_id, show)
        delivery.deliver(result, lambda: service.report_page(job_id))
