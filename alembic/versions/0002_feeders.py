"""Named feeders, turns and storage per owner, import limits as rows, and checkpoints"""

import datetime as dt
import json

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

ROW_BYTES = 200


def upgrade() -> None:
    op.add_column("jobs", sa.Column("feeder", sa.Text()))
    op.add_column("jobs", sa.Column("timezone", sa.Text()))
    for table in ("jobs", "uploads"):
        op.add_column(
            table, sa.Column("stored_bytes", sa.BigInteger(), nullable=False, server_default="0")
        )
    op.create_index("ix_jobs_feeder", "jobs", ["owner", "feeder", "day", "created_at"])
    op.create_index("ix_jobs_queue", "jobs", ["status", "owner", "day", "created_at"])
    op.create_index("ix_uploads_owner", "uploads", ["owner", "kind", "created_at", "id"])

    op.create_table(
        "owners",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("last_turn", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_owners")),
    )
    op.execute("INSERT INTO owners (name, last_turn) SELECT DISTINCT owner, 0 FROM jobs")

    op.create_table(
        "checkpoints",
        sa.Column("job_id", sa.Text(), nullable=False),
        sa.Column("attempt", sa.Integer(), nullable=False),
        sa.Column("total_cost", sa.Double(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        _belongs_to_job("checkpoints"),
        sa.PrimaryKeyConstraint("job_id", name=op.f("pk_checkpoints")),
    )
    import_limits = op.create_table(
        "import_limits",
        sa.Column("job_id", sa.Text(), nullable=False),
        sa.Column("station", sa.Text(), nullable=False),
        sa.Column("period", sa.Integer(), nullable=False),
        sa.Column("bus", sa.Text(), nullable=False),
        sa.Column("period_start", sa.DateTime(timezone=True), nullable=False),
        sa.Column("import_limit_kw", sa.Double(), nullable=False),
        sa.Column("marginal_cost_per_kw", sa.Double()),
        sa.Column("excess_price", sa.Double()),
        _belongs_to_job("import_limits"),
        sa.PrimaryKeyConstraint("job_id", "station", "period", name=op.f("pk_import_limits")),
    )
    _copy_import_limits(import_limits)
    _count_stored_bytes()


def _belongs_to_job(table: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(
        ["job_id"], ["jobs.id"], name=op.f(f"fk_{table}_job_id"), ondelete="CASCADE"
    )


def _copy_import_limits(table: sa.Table) -> None:
    """Out of the stored results, one at a time, since together they may not fit in memory."""
    connection = op.get_bind()
    one_result = sa.text("SELECT document FROM results WHERE job_id = :id")
    for job_id in connection.scalars(sa.text("SELECT job_id FROM results")).all():
        result = json.loads(connection.scalar(one_result, {"id": job_id}))
        starts = [dt.datetime.fromisoformat(text).astimezone(dt.UTC) for text in result["periods"]]
        bus_of = {name: entry["bus"] for entry in result["prices"] for name in entry["stations"]}
        rows = [
            {
                "job_id": job_id,
                "station": entry["station"],
                "period": period,
                "bus": bus_of[entry["station"]],
                "period_start": starts[period],
                "import_limit_kw": limit_kw,
            }
            for entry in result["import_limits"]
            for period, limit_kw in enumerate(entry["import_limit_kw"])
        ]
        if rows:
            connection.execute(table.insert(), rows)


def _count_stored_bytes() -> None:
    on_sqlite = op.get_bind().dialect.name == "sqlite"
    size = "length(CAST({} AS BLOB))" if on_sqlite else "octet_length(CAST({} AS TEXT))"
    document, comparison = size.format("document"), size.format("comparison")
    sums = {
        "requests": f"sum({document})",
        "results": f"sum({document} + {comparison})",
        "dispatch": f"sum({document})",
    } | dict.fromkeys(("prices", "import_limits", "costs", "voltages"), f"{ROW_BYTES} * count(*)")
    total = " + ".join(
        f"(SELECT coalesce({amount}, 0) FROM {table} WHERE job_id = jobs.id)"
        for table, amount in sums.items()
    )
    op.execute(f"UPDATE jobs SET stored_bytes = {total}")
    op.execute(f"UPDATE uploads SET stored_bytes = {size.format('data')}")
