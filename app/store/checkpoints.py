"""The best secure prices of a job that has not ended. They outlive its solver and its worker."""

from sqlalchemy import ColumnElement, Connection, literal, or_, select
from sqlalchemy.dialects import postgresql, sqlite

from app.store.records import Lease
from app.store.tables import checkpoints, jobs
from models.schema.details import Outcome


def write_checkpoint(
    connection: Connection,
    lease: Lease,
    held: ColumnElement[bool],
    outcome_json: str,
    total_cost: float,
) -> None:
    """An attempt replaces its own checkpoint, and an earlier attempt's unless that is cheaper."""
    dialect = sqlite if connection.dialect.name == "sqlite" else postgresql
    row = select(jobs.c.id, jobs.c.attempts, literal(total_cost), literal(outcome_json)).where(held)
    insert = dialect.insert(checkpoints).from_select(checkpoints.c.keys(), row)
    connection.execute(
        insert.on_conflict_do_update(
            index_elements=[checkpoints.c.job_id],
            set_={name: insert.excluded[name] for name in ("attempt", "total_cost", "document")},
            where=or_(
                checkpoints.c.attempt == lease.attempt, checkpoints.c.total_cost >= total_cost
            ),
        )
    )


def read_checkpoint(connection: Connection, job_id: str, cause: str) -> Outcome | None:
    """With a warning that starts with the cause, a sentence on why the solve gave no better."""
    query = select(checkpoints.c.document).where(checkpoints.c.job_id == job_id)
    if (document := connection.scalar(query)) is None:
        return None
    outcome = Outcome.model_validate_json(document)
    result = outcome.result
    result.warnings.insert(
        0,
        f"{cause} These are the best secure prices that had been found and checked, "
        f"{result.solver.seconds:.1f} s into the solve. Cheaper ones may exist.",
    )
    if result.solver.status == "converged":
        result.solver.status = "time_limit"
    return outcome


def drop_checkpoint(connection: Connection, job_id: str) -> None:
    connection.execute(checkpoints.delete().where(checkpoints.c.job_id == job_id))
