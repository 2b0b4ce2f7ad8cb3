"""How much each owner stores: the text of its documents, and a flat amount per row of figures."""

from sqlalchemy import Connection, func, select

from app.store.database import Database
from app.store.errors import StorageFull
from app.store.tables import jobs, uploads

# About what PostgreSQL takes for a row of prices or voltages, with its index entry.
ROW_BYTES = 200
MIB = 2**20


def hold_off_other_posts(database: Database, connection: Connection, owner: str) -> None:
    """Until the transaction ends, so that the owner's limits hold under concurrent posts."""
    database.take_turns(connection, f"feederprice posts of {owner}")


def check_room(connection: Connection, owner: str, new_bytes: int, max_mb: float | None) -> None:
    """Raises StorageFull."""
    if max_mb is None:
        return
    held_bytes = sum(
        int(
            connection.scalar(select(func.sum(table.c.stored_bytes)).where(table.c.owner == owner))
            or 0
        )
        for table in (jobs, uploads)
    )
    if held_bytes + new_bytes > max_mb * MIB:
        raise StorageFull(
            f"This key's jobs and uploads take {held_bytes / MIB:,.2f} MiB, and this would add "
            f"{new_bytes / MIB:,.2f}, which passes the limit of {max_mb:,.15g} MiB per key."
        )
