"""The tables as the code uses them. Alembic creates them, and a test holds the two together."""

import datetime as dt
from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Date,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
)


class UtcTime(TypeDecorator[dt.datetime]):
    """An instant. SQLite keeps no offset, so it is written and read as UTC."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: dt.datetime | None, dialect: Dialect) -> dt.datetime | None:
        return None if value is None else value.astimezone(dt.UTC)

    def process_result_value(self, value: Any, dialect: Dialect) -> dt.datetime | None:
        if not isinstance(value, dt.datetime):
            return None
        return value.astimezone(dt.UTC) if value.tzinfo else value.replace(tzinfo=dt.UTC)


def _job_key() -> Column[str]:
    return Column("job_id", Text, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)


# SQLite can only alter a constraint that has a name.
metadata = MetaData(
    naming_convention={"pk": "pk_%(table_name)s", "fk": "fk_%(table_name)s_%(column_0_name)s"}
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    Column("owner", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("day", Date, nullable=False),
    Column("time_limit_s", Double, nullable=False),
    Column("key_digest", Text),
    Column("body_digest", Text),
    Column("attempts", Integer, nullable=False),
    Column("crashes", Integer, nullable=False),
    Column("lease_expires_at", UtcTime),
    Column("progress", JSON(none_as_null=True)),
    Column("error", JSON(none_as_null=True)),
    Column("secure", Boolean),
    Column("total_cost", Double),
    Column("currency", Text),
    Column("solve_seconds", Double),
    Column("created_at", UtcTime, nullable=False),
    Column("started_at", UtcTime),
    Column("finished_at", UtcTime),
    Column("feeder", Text),
    Column("timezone", Text),
    Column("stored_bytes", BigInteger, nullable=False, server_default="0"),
    CheckConstraint(
        "status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')", name="ck_jobs_status"
    ),
    UniqueConstraint("owner", "key_digest", name="uq_jobs_idempotency"),
    Index("ix_jobs_owner", "owner", "created_at", "id"),
    Index("ix_jobs_status", "status", "created_at"),
    Index("ix_jobs_day", "day"),
    Index("ix_jobs_finished_at", "finished_at"),
    Index("ix_jobs_feeder", "owner", "feeder", "day", "created_at"),
    Index("ix_jobs_queue", "status", "owner", "day", "created_at"),
)

owners = Table(
    "owners",
    metadata,
    Column("name", Text, primary_key=True),
    Column("last_turn", BigInteger, nullable=False),
)

# Large documents stay out of jobs, whose rows every heartbeat rewrites and every poll reads.
requests = Table("requests", metadata, _job_key(), Column("document", Text, nullable=False))

checkpoints = Table(
    "checkpoints",
    metadata,
    _job_key(),
    Column("attempt", Integer, nullable=False),
    Column("total_cost", Double, nullable=False),
    Column("document", Text, nullable=False),
)

results = Table(
    "results",
    metadata,
    _job_key(),
    Column("document", Text, nullable=False),
    Column("comparison", Text, nullable=False),
)

prices = Table(
    "prices",
    metadata,
    _job_key(),
    Column("bus", Text, primary_key=True),
    Column("period", Integer, primary_key=True),
    Column("period_start", UtcTime, nullable=False),
    Column("price", Double, nullable=False),
)

import_limits = Table(
    "import_limits",
    metadata,
    _job_key(),
    Column("station", Text, primary_key=True),
    Column("period", Integer, primary_key=True),
    Column("bus", Text, nullable=False),
    Column("period_start", UtcTime, nullable=False),
    Column("import_limit_kw", Double, nullable=False),
    Column("marginal_cost_per_kw", Double),
    Column("excess_price", Double),
)

costs = Table(
    "costs",
    metadata,
    _job_key(),
    Column("station", Text, primary_key=True),
    Column("date", Date, primary_key=True),
    Column("position", Integer, nullable=False),
    Column("purchase", Double, nullable=False),
    Column("losses", Double, nullable=False),
    Column("shedding", Double, nullable=False),
    Column("total", Double, nullable=False),
    Column("demand_kwh", Double, nullable=False),
    Column("shed_kwh", Double, nullable=False),
)

voltages = Table(
    "voltages",
    metadata,
    _job_key(),
    Column("bus", Text, primary_key=True),
    Column("period", Integer, primary_key=True),
    Column("position", Integer, nullable=False),
    Column("period_start", UtcTime, nullable=False),
    Column("min_voltage_pu", Double, nullable=False),
    Column("max_voltage_pu", Double, nullable=False),
)

dispatch = Table(
    "dispatch",
    metadata,
    _job_key(),
    Column("station", Text, primary_key=True),
    Column("date", Date, primary_key=True),
    Column("position", Integer, nullable=False),
    Column("document", Text, nullable=False),
)

uploads = Table(
    "uploads",
    metadata,
    Column("id", Text, primary_key=True),
    Column("owner", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("created_at", UtcTime, nullable=False),
    Column("used_at", UtcTime, nullable=False),
    Column("summary", JSON, nullable=False),
    Column("warnings", JSON, nullable=False),
    Column("data", JSON, nullable=False),
    Column("stored_bytes", BigInteger, nullable=False, server_default="0"),
    Index("ix_uploads_owner", "owner", "kind", "created_at", "id"),
)

workers = Table(
    "workers",
    metadata,
    Column("id", Text, primary_key=True),
    Column("host", Text, nullable=False),
    Column("expires_at", UtcTime, nullable=False),
)
