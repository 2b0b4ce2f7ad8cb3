"""The JSON documents that the API sends, other than the result and problems."""

from typing import Any

from pydantic import AwareDatetime, BaseModel, Field

from app.store.records import Job
from models.schema.details import BusVoltages, Dispatch, StationCost
from models.schema.result import BusPrices

JOBS_PATH = "/v1/jobs"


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
    def of(cls, job: Job) -> "JobDocument":
        path = f"{JOBS_PATH}/{job.id}"
        links = JobLinks(self=path, **{route: f"{path}/{route}" for route in _JOB_ROUTES})
        return cls(**vars(job), links=links)


class JobList(BaseModel):
    items: list[JobDocument] = Field(description="Newest first.")
    next: str | None = Field(description="The path of the next page; null on the last.")


class PricesDocument(BaseModel):
    periods: list[AwareDatetime]
    currency: str
    secure: bool = Field(description="False: these prices break a limit on a scenario day.")
    prices: list[BusPrices]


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


class Liveness(BaseModel):
    alive: bool


class Readiness(BaseModel):
    database: bool
    broker: bool | None = Field(description="Null where no broker is set.")
    workers: int = Field(description="Worker processes that are alive.")
