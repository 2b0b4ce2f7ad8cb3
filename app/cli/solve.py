"""`feederprice solve`."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from app.cli import delivery as flags
from app.cli.delivery import Delivery
from app.cli.progress import progress_display
from app.formats.publish import OpenAdrOptions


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
    with _importing():
        from app.request_file import RequestFile

    file = RequestFile(request_path)
    events = OpenAdrOptions(openadr_version, program_id, ven_name)
    delivery = Delivery(output, report, csv, openadr, events)
    delivery.check(file.paths)
    request, problem = file.checked()
    delivery.check_events(request.currency, [station.id for station in request.stations])
    with progress_display() as show:
        with _importing():
            _keep_pyomo_from_loading_scipy_stats()
            from models import pricing
        solution = pricing.solve(problem, show)

    def report_page() -> str:
        from app.report import job_page

        return job_page(request, solution.outcome(), f"Prices for {request.day}")

    delivery.deliver(solution.result, report_page)


@contextmanager
def _importing() -> Iterator[None]:
    """Modules live to the end, so searching them for garbage only slows the start and the exit."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _keep_pyomo_from_loading_scipy_stats() -> None:
    """Pyomo hooks SciPy's import to load scipy.stats too, which is slow and which we never use.

    SciPy loads its subpackages on first use anyway, so nothing depends on the hook.
    """
    from pyomo.common.dependencies import DeferredImportIndicator, scipy_available

    if isinstance(scipy_available, DeferredImportIndicator):
        scipy_available._callback = None
