"""The JSON documents that the API sends, other than the result and problems."""

import datetime as dt
from typing import Any
from urllib.parse import quote

from pydantic import AwareDatetime, BaseModel, Field

from app.store.feeders import DayStatus, Feeder, FeederDay
from app.store.records import Job
from models.schema.details import BusVoltages, Dispatch, StationCost
from models.schema.result import BusPrices, ImportLimit

JOBS_PATH = "/v1/jobs"
FEEDERS_PATH = "/v1/feeders"
_NEXT_PAGE = "The path of the next page; null on the last."


class JobLinks(BaseModel):
    self: str
    cancel: str
    request: str
    result: str
    prices: str
    costs: str
    voltages: str
    dispatch: str
    report: str


_JOB_ROUTES = [name for name in JobLinks.model_fields if name != "self"]


class JobDocument(Job):
    """A job. `secure`, `total_cost` and `currency` are null until it has succeeded."""

    links: JobLinks

    @classmethod
    def of(cls, job: Job, prefix: str = "") -> "JobDocument":
        path = f"{prefix}{JOBS_PATH}/{job.id}"
        links = JobLinks(self=path, **{route: f"{path}/{route}" for route in _JOB_ROUTES})
        return cls(**vars(job), links=links)


class JobList(BaseModel):
    items: list[JobDocument] = Field(description="Newest first.")
    next: str | None = Field(description=_NEXT_PAGE)


class FeederDayDocument(BaseModel):
    day: dt.date
    status: DayStatus
    job: str | None = Field(description="The id of the job whose prices are current.")
    prices: str | None = Field(description="The path of the current prices.")
    reason: str | None = Field(description="Why there are none.")
    last_job: str = Field(description="The id of the last-posted job, however it went.")

    @classmethod
    def of(cls, day: FeederDay, feeder_path: str) -> "FeederDayDocument":
        current = day.current
        return cls(
            day=day.day,
            status=day.status,
            job=current.id if current else None,
            prices=f"{feeder_path}/days/{day.day}/prices" if current else None,
            reason=day.reason,
            last_job=day.jobs[0].id,
        )


class FeederDocument(BaseModel):
    name: str
    timezone: str
    days: list[FeederDayDocument] = Field(description="Days that have a job, the latest first.")

    @classmethod
    def of(cls, feeder: Feeder, prefix: str) -> "FeederDocument":
        path = f"{prefix}{FEEDERS_PATH}/{quote(feeder.name)}"
        days = [FeederDayDocument.of(day, path) for day in feeder.days]
        return cls(name=feeder.name, timezone=feeder.timezone, days=days)


class FeederList(BaseModel):
    items: list[FeederDocument] = Field(description="By name.")
    next: str | None = Field(description=_NEXT_PAGE)


class PricesDocument(BaseModel):
    periods: list[AwareDatetime]
    currency: str
    secure: bool = Field(description="False: these prices break a limit on a scenario day.")
    prices: list[BusPrices]
    import_limits: list[ImportLimit]
    excess_price: list[float] | None = Field(
        description="Per kWh above an import limit, for each period; null if the tariff has none."
    )


class CurrentPricesDocument(PricesDocument):
    job: str = Field(description="The id of the job that found these prices.")


class CostsDocument(BaseModel):
    currency: str
    secure: bool
    costs: list[StationCost] = Field(description="One for each scenario day and station.")


class VoltagesDocument(BaseModel):
    periods: list[AwareDatetime]
    secure: bool
    voltages: list[BusVoltages]


class DispatchDocument(BaseModel):
    periods: list[AwareDatetime]
    secure: bool
    dispatch: list[Dispatch] = Field(description="One for each station and scenario day.")


class UploadDocument(BaseModel):
    id: str = Field(description='In a request, {"id": …} stands for this upload.')
    summary: dict[str, Any] = Field(description="What was understood of the file.")
    warnings: list[str]
    created_at: AwareDatetime


class UploadList(BaseModel):
    items: list[UploadDocument] = Field(description="Newest first.")
    next: str | None = Field(description=_NEXT_PAGE)


class Liveness(BaseModel):
    alive: bool


class Readiness(BaseModel):
    database: bool
    broker: bool | None = Field(description="Null where no broker is set.")
    workers: int = Field(description="Worker processes that are alive.")
