"""Which job runs next: owners take turns, and each owner's earliest day goes first.

Every step is one statement, so a worker that is paused in the middle holds up no other.
"""

from sqlalchemy import Connection, exists, func, select

from app.store.database import Database
from app.store.records import Lease
from app.store.tables import jobs, owners

_QUEUED = jobs.c.status == "queued"
_RUNNING = select(func.count()).where(jobs.c.status == "running", jobs.c.owner == owners.c.name)
# Turns alone would let one owner's long jobs fill every worker while another's short ones wait.
_WAITING_OWNERS = (
    select(owners.c.name, owners.c.last_turn)
    .where(exists().where(_QUEUED, jobs.c.owner == owners.c.name))
    .order_by(_RUNNING.scalar_subquery(), owners.c.last_turn, owners.c.name)
)
_NEXT_TURN = select(func.max(owners.alias().c.last_turn) + 1).scalar_subquery()


def join(connection: Connection, owner: str) -> None:
    """Give an owner a place in the turns. The caller holds off that owner's other posts."""
    if connection.scalar(select(owners.c.name).where(owners.c.name == owner)) is None:
        connection.execute(owners.insert().values(name=owner, last_turn=0))


def start_next(database: Database, lease_s: float) -> Lease | None:
    passed_over: set[str] = set()
    with database.connect() as connection:
        # Idle workers ask often, and a read takes no lock.
        while waiting := [
            owner for owner in connection.execute(_WAITING_OWNERS) if owner.name not in passed_over
        ]:
            name, last_turn = waiting[0]
            turn = owners.update().where(owners.c.name == name, owners.c.last_turn == last_turn)
            if not connection.execute(turn.values(last_turn=_NEXT_TURN)).rowcount:
                continue  # Another worker has just taken this turn.
            if lease := _start_earliest(database, connection, name, lease_s):
                return lease
            passed_over.add(name)
    return None


def _start_earliest(
    database: Database, connection: Connection, owner: str, lease_s: float
) -> Lease | None:
    earliest = (
        select(jobs.c.id)
        .where(_QUEUED, jobs.c.owner == owner)
        .order_by(jobs.c.day, jobs.c.created_at)
        .limit(1)
        # FOR NO KEY UPDATE, or a job would be skipped while a stale result is being written.
        .with_for_update(skip_locked=True, key_share=True)
    )
    row = connection.execute(
        jobs.update()
        .where(jobs.c.id == earliest.correlate(None).scalar_subquery(), _QUEUED)
        .values(
            status="running",
            attempts=jobs.c.attempts + 1,
            started_at=database.now(),
            lease_expires_at=database.now(lease_s),
        )
        .returning(jobs.c.id, jobs.c.attempts, jobs.c.time_limit_s)
    ).first()
    return None if row is None else Lease(row.id, row.attempts, row.time_limit_s)
