"""`feederprice submit` with several requests: post all, then print one line for each, in order."""

import sys
import time
import uuid
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from app.cli import client
from app.cli.client import Busy, OutOfReach, ServiceClient
from app.cli.exits import BAD_INPUT, FAILED, NOT_SECURE, CommandError
from app.cli.progress import progress_display
from app.request_file import RequestFile
from models.faults import InputError

# As for one request, NOT_SECURE promises that nothing else went wrong.
WORST_FIRST = (FAILED, BAD_INPUT, NOT_SECURE, 0)


@dataclass
class _Entry:
    path: Path
    job_id: str | None = None
    code: int | None = None
    verdict: str = ""


class Batch:
    """One request's failure does not stop the others."""

    def __init__(self, service: ServiceClient) -> None:
        self._service = service
        self._unreported: deque[_Entry] = deque()
        self._codes: set[int | None] = set()
        self._lost: OutOfReach | None = None

    def run(self, paths: Sequence[Path]) -> int:
        """Give the worst exit code."""
        for entry in map(_Entry, paths):
            with self._noting_failure(entry):
                self._post(entry)
            self._unreported.append(entry)
        if accepted := sum(entry.job_id is not None for entry in self._unreported):
            print(
                f"Waiting for {accepted} jobs. They go on if this command stops.", file=sys.stderr
            )
        while self._unreported:
            self._report_next()
        return next(code for code in WORST_FIRST if code in self._codes)

    def _post(self, entry: _Entry) -> None:
        file = RequestFile(entry.path)
        document = file.for_service()
        for warning in file.warnings:
            print(f"warning: {entry.path}: {warning}", file=sys.stderr)
        idempotency_key, deadline = str(uuid.uuid4()), time.monotonic() + client.PATIENCE_S
        while entry.job_id is None:
            try:
                entry.job_id = self._reachable_service().post_job(document, idempotency_key)
            except Busy:
                # The key's queue is full, and each job that ends makes room.
                if self._unreported:
                    self._report_next()
                    deadline = time.monotonic() + client.PATIENCE_S
                elif time.monotonic() < deadline:
                    time.sleep(client.RETRY_S)
                else:
                    raise

    def _report_next(self) -> None:
        entry = self._unreported.popleft()
        if entry.job_id is not None:
            with self._noting_failure(entry):
                with progress_display() as show:
                    result = self._reachable_service().wait_for_result(entry.job_id, show)
                for warning in result.warnings:
                    print(f"warning: {entry.path}: {warning}", file=sys.stderr)
                secure = result.security.secure
                entry.code = 0 if secure else NOT_SECURE
                entry.verdict = (
                    f"{'SECURE' if secure else 'NOT SECURE'}, {result.periods[0].date()}, "
                    f"{result.cost.total:,.2f} {result.currency}"
                )
        self._codes.add(entry.code)
        job = f" (job {entry.job_id})" if entry.job_id else ""
        print(" ".join(f"{entry.path}: {entry.verdict}{job}".splitlines()), flush=True)

    def _reachable_service(self) -> ServiceClient:
        """Once the service is lost, the other requests do not each wait for it again."""
        if self._lost:
            raise self._lost
        return self._service

    @contextmanager
    def _noting_failure(self, entry: _Entry) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            entry.code, entry.verdict = BAD_INPUT, f"REFUSED, {' '.join(map(str, error.faults))}"
        except CommandError as error:
            entry.code, entry.verdict = FAILED, f"FAILED, {error}"
            if isinstance(error, OutOfReach):
                self._lost = error
