"""What the store takes and gives back."""

import datetime as dt
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import AwareDatetime, BaseModel

from models.faults import Fault
from models.schema.result import Progress

JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]
ACTIVE: tuple[JobStatus, ...] = ("queued", "running")
ErrorCode = Literal[
    "invalid_input", "solver_error", "crashed", "overran", "out_of_memory", "not_stored"
]
UploadKind = Literal["weather", "network"]


class JobError(BaseModel):
    """Why a job failed."""

    code: ErrorCode
    detail: str
    errors: list[Fault] = []


class Job(BaseModel):
    id: str
    status: JobStatus
    day: dt.date
    feeder: str | None
    attempts: int
    progress: Progress | None
    error: JobError | None
    secure: bool | None
    total_cost: float | None
    currency: str | None
    created_at: AwareDatetime
    started_at: AwareDatetime | None
    finished_at: AwareDatetime | None


@dataclass(frozen=True)
class Idempotency:
    key: str
    body_digest: str


@dataclass(frozen=True)
class Lease:
    """The right to run a job. Only the job's latest attempt may write to it."""

    job_id: str
    attempt: int
    time_limit_s: float


@dataclass(frozen=True)
class UploadSummary:
    id: str
    summary: dict[str, Any]
    warnings: list[str]
    created_at: dt.datetime


@dataclass(frozen=True)
class Upload(UploadSummary):
    kind: UploadKind
    data: Any


@dataclass(frozen=True)
class Figures:
    """Over the jobs now stored, of all owners: deleting a job lowers them."""

    jobs_by_status: dict[JobStatus, int]
    oldest_queued_s: float
    insecure_results: int
    solve_seconds_sum: float
    solve_seconds_buckets: dict[float, int]  # Cumulative, by upper edge; the last edge is inf.
    live_workers: int
