"""`feederprice solve`."""

from app.cli import delivery as flags
from app.cli.delivery import Delivery
from app.cli.progress import progress_display
from app.formats.publish import OpenAdrOptions
from app.quick_imports import importing, keep_pyomo_from_loading_scipy_stats


def solve(
    request_path: flags.RequestPath,
    output: flags.OutputPath = None,
    report: flags.ReportPath = None,
    csv: flags.CsvPath = None,
    openadr: flags.OpenAdrPath = None,
    openadr_version: flags.OpenAdrVersion = "3.1",
    program_id: flags.ProgramId = "feederprice",
    ven_name: flags.VenName = None,
) -> None:
    """Price a day on this machine, with no server. Exit 0 if secure, 3 if not, 2 on bad input."""
    with importing():
        from app.request_file import RequestFile

    file = RequestFile(request_path)
    events = OpenAdrOptions(openadr_version, program_id, ven_name)
    delivery = Delivery(output, report, csv, openadr, events)
    delivery.check(file.paths)
    request, problem = file.checked()
    delivery.check_events(request.currency, [station.id for station in request.stations])
    with progress_display() as show:
        with importing():
            keep_pyomo_from_loading_scipy_stats()
            from models import pricing
        solution = pricing.solve(problem, show)

    def report_page() -> str:
        from app.report import job_page

        return job_page(request, solution.outcome(), f"Prices for {request.day}")

    delivery.deliver(solution.result, report_page)
