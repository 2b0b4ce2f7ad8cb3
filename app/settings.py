"""Where the service keeps its data and how it runs jobs, read from FEEDERPRICE_* variables."""

import os
from typing import Literal
from urllib.parse import parse_qsl, urlencode, urlsplit

from platformdirs import user_data_path
from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

ENV_PREFIX = "FEEDERPRICE_"


def _default_database_url() -> str:
    path = user_data_path("feederprice", appauthor=False) / "feederprice.db"
    return URL.create("sqlite", database=str(path)).render_as_string()


def _verifying(options: dict[str, str]) -> dict[str, str]:
    """Left to itself, Celery accepts any certificate."""
    level = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if level not in ("required", "optional", "none"):
        raise ValueError("must have ssl_cert_reqs=required, or none to trust any certificate")
    for name in ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile"):
        if name in options and not os.access(options[name], os.R_OK):
            raise ValueError(f"has the {name} {options[name]}, which cannot be read")
    checks_name = {"ssl_check_hostname": "false" if level == "none" else "true"}
    return checks_name | options | {"ssl_cert_reqs": level}


class Settings(BaseSettings):
    # The URLs may hold passwords, so they stay out of errors and reprs.
    model_config = SettingsConfigDict(
        env_prefix=ENV_PREFIX,
        env_ignore_empty=True,
        hide_input_in_errors=True,
        allow_inf_nan=False,
        frozen=True,
    )

    database_url: str = Field(default_factory=_default_database_url, repr=False)
    broker_url: str | None = Field(default=None, repr=False)
    workers: int = Field(default=2, ge=0, description="Jobs that one process solves at once.")
    lease_s: float = Field(
        default=30, ge=1, le=3600, description="A job is taken from a worker silent for this long."
    )
    overrun_grace_s: float = Field(
        default=120, ge=0, description="A solver is ended this long after its job's time limit."
    )
    solver_memory_mb: int = Field(default=8192, gt=0, description="A larger solver is ended.")
    retention_days: float | None = Field(
        default=None, gt=0, le=36500, description="Ended jobs and unused uploads are kept so long."
    )
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["auto", "json", "text"] = "auto"

    @field_validator("database_url")
    @classmethod
    def _name_the_driver(cls, text: str) -> str:
        expected = "must look like postgresql://user:password@host/name or sqlite:///path"
        try:
            url = make_url(text)
        except (ArgumentError, ValueError):
            raise ValueError(expected) from None
        if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
            return url.set(drivername="postgresql+psycopg").render_as_string(hide_password=False)
        if url.drivername not in ("sqlite", "sqlite+pysqlite"):
            raise ValueError(expected)
        if url.database in (None, "", ":memory:"):
            raise ValueError("must name a file, which the API and its workers share")
        return text

    @field_validator("broker_url")
    @classmethod
    def _require_redis(cls, text: str | None) -> str | None:
        expected = "must look like redis://:password@host:6379/0"
        if text is None:
            return None
        try:
            parts = urlsplit(text)
            usable = parts.scheme in ("redis", "rediss", "redis+socket") and parts.port != 0
        except ValueError:
            raise ValueError(expected) from None
        if not usable:
            raise ValueError(expected)
        if parts.scheme != "rediss":
            return text
        return parts._replace(query=urlencode(_verifying(dict(parse_qsl(parts.query))))).geturl()

    @field_validator("log_level", "log_format", mode="before")
    @classmethod
    def _ignore_case(cls, value: object) -> object:
        return value.lower() if isinstance(value, str) else value
