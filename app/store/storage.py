"""How much each owner stores: the text of its documents, and a flat amount per row of figures."""

import time

from sqlalchemy import Connection, func, select

from app.store.database import Database
from app.store.errors import StorageFull
from app.store.tables import jobs, uploads

# About what PostgreSQL takes for a row of prices or voltages, with its index entry.
ROW_BYTES = 200
MIB = 2**20
# Counting reads all of an owner's jobs, so an owner with ample room is not counted at every post.
AMPLE_BYTES = 1024 * MIB
COUNT_HOLDS_S = 5


class Storage:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._last_count: dict[str, tuple[float, int]] = {}

    def hold_off_other_posts(self, connection: Connection, owner: str) -> None:
        """Until the transaction ends, so that the owner's limits hold under concurrent posts."""
        self._database.take_turns(connection, f"feederprice posts of {owner}")

    def check_room(
        self, connection: Connection, owner: str, new_bytes: int, max_mb: float | None
    ) -> None:
        """Raises StorageFull."""
        if max_mb is None:
            return
        holds_until, held_bytes = self._last_count.get(owner, (0.0, 0))
        if time.monotonic() > holds_until or held_bytes + new_bytes + AMPLE_BYTES > max_mb * MIB:
            holds_until, held_bytes = time.monotonic() + COUNT_HOLDS_S, _count(connection, owner)
        if held_bytes + new_bytes > max_mb * MIB:
            raise StorageFull(
                f"This key's jobs and uploads take {held_bytes / MIB:,.2f} MiB, and this would add "
                f"{new_bytes / MIB:,.2f}, which passes the limit of {max_mb:,.15g} MiB per key."
            )
        self._last_count[owner] = holds_until, held_bytes + new_bytes


def _count(connection: Connection, owner: str) -> int:
    sums = (select(func.sum(t.c.stored_bytes)).where(t.c.owner == owner) for t in (jobs, uploads))
    return sum(int(connection.scalar(query) or 0) for query in sums)
